"""`commission schema`: the axis file's JSON Schema, for editors."""

import argparse

from commission.cli import options, terminal
from commission.service.schema import axis_schema


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    terminal.print_json(axis_schema())
    return 0
