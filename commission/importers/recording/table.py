"""Opens the table in a file: the right sheet, its columns, and its rows still unread."""

from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain

from commission.errors import InputError
from commission.importers.recording.choices import candidates_of
from commission.importers.recording.layout import Layout, find_layout
from commission.importers.recording.sources import Blocks, Source, open_sheets
from commission.importers.recording.units import Role

_MOST_SHEETS_TRIED = 20


@dataclass(frozen=True)
class Table:
    sheets: tuple[str, ...]
    sheet: str
    layout: Layout
    rows: Blocks


@dataclass(frozen=True)
class ColumnInfo:
    position: int
    """From 1. `Choices.columns` takes it in place of the name."""
    name: str
    unit: str
    holds_values: bool


@dataclass(frozen=True)
class Contents:
    """What a user can pick from."""

    sheets: tuple[str, ...]
    """Empty for a text file."""
    sheet: str
    columns: tuple[ColumnInfo, ...]
    candidates: dict[Role, tuple[int, ...]]
    """Positions of the columns whose headings suit each role, the likeliest first."""


def list_columns(source: Source, sheet: str | None = None) -> Contents:
    """Reads only the head of the file, and does not mind if it is ambiguous."""
    with open_table(source, sheet) as table:
        columns = table.layout.columns
    return Contents(
        table.sheets,
        table.sheet,
        tuple(
            ColumnInfo(
                column.index + 1, column.name, column.heading.unit, column.spelling != "text"
            )
            for column in columns
        ),
        {
            role: tuple(column.index + 1 for column in found)
            for role, found in candidates_of(columns).items()
        },
    )


@contextmanager
def open_table(source: Source, sheet: str | None) -> Generator[Table]:
    """Without a sheet's name, the first that has speed and current, else the first with values."""
    with open_sheets(source) as sheets:
        names = tuple(filter(None, sheets))
        tried = list(sheets)[:_MOST_SHEETS_TRIED]
        if sheet is not None and names:
            tried = [name for name in names if name.casefold() == sheet.casefold()]
            if not tried:
                raise InputError(f'{source}: no sheet "{sheet}" among {", ".join(names)}.')
        tables, problems = [], []
        for name in tried:
            head = next(sheets[name], "")
            try:
                layout = find_layout(head, str(source))
            except InputError as error:
                problems.append(error)
                continue
            body = head.split("\n", layout.first_data_line)[-1]
            tables.append(Table(names, name, layout, chain([body], sheets[name])))
        if not tables:
            raise problems[0] if problems else InputError(f"{source}: the workbook has no sheet.")
        yield max(tables, key=_has_speed_and_current)


def _has_speed_and_current(table: Table) -> bool:
    found = candidates_of(table.layout.columns)
    return bool(found["speed"] and found["current"])
