"""Files that are within the limit of size, and would still keep a parser busy for long."""

from unittest import mock

import openpyxl
import pytest

from commission.drives.profiles import MOST_ENTRIES, load_profile
from commission.errors import InputError
from commission.importers import validation
from commission.importers.catalogue import load_catalogue
from commission.importers.catalogue_table import MOST_COLUMNS
from commission.importers.recording import read_recording
from tests.axes import EXAMPLES, problems


def test_unknown_keys_are_all_counted_and_not_all_guessed_at():
    with mock.patch.object(validation, "closest", wraps=validation.closest) as guess:
        found = problems("gantry", **{f"key{number}": 1 for number in range(3000)})
    assert found[0].startswith("key0: unknown key")
    assert found[-1] == "... and 2950 more."
    assert guess.call_count < 1500


def test_a_long_quantity():
    (found,) = problems("gantry", machine={"mass": "1 " * 100 + "t"})
    assert found.startswith("machine.mass: longer than the limit of 200 characters")


def test_a_wide_catalogue(tmp_path):
    path, rows = tmp_path / "stock.csv", "model,resistance [ohm],continuous_power [kW]{}\nR,9,1\n"
    for further in (",x" * (MOST_COLUMNS - 3), "," * 5000):
        path.write_text(rows.format(further), encoding="utf-8")
        assert len(load_catalogue(path).resistors) == 1
    path.write_text(rows.format(",x" * (MOST_COLUMNS - 2)), encoding="utf-8")
    with pytest.raises(InputError, match="row 1: past the limit of 1,000 columns"):
        load_catalogue(path)


def test_a_long_profile(tmp_path):
    text = (EXAMPLES / "links" / "plain-converter.toml").read_text(encoding="utf-8")
    text += "".join(f"\n[readings.r{n}]\nregister = {300 + n}" for n in range(MOST_ENTRIES))
    (path := tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="more than the limit of 1,000 entries"):
        load_profile(path)


def test_a_workbook_with_a_cell_far_to_the_right(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "log.xlsx"
    for row in [("time_s", "speed_rpm", "current_a"), *((n, 100 * n, 5) for n in range(6))]:
        book.active.append(row)
    book.active["XFD3"].number_format = "0.0"
    book.save(path)
    assert len(read_recording(path).recording.time) == 6
    book.active["XFD3"] = "x"
    book.save(path)
    with pytest.raises(InputError, match="past the limit of 1,000 columns"):
        read_recording(path)
