"""Opens a text file or each sheet of a workbook as lines, without holding it all in memory."""

import io
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from commission.errors import InputError
from commission.importers.recording.layout import MAX_COLUMNS, too_wide
from commission.importers.text import guess_encoding, unreadable

MAX_BYTES = 600_000_000
MAX_ROWS = 7_000_000
_BLOCK_CHARACTERS = 1 << 19
_BLOCK_ROWS = 10_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_RESULT = "formula without a result: open and save the workbook"

Row = tuple[object, ...]
Blocks = Iterator[str]
"""Pieces of text that end where a line ends."""


@dataclass(frozen=True)
class Upload:
    """A file that arrived as bytes. Its name is only ever shown."""

    name: str
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


Source = Path | Upload


@contextmanager
def open_sheets(source: Source, *, mark_formulas: bool = False) -> Generator[dict[str, Blocks]]:
    """A text file is one sheet with no name.

    A formula whose result was never stored is an empty cell, unless it is to be marked.
    """
    name = str(source)
    try:
        with source.open("rb") if isinstance(source, Path) else io.BytesIO(source.data) as file:
            if file.seek(0, io.SEEK_END) > MAX_BYTES:
                raise _too_large(name)
            file.seek(0)
            head = file.read(1 << 16)
            file.seek(0)
            if head.startswith(_OLD_EXCEL):
                raise InputError(
                    f"{name}: an old or password-protected Excel file. Save it as xlsx or CSV."
                )
            if head.startswith(_ZIP):
                with _workbook(file, name, mark_formulas) as sheets:
                    yield sheets
            else:
                _count_rows(file, name)
                # The head may end inside a character, which must not pass for Windows-1252.
                encoding = guess_encoding(head[: head.rfind(b"\n") + 1] or head)
                with io.TextIOWrapper(file, encoding, errors="replace") as text:
                    yield {"": _text_blocks(text, name)}
    except OSError as error:
        raise unreadable(Path(name), error) from error


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name}: larger than the limit of {MAX_ROWS:,} rows or {MAX_BYTES // 10**6} MB "
        "(a week at 10 Hz is 6,048,000 rows). Split the file."
    )


def _count_rows(file: BinaryIO, name: str) -> None:
    rows = 0
    while data := file.read(1 << 22):
        rows += data.count(b"\n") or data.count(b"\r")
        if rows > MAX_ROWS:
            raise _too_large(name)
    file.seek(0)


def _text_blocks(text: io.TextIOBase, name: str) -> Blocks:
    while block := text.read(_BLOCK_CHARACTERS):
        rest = text.readline(_BLOCK_CHARACTERS)
        # A logger that lost power leaves zero bytes after its last row.
        block = (block + rest).rstrip("\0\x1a")
        if "\0" in block or len(rest.rstrip("\0")) == _BLOCK_CHARACTERS:
            raise InputError(f"{name}: this is not a table of text. Save it as CSV or xlsx.")
        yield block


@contextmanager
def _workbook(file: BinaryIO, name: str, mark_formulas: bool) -> Generator[dict[str, Blocks]]:
    with _damage_reported(name), zipfile.ZipFile(file) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise _too_large(name)
    with ExitStack() as stack:
        sheets = stack.enter_context(_cells(file, name, results=True))
        if mark_formulas:
            written = stack.enter_context(_cells(file, name, results=False))
            sheets = {title: map(_marked, sheets[title], written[title]) for title in sheets}
        yield {title: _sheet_blocks(rows, name) for title, rows in sheets.items()}


@contextmanager
def _cells(file: BinaryIO, name: str, *, results: bool) -> Generator[dict[str, Iterator[Row]]]:
    import openpyxl

    with _damage_reported(name):
        book = openpyxl.load_workbook(file, read_only=True, data_only=results)
    try:
        for sheet in book.worksheets:
            # Some writers declare a wrong size, which would cut the rows short.
            sheet.reset_dimensions()
        yield {sheet.title: sheet.iter_rows(values_only=True) for sheet in book.worksheets}
    finally:
        book.close()


def _marked(results: Row, written: Row) -> Row:
    """A formula that mentions "" may have that as its result, which is stored as none."""
    return tuple(
        _NO_RESULT if result is None and cell and '""' not in str(cell) else result
        for result, cell in zip(results, written, strict=True)
    )


def _sheet_blocks(rows: Iterator[Row], name: str) -> Blocks:
    for _ in range(MAX_ROWS // _BLOCK_ROWS):
        with _damage_reported(name):
            block = [_within_width(row, name) for row in islice(rows, _BLOCK_ROWS)]
        if not block:
            return
        yield "".join("\t".join(map(_as_text, row)) + "\n" for row in block)
    raise _too_large(name)


def _within_width(row: Row, name: str) -> Row:
    """A few bytes of a workbook can name a cell in column 16,384. Those only formatted are cut."""
    beyond = row[MAX_COLUMNS:]
    if beyond.count(None) < len(beyond):
        raise too_wide(name)
    return row[:MAX_COLUMNS]


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float):
        return f"{value:.16e}"  # 1.327 could be taken for 1327 beside decimal commas
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


@contextmanager
def _damage_reported(name: str) -> Generator[None]:
    """openpyxl has no error of its own for a broken file, and warns of styles it drops."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{name}: not an xlsx workbook, or a damaged one ({error}). Save it as xlsx or CSV."
        ) from error
