import csv
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.report.spreadsheets import as_csv, as_xlsx
from commission.report.tables import Sheet


def sheet_of(*cells):
    return Sheet("Test", [f"c{n}" for n in range(len(cells))], [cells])


def csv_rows(sheet, separator=","):
    text = io.StringIO(as_csv(sheet).decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter=separator))


def test_csv_keeps_numbers_and_marks_formulas_as_text():
    row = csv_rows(sheet_of(-7.5, None, "=1+1", "-2+3", "Кран, 1-2"))[1]
    assert row == ["-7.5", "", "'=1+1", "'-2+3", "Кран, 1-2"]


@pytest.mark.parametrize("separator", ",;\t")
@given(st.text('=+-@ \t\r\n";,a', max_size=8))
def test_no_csv_cell_is_a_formula_whatever_separator_it_is_opened_with(separator, text):
    for row in csv_rows(sheet_of(text, text), separator):
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)


def test_xlsx_keeps_text_as_it_is_and_numbers_as_numbers():
    content = as_xlsx(sheet_of("=1+1", "#REF!", "a\x07b", -7.5, None))
    cells = openpyxl.load_workbook(io.BytesIO(content)).active[2]
    assert [cell.value for cell in cells] == ["=1+1", "#REF!", "a b", -7.5, None]
    assert [cell.data_type for cell in cells[:4]] == ["s", "s", "s", "n"]
