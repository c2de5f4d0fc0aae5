"""Finds the separator, the headings, the units and the first data row of a table."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from commission.errors import InputError
from commission.importers.recording import cells
from commission.importers.recording.names import Heading, read_heading
from commission.importers.recording.units import kind_of_unit

MAX_COLUMNS = 1000
_LINES_LOOKED_AT = 400
_CELLS_LOOKED_AT = 40
SPACES = " "

Spelling = Literal[".", ",", "clock", "date", "text"]


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    heading: Heading
    spelling: Spelling
    """A number's decimal mark, or what else the cells hold."""

    @property
    def label(self) -> str:
        return f'"{self.name}"' if self.name else f"column {self.index + 1}"


@dataclass(frozen=True)
class Layout:
    separator: str
    first_data_line: int
    columns: tuple[Column, ...]


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def find_layout(head: str, source: str) -> Layout:
    lines = head.split("\n")
    if not head.strip():
        raise InputError(f"{source}: the file is empty. Record again, or name another file.")
    separator = _separator(lines[:_LINES_LOOKED_AT])
    rows = [[cell.strip() for cell in split(line, separator)] for line in lines[:_LINES_LOOKED_AT]]
    # Spaces also part the words of headings, so there only the width of the values counts.
    if separator != SPACES and any(any(row[MAX_COLUMNS:]) for row in rows):
        raise too_wide(source)
    first = _first_data_row(rows)
    if first is None:
        raise InputError(
            f"{source}: no rows of numbers in its first {_LINES_LOOKED_AT} lines. "
            "A recording has a row for each sample, with time, speed and current."
        )
    # Spread over the whole head: a drive at rest gives zeros, which show no decimal mark.
    body = lines[first:]
    picked = body[:10] + body[10 :: 1 + len(body) // _CELLS_LOOKED_AT]
    data = [[cell.strip() for cell in split(line, separator)] for line in picked if line.strip()]
    width = Counter(map(_width, data)).most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise too_wide(source)
    if separator == SPACES:
        rows[:first] = [_spaced_headings(line, width) for line in lines[:first]]
    names, units = _headings([row[:MAX_COLUMNS] for row in rows[:first]], width)
    if names and separator == "," and width > len(names):
        raise InputError(
            f"{source}: line {first + 1} has more cells than there are headings. If commas are "
            "both separator and decimal mark, save the file with semicolons."
        )
    return Layout(separator, first, _columns(names, units, data, max(width, len(names))))


def too_wide(source: str) -> InputError:
    return InputError(f"{source}: past the limit of {MAX_COLUMNS:,} columns. Remove some.")


def _separator(lines: list[str]) -> str:
    lines = [line for line in lines if any(map(str.isdigit, line))][-20:]

    def share_of_values(separator: str) -> float:
        found = [cell for line in lines for cell in split(line, separator)[:20] if cell.strip()]
        return sum(map(_is_value, found)) / len(found) if len(found) > 1.5 * len(lines) else 0.0

    for separator in "\t;|":
        if sum(separator in line for line in lines) > len(lines) / 2:
            return separator
    return max(",", SPACES, key=lambda mark: share_of_values(mark) + 0.2 * (mark == ","))


def _is_value(cell: str) -> bool:
    return cells.is_number(cell) or cells.has_clock(cell)


def _width(row: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _meanings(row: list[str]) -> int:
    return len({read_heading(cell).meaning for cell in row if 0 < len(cell) < 120} - {None})


def _first_data_row(rows: list[list[str]]) -> int | None:
    """The first row of values below the headings. A title block may hold numbers too."""
    values = [sum(map(_is_value, row[:20])) for row in rows]
    is_data = [count >= 2 for count in values]
    if not any(is_data):
        return None
    last = len(rows) - 1 - is_data[::-1].index(True)
    titles = [index for index in range(last) if values[index] == 0 and _meanings(rows[index]) >= 2]
    if titles:
        best = max(titles, key=lambda index: _meanings(rows[index]))
        return next(index for index in range(best, last + 1) if is_data[index])
    usual = Counter(len(row) for row, data in zip(rows, is_data, strict=True) if data)
    width = usual.most_common(1)[0][0]
    return next(index for index, row in enumerate(rows) if is_data[index] and len(row) == width)


def _spaced_headings(line: str, width: int) -> list[str]:
    line = line.lstrip("#% ").strip()
    ways = [re.split(gap, line) for gap in (r"\s{2,}", r"\s+(?![\[(])", r"\s+")]
    return next((way for way in ways if len(way) == width), ways[-1])


def _headings(above: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    rows = [row for row in above if _width(row) >= 2 and not any(map(_is_value, row[:1]))]
    units = next((row for row in rows[::-1][:3] if _holds_units(row)), [])
    rows = [row for row in rows if row is not units] or [units]
    names = max(reversed(rows), key=lambda row: (_meanings(row), len(row) >= width))
    if names is units:
        units = []
    names = [name.lstrip("#%\ufeff ") if index == 0 else name for index, name in enumerate(names)]
    return names, [unit.strip("[]()# ") for unit in units]


def _holds_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    known = sum(kind_of_unit(cell.lstrip("# ")) is not None for cell in filled)
    return known >= min(2, len(filled)) or known >= len(filled) / 2


def _columns(
    names: list[str], units: list[str], data: list[list[str]], width: int
) -> tuple[Column, ...]:
    usual_mark = cells.decimal_mark(cell for row in data for cell in row[:50])
    columns = []
    for index in range(width):
        held = [row[index] for row in data if index < len(row) and row[index]]
        name = "".join(names[index : index + 1])
        spelling = _spelling(held, usual_mark)
        unit = "".join(units[index : index + 1]) or next(filter(None, map(cells.unit_in, held)), "")
        heading = read_heading(name, unit)
        if spelling in ("clock", "date"):
            heading = Heading("time", "", 2, heading.about)
        columns.append(Column(index, name, heading, spelling))
    return tuple(columns)


def _spelling(held: list[str], usual_mark: str | None) -> Spelling:
    if sum(map(cells.has_clock, held)) > len(held) / 2:
        return "clock"
    if not any(map(cells.is_number, held)):
        return "date" if any(map(cells.is_date, held[:3])) else "text"
    mark = cells.decimal_mark(held) or usual_mark
    return "," if mark == "," or (mark is None and any("," in cell for cell in held)) else "."
