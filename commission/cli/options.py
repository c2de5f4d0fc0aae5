"""Arguments that several commands share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path


def add_axis(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("axis", metavar="AXIS", type=Path, help="the axis file")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_url(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--url", help="the drive's address, in place of the axis file's")


def number_between(lowest: float, highest: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not lowest <= value <= highest:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a number from {lowest:g} to {highest:g}"
            )
        return value

    return parse


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)
