"""Reads one table of parts: finds its header, its units and its rows."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from commission.axis.fields import Table
from commission.axis.gearbox import Gearbox
from commission.axis.motor import Motor
from commission.axis.parts import USERS_CATALOGUE
from commission.axis.ratings import ConverterRating, ResistorRating, SupplyRating, bare_name
from commission.errors import InputError
from commission.importers import thousands
from commission.importers.validation import MOST_PROBLEMS, closest, faults

MOST_ROWS, MOST_COLUMNS = 10_000, 1000
OWN_FAMILY = "own"
_MOST_TITLE_ROWS = 30
_SEPARATORS = "\t;,|"
# The kind of a table is the first here whose column it has.
_KINDS: dict[str, tuple[str, type[Table]]] = {
    "base_current": ("converters", ConverterRating),
    "rated_speed": ("motors", Motor),
    "ratio": ("gearboxes", Gearbox),
    "resistance": ("resistors", ResistorRating),
    "least_resistance": ("supplies", SupplyRating),
}
_EMPTY = ("", "-", "–", "—", "n/a", "#n/a", "na", "null", "none", "nan")
_YES_OR_NO = {"true": True, "yes": True, "false": False, "no": False}
_NUMBER = re.compile(r"(?!1/)[-+='\"]*[\d.,]")
"""The start of a value, and of no unit."""
_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\)|\sin\s(.*))")
_WORDS = {"model", "family", "matches", "source"}
_END = "\uffff"
"""Put on a line after the text. It is no character, and shows a quote that swallowed the rest."""
_WITHOUT_UNIT = re.compile(r"[-+\d\s.,'’]+(?:[eE][-+]?\d+)?")
_FROM_A_WORKBOOK = re.compile(r"-?\d\.\d{16}e[-+]\d+")
"""A number as `open_sheets` spells it, which suits neither a part's name nor a message."""

Rows = list[tuple[int, list[str]]]


@dataclass
class Sheet:
    kind: str | None = None
    rows: list[Any] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class _Column(NamedTuple):
    title: str
    key: str
    unit: str


def read_sheet(text: str, source: str, owner: Path | None = None) -> Sheet:
    """`owner` is the user's file, which its rows then name as their source."""
    for separator in _SEPARATORS:
        rows = _rows(text, separator, source)
        for number, cells in rows:
            columns = [_column(cell) for cell in cells]
            keys = {column.key for column in columns}
            if "model" in keys and (mark := next((key for key in _KINDS if key in keys), None)):
                (kind, model), body = _KINDS[mark], _body(rows, source)
                if owner and (doubts := _ungroup(body, columns, model, separator)):
                    return Sheet(kind, problems=[f"{source}: row {doubt}" for doubt in doubts])
                return _read_rows(body, columns, mark, f"{source}: row ", number, owner)
            if number > _MOST_TITLE_ROWS:
                break
    return Sheet()


def _rows(text: str, separator: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Numbered as a spreadsheet shows them."""
    lines = io.StringIO(text.rstrip("\n") + f"\n{_END}")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if any(cells[MOST_COLUMNS:]):
                raise InputError(
                    f"{source}: row {number}: past the limit of {MOST_COLUMNS:,} columns."
                )
            del cells[MOST_COLUMNS:]
            yield number, [cell.strip(" \t\n\xa0\ufeff\u200b\x1a") for cell in cells]
    except csv.Error as error:
        raise InputError(f"{source}: row {number + 1}: {error}. Check its quotes.") from error


def _body(rows: Iterator[tuple[int, list[str]]], source: str) -> Rows:
    body = list(islice(rows, MOST_ROWS + 1))
    for number, cells in body[-1:]:
        if cells == [_END]:
            return body[:-1]
        if cells and cells[-1].endswith(_END):
            raise InputError(
                f"{source}: row {number}: a quote is never closed. Remove or close it."
            )
    return body


def _ungroup(rows: Rows, columns: list[_Column], model: type[Table], separator: str) -> list[str]:
    """Only the ratings tell the decimal mark, and no name, price or note. Gives the doubts left."""
    rated = [at for at, c in enumerate(columns) if c.key in model.model_fields.keys() - _WORDS]
    parts = [(number, cells) for number, cells in rows if cells and not cells[0].startswith("#")]
    places = [(number, cells, at) for number, cells in parts for at in rated if at < len(cells)]
    for _, cells, at in places:
        cells[at] = _unguarded(cells[at])
    plain = thousands.settled({cells[at] for _, cells, at in places})
    for _, cells, at in places if plain else ():
        cells[at] = plain.get(cells[at], cells[at])
    if plain or separator != ";":
        return []
    # Semicolons come with decimal commas, so that a point may well group thousands.
    return [
        f"{number}, column {columns[at].title}: {doubt}"
        for number, cells, at in places
        if (doubt := thousands.doubt(cells[at]))
    ]


def _unguarded(cell: str) -> str:
    """Without the marks that keep a spreadsheet from reading it as a number or a date."""
    return cell[2:-1] if cell.startswith('="') else cell.removeprefix("'")


def _column(title: str) -> _Column:
    match = _UNIT.fullmatch(" ".join(title[:200].split()))
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (title, "")
    key = re.sub(r"[\s_-]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name.strip("#*: "))).lower()
    return _Column(title, key, "" if unit in ("-", "1") else unit)


def _read_rows(
    rows: Rows,
    columns: list[_Column],
    mark: str,
    source: str,
    header: int,
    owner: Path | None,
) -> Sheet:
    kind, model = _KINDS[mark]
    sheet = Sheet(kind, problems=[f"{source}{header}, {p}" for p in _header_faults(columns, model)])
    titles = {column.key: column.title for column in columns}
    header_again = [column.title for column in columns if column.title]
    first_seen: dict[str, int] = {}
    for number, cells in () if sheet.problems else rows:
        if number > MOST_ROWS + header:
            raise InputError(f"{source}{number}: past the limit of {MOST_ROWS:,} rows. Split it.")
        filled = [cell for cell in cells if cell]
        if not filled or cells[0].startswith("#") or filled == header_again:
            continue
        table = _table(columns, cells, model)
        if number == header + 1 and not any(map(_NUMBER.match, filled)):
            columns = _with_units(columns, cells)
            continue
        if any(cells[len(columns) :]):
            found = [("", "more cells than the header has; put quotes around any with a comma.")]
        else:
            found = _add_row(sheet, model, table, owner)
        if (
            not found
            and (first := first_seen.setdefault(bare_name(table["model"]), number)) < number
        ):
            found = [("model", f"already in row {first}; keep one, or rename it.")]
        for key, text in found:
            column = f", column {titles.get(key, key)}" if key else ""
            sheet.problems.append(f"{source}{number}{column}: {text}")
        if len(sheet.problems) > MOST_PROBLEMS:
            break
    return sheet


def _header_faults(columns: list[_Column], model: type[Table]) -> Iterator[str]:
    """Columns such as a price are passed over, but not one that looks like a misspelt key."""
    keys = [column.key for column in columns]
    unused = [key for key in model.model_fields if key not in keys]
    for place, (title, key, _) in enumerate(columns):
        if key in model.model_fields:
            if key in keys[:place]:
                yield f"column {title}: appears twice; keep one."
        elif key and (meant := closest(key, unused, cutoff=0.8)):
            yield f'column {title}: unknown; did you mean "{meant}"?'


def _with_units(columns: list[_Column], cells: list[str]) -> list[_Column]:
    units = [_column(f"x [{cell.strip('[]()')}]").unit for cell in cells] + [""] * len(columns)
    return [c._replace(unit=c.unit or unit) for c, unit in zip(columns, units, strict=False)]


def _table(columns: list[_Column], cells: list[str], model: type[Table]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    is_switch = _switches(model)
    for (_, key, unit), cell in zip(columns, cells, strict=False):
        if key not in is_switch or cell.lower() in _EMPTY:
            continue
        cell = _unguarded(cell)
        if _FROM_A_WORKBOOK.fullmatch(cell):
            cell = f"{float(cell):.15g}"
        if unit and _WITHOUT_UNIT.fullmatch(cell):
            cell = f"{cell} {unit}"
        table[key] = _YES_OR_NO.get(cell.lower(), cell) if is_switch[key] else cell
    return table


@cache
def _switches(model: type[Table]) -> dict[str, bool]:
    """For each key, whether it takes yes or no."""
    return {
        key: known.annotation in (bool, bool | None) or key == "alternating"
        for key, known in model.model_fields.items()
    }


def _add_row(
    sheet: Sheet, model: type[Table], table: dict[str, Any], owner: Path | None
) -> list[tuple[str, str]]:
    if owner:
        table.setdefault("family", OWN_FAMILY)
        told = f" ({table['source']})" if "source" in table else ""
        table["source"] = f"{USERS_CATALOGUE}{owner.name}{told}"
    if "model" not in table:
        return [("model", "missing; name the part.")]
    try:
        sheet.rows.append(model.model_validate(table, context={"in_catalogue": True}))
    except ValidationError as error:
        return [(key, _for_a_table(text)) for key, text in faults(error, model)]
    return []


def _for_a_table(message: str) -> str:
    if "has no unit" in message:
        return message.split(";")[0] + '; add it to the header, as in "rated_power [kW]".'
    return message
