"""Writes a table as CSV or xlsx, so that no spreadsheet takes its text for a formula."""

import csv
import io
import re

from commission.report.tables import Sheet, Value

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet that splits at semicolons or tabs starts a new cell inside a quoted one.
_FORMULA_START = re.compile(r"""(^|[;\t\n])(?=[\s"]{0,50}[=+\-@＝＋－＠]|[\s"]{51})""")
_WIDEST = 60


def as_csv(sheet: Sheet) -> bytes:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(sheet.columns)
    for row in sheet.rows:
        cells = map(_printable, row)
        writer.writerow(_FORMULA_START.sub(r"\1'", c) if isinstance(c, str) else c for c in cells)
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(sheet: Sheet) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    page = book.worksheets[0]
    page.title, page.freeze_panes = sheet.title, "A2"
    rows = [sheet.columns, *sheet.rows]
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell = page.cell(number, column, _printable(value))
            if isinstance(value, str):
                # The prefix keeps it text when someone edits the cell.
                cell.data_type, cell.quotePrefix = "s", True
            if number == 1:
                cell.font = Font(bold=True)
    for column, values in enumerate(zip(*rows, strict=True), start=1):
        widest = max(len(str(value or "")) for value in values)
        page.column_dimensions[get_column_letter(column)].width = min(widest, _WIDEST) + 3
    page.auto_filter.ref = page.dimensions
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _printable(value: Value) -> Value:
    return _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value
