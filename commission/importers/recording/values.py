"""Reads the chosen columns of a table into arrays."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial

import numpy as np

from commission.analysis.recording import Series
from commission.importers.recording.cells import Timestamps, parse_number
from commission.importers.recording.layout import SPACES, Column, split
from commission.importers.recording.sources import Blocks

Parser = Callable[[str], float]
_DECIMAL_COMMA = str.maketrans(",.", ".x")  # a point is then for thousands, and takes the slow way


def read_values(blocks: Blocks, separator: str, columns: Sequence[Column]) -> dict[int, Series]:
    """By column index, with NaN for each cell that holds no value. Blank lines are left out."""
    parsers = {column.index: _parser(column) for column in columns}
    parts: dict[int, list[Series]] = {index: [] for index in parsers}
    for block in blocks:
        if not block.strip():
            continue
        block = _without_cut_row(block, separator)
        for index, part in _values_in(block, separator, columns, parsers).items():
            parts[index].append(part)
    return {index: np.concatenate(parts.pop(index) or [np.empty(0)]) for index in parsers}


def _parser(column: Column) -> Parser:
    if column.spelling in ("clock", "date"):
        return Timestamps()
    mark = "," if column.spelling == "," else "."
    return lru_cache(1 << 14)(partial(parse_number, decimal_mark=mark))


def _without_cut_row(block: str, separator: str) -> str:
    """A logger that is stopped in mid-row leaves 13 where it meant 1327."""
    if block.endswith("\n"):
        return block
    *earlier, last = block.rsplit("\n", 2)
    if earlier and len(split(last, separator)) < len(split(earlier[-1], separator)):
        return block.removesuffix(last) + "cut\n"
    return block + "\n"


def _values_in(
    block: str, separator: str, columns: Sequence[Column], parsers: dict[int, Parser]
) -> dict[int, Series]:
    with suppress(ValueError):
        return _all_at_once(block, separator, columns, parsers)
    with suppress(ValueError):
        return _all_at_once(_with_nan(block, separator), separator, columns, parsers)
    return _cell_by_cell(block, separator, parsers)


def _with_nan(block: str, separator: str) -> str:
    block = block.replace("#N/A", "nan").replace("#NV", "nan")
    if separator == SPACES:
        return block
    for _ in range(2):
        block = block.replace(separator * 2, f"{separator}nan{separator}")
    return block.replace(f"{separator}\n", f"{separator}nan\n")


def _all_at_once(
    block: str, separator: str, columns: Sequence[Column], parsers: dict[int, Parser]
) -> dict[int, Series]:
    """numpy's reader is ten times faster, and raises ValueError at anything unusual."""
    if '"' in block and block.count('"') % 2:
        raise ValueError("an open quote would swallow rows")
    values: dict[int, Series] = {}
    for spelling in {column.spelling for column in columns}:
        if spelling == "," == separator:
            raise ValueError("quoted decimal commas")
        indices = sorted({column.index for column in columns if column.spelling == spelling})
        table = np.loadtxt(
            (block.translate(_DECIMAL_COMMA) if spelling == "," else block).split("\n"),
            delimiter=None if separator == SPACES else separator,
            usecols=indices,
            converters=None if spelling in ".," else {index: parsers[index] for index in indices},
            comments=None,
            quotechar='"',
            ndmin=2,
        )
        values.update(zip(indices, table.T, strict=True))
    return values


def _cell_by_cell(block: str, separator: str, parsers: dict[int, Parser]) -> dict[int, Series]:
    rows = [split(line, separator) for line in block.split("\n") if line.strip()]
    return {
        index: np.array([parse(row[index]) if index < len(row) else np.nan for row in rows])
        for index, parse in parsers.items()
    }
