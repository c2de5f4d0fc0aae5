import argparse
from pathlib import Path

from commission.cli import comparison_view, options, terminal
from commission.cli.recording_options import add_recording_options, choices_of, tell_how_it_was_read
from commission.service import checking
from commission.service.designs import load_design
from commission.sizing.check import Verdict


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument("recording", metavar="RECORDING", type=Path, help="a CSV, TSV or xlsx file")
    options.add_json(parser)
    add_recording_options(parser)


def run(args: argparse.Namespace) -> int:
    design = load_design(args.axis)
    checked = checking.check_file(design, args.recording, choices_of(args))
    tell_how_it_was_read(checked.imported)
    comparison = checked.comparison
    resized = checking.size_as_built(design, comparison)
    if args.json:
        terminal.print_json(
            checking.comparison_json(comparison)
            | checking.imported_json(checked.imported)
            | {"resized": resized and checking.resized_json(resized)}
        )
    else:
        terminal.say(design.axis.name, "bold")
        comparison_view.show(comparison, resized)
    return int(comparison.verdict is Verdict.FAIL)
