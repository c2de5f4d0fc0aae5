"""Tables, numbers and verdicts for people, and JSON for programs."""

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from commission.report.wording import MISSING as MISSING
from commission.report.wording import number as number

_VERDICT_STYLES = {"pass": "green", "warn": "yellow", "fail": "bold red", "unknown": "dim"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_WIDTH_WHEN_PIPED = 120

Cell = str | Text


def console(*, stderr: bool = False) -> Console:
    """Markup is off, so that users' text stays text."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _WIDTH_WHEN_PIPED
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(text: Cell = "", style: str = "") -> None:
    console().print(_plain(text), style=style, soft_wrap=True)


def heading(text: str) -> None:
    say()
    say(text, "bold")


def note(text: str) -> None:
    """A remark on standard error, which leaves `--json` output whole."""
    console(stderr=True).print(_plain(text), soft_wrap=True)


def print_error(text: str) -> None:
    console(stderr=True).print(_plain(text), style="red", soft_wrap=True)


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """A column whose name starts with ">" holds numbers, and is aligned right."""
    heading(title)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns:
        numeric = column.startswith(">")
        grid.add_column(
            column.removeprefix(">"),
            justify="right" if numeric else "left",
            no_wrap=numeric,
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*map(_plain, row))
    console().print(grid)


def verdict(name: str) -> Text:
    return Text(name, style=_VERDICT_STYLES[name])


def _plain(cell: Cell) -> Cell:
    """An escape sequence in a name must not reach the terminal."""
    return _CONTROL_CHARACTERS.sub(" ", cell) if isinstance(cell, str) else cell
