"""`commission size`: the figures, checks and settings of an axis."""

import argparse

from commission.cli import options, terminal
from commission.cli.design_view import show_design
from commission.service.designs import design_json, load_design
from commission.sizing.check import Verdict


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    options.add_json(parser)
    parser.add_argument(
        "--working", action="store_true", help="show each check's formula, inputs and origin"
    )


def run(args: argparse.Namespace) -> int:
    design = load_design(args.axis)
    if args.json:
        terminal.print_json(design_json(design))
    else:
        show_design(design, working=args.working)
    return 1 if design.verdict is Verdict.FAIL else 0
