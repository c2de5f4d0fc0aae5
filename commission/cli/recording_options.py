"""The options that say how to read a recording, for every command that takes one."""

import argparse
from typing import get_args

from commission.cli import options, terminal
from commission.importers.recording import Choices, Imported, Role

_HELP: dict[Role, tuple[str, str]] = {
    "time": ("time, or DATE,TIME", "s, ms, min"),
    "speed": ("motor speed or frequency", 'rpm, rad/s, Hz, m/s, %%, "0.1 rpm"'),
    "current": ("current, or D,Q", 'A, mA, Apeak, %%, "0.01 A"'),
    "torque": ('torque of all motors, or "none"', "Nm, lbft, %%"),
    "winding": ("winding temperature", "°C, °F, K"),
    "ambient": ("air or coolant temperature", "°C, °F, K"),
}
_TEMPERATURES: tuple[Role, ...] = ("winding", "ambient")


def add_recording_options(parser: argparse.ArgumentParser, *, temperatures: bool = False) -> None:
    group = parser.add_argument_group(
        "reading the recording",
        "Needed only where its headings do not tell. A column is its heading, or its number.",
    )
    for role, (holds, units) in _HELP.items():
        if temperatures or role not in _TEMPERATURES:
            group.add_argument(f"--{role}-column", metavar="NAME", help=holds)
            group.add_argument(f"--{role}-unit", metavar="UNIT", help=f"such as {units}")
    group.add_argument(
        "--period",
        metavar="SECONDS",
        type=options.number_between(1e-6, 3600),
        help="the time from row to row, in place of a time column",
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def choices_of(args: argparse.Namespace) -> Choices:
    def given(suffix: str) -> dict[Role, str]:
        return {
            role: value
            for role in get_args(Role)
            if (value := getattr(args, f"{role}_{suffix}", None)) is not None
        }

    columns = given("column")
    columns |= {role: "none" for role in _TEMPERATURES if f"{role}_column" not in args}
    return Choices(columns, given("unit"), args.period, args.sheet)


def tell_how_it_was_read(imported: Imported) -> None:
    """On standard error, which leaves `--json` output whole."""
    terminal.note(imported.taken_in_words)
    for warning in imported.warnings:
        terminal.note(f"Warning: {warning}")
