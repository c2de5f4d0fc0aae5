import io
import math
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.axis.motor import Motor
from commission.axis.units import RPM
from commission.errors import InputError
from commission.importers.recording import (
    Choices,
    Scales,
    Upload,
    list_columns,
    read_recording,
    sources,
)

TIME, SPEED, CURRENT = [0, 0.5, 1, 1.5], [0, 725.5, -1450, 12], [0, 12.25, 8.5, 3]
ROWS = list(zip(TIME, SPEED, CURRENT, strict=True))
PLAIN = "time_s,speed_rpm,current_a"
MOTOR = Motor.model_validate(
    {"count": 2, "rated_speed": "1450 rpm", "rated_torque": "36 Nm", "rated_current": "10 A"}
)
SCALES = Scales(MOTOR, 1450 * RPM, radius=0.01)
MIDNIGHT = datetime(2026, 3, 4, 23, 59, 59)


def table(head, row="{t},{n},{i}".format, rows=ROWS):
    return head + "\n" + "".join(row(t=t, n=n, i=i) + "\n" for t, n, i in rows)


def read(text, **choices):
    data = text.encode() if isinstance(text, str) else text
    return read_recording(Upload("log.csv", data), SCALES, Choices(**choices))


def german(t, n, i):
    return f"{t};{n:,};{i}".translate(str.maketrans(",.", ".,"))


def stamped(form):
    return lambda t, n, i: f"{MIDNIGHT + timedelta(seconds=t):{form}};{n};{i}"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


GERMAN = table("Zeit [s];Drehzahl [1/min];Motorstrom [A];Störung", german)
FILES = {
    "plain": table(PLAIN),
    "tabs": table("Time\tSpeed\tCurrent", "{t}\t{n}\t{i}".format),
    "spaces": table("# t n I", "  {t}   {n} {i}".format),
    "quoted": table('"TIME","SPEED","CURRENT"', '"{t}","{n}","{i}"'.format),
    "decimal commas, Windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16": GERMAN.encode("utf-16"),
    "byte-order mark": GERMAN.encode("utf-8-sig"),
    "old Mac": table(PLAIN).replace("\n", "\r"),
    "title rows": "Crane 7, long travel\nRate,2,Hz\n\n# by the logger\n" + table(PLAIN),
    "Excel's hint": "sep=;\n" + GERMAN,
    "units row": table("Time,Speed,Current\nms,rpm,mA", lambda t, n, i: f"{t * 1e3},{n},{i * 1e3}"),
    "units in cells": table("t,n,I", "{t} s,{n} rpm,{i} A".format),
    "setpoints": table(
        "Zeit,Solldrehzahl,Istdrehzahl,Stromgrenze,Strom", "{t},1500,{n},20,{i}".format
    ),
    "newest first": table(PLAIN, rows=ROWS[::-1]),
    "ISO times": table("Timestamp;Speed;Current", stamped("%Y-%m-%dT%H:%M:%S.%fZ")),
    "clock past midnight": table("Uhrzeit;Drehzahl;Strom", stamped("%H:%M:%S,%f")),
    "date and time": table("Datum;Zeit;Drehzahl;Strom", stamped("%d.%m.%Y;%H:%M:%S.%f")),
    "US dates": table("Date;Speed;Current", stamped("%m/%d/%Y %I:%M:%S.%f %p")),
    "ms since 1970": table("ts,speed,current", lambda t, n, i: f"{1.8e12 + t * 1e3:.0f},{n},{i}"),
    "a time for each": table("Time,Speed,Time,Current", "{t},{n},{t},{i}".format),
    "frequency": table("t,Output frequency (Hz),I", lambda t, n, i: f"{t},{n / 30},{i}"),
    "load speed": table("t,Speed [m/s],I", lambda t, n, i: f"{t},{n * RPM / 100},{i}"),
    "per cent": table("t,n,Current [%]", lambda t, n, i: f"{t},{n},{i * 5}"),
    "register counts": table("t,n,I [0.01 A]", lambda t, n, i: f"{t},{n},{i * 100}"),
    "signed current": table(PLAIN, lambda t, n, i: f"{t},{n},{-i}"),
    "trailing minus": table(PLAIN).replace("-1450", "1450-"),
    "d and q": table(
        "t,n,i_d,i_q", lambda t, n, i: f"{t},{n},{0.6 * i * 2**0.5},{-0.8 * i * 2**0.5}"
    ),
    "letters that are no symbols": table(
        "Time,Temperature_T0,M1_sequence,Speed,Current", "{t},20,7,{n},{i}".format
    ),
    "xlsx": workbook(
        Notes=[["Crane 7"]], Log=[["Trace"], [], ["Zeit", "Drehzahl", "Strom"], *ROWS]
    ),
    "xlsx with times": workbook(
        Log=[["Time", "Speed", "Current"]]
        + [[MIDNIGHT + timedelta(seconds=t), n, i] for t, n, i in ROWS]
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_ordinary_files_give_the_same_recording(kind):
    recording = read(FILES[kind]).recording
    assert recording.time - recording.time[0] == pytest.approx(TIME, abs=1e-3)
    assert recording.speed / RPM == pytest.approx(SPEED)
    assert recording.current == pytest.approx(CURRENT)
    assert recording.torque is None


def test_a_path_reads_like_its_bytes(tmp_path):
    (tmp_path / "log.csv").write_text(table(PLAIN))
    assert read_recording(tmp_path / "log.csv").recording.current == pytest.approx(CURRENT)


def test_missing_cells_stay_missing_and_skipped_rows_are_counted():
    imported = read(table(PLAIN) + "2,#N/A,4\n2.5,30,\nlogger restarted\n3,,\n3.5,13")
    assert imported.recording.time.tolist() == [*TIME, 2, 2.5]
    assert math.isnan(imported.recording.speed[4])
    assert math.isnan(imported.recording.current[5])
    assert imported.warnings == (
        "3 rows skipped for want of a time or a value.",
        "2 rows without speed or current.",
    )


def test_a_channel_with_its_own_time_is_brought_to_the_speeds():
    text = table("t,Speed,t,Current", lambda t, n, i: f"{t},{n},{t + 0.25},{10 * t + 2.5}")
    assert read(text).recording.current[1:] == pytest.approx([5, 10, 15])


def test_rows_that_share_a_second_are_spread_over_it():
    text = table(
        "Time,Speed,Current", "08:00:0{t},{n},{i}".format, [(k // 4, k, 1) for k in range(16)]
    )
    assert np.diff(read(text).recording.time) == pytest.approx(0.25)


def test_temperatures_come_in_celsius():
    head = "t,n,I,Winding [°F],Ambient,Coolant (K)"
    recording = read(table(head, "{t},{n},{i},212,25,313.15".format)).recording
    assert recording.winding_temperature == pytest.approx([100] * 4)
    assert recording.ambient_temperature == pytest.approx([40] * 4)


TWO_DRIVES = table("Speed A,Speed B,Current A1,Current B1", "1,{n},2,{i}".format)


def test_every_ambiguity_is_listed_at_once():
    with pytest.raises(InputError) as refusal:
        read(TWO_DRIVES.replace("Speed A", "Speed X"))
    speed, current, time = refusal.value.problems
    assert '"Speed X" or "Speed B". Name one with --speed-column' in speed
    assert '"Current A1" or "Current B1"' in current
    assert "no time base" in time


def test_choices_settle_columns_units_and_period():
    columns = {"speed": "speed b", "current": "4"}
    imported = read(TWO_DRIVES, columns=columns, units={"speed": "rad/s"}, period=0.5)
    assert imported.recording.time == pytest.approx(TIME)
    assert imported.recording.speed == pytest.approx(SPEED)
    assert [(t.role, t.column, t.assumed) for t in imported.taken if t.role != "time"] == [
        ("speed", '"Speed B"', False),
        ("current", '"Current B1"', True),
    ]


def test_candidates_are_given_as_data():
    contents = list_columns(Upload("log.csv", TWO_DRIVES.replace("Speed A", "Speed X").encode()))
    assert [column.name for column in contents.columns][:2] == ["Speed X", "Speed B"]
    assert (contents.candidates["speed"], contents.candidates["current"]) == ((1, 2), (3, 4))
    assert list_columns(Upload("log.xlsx", FILES["xlsx"])).sheet == "Log"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "empty"),
        (PLAIN + "\n", "no rows of numbers"),
        (table(PLAIN, rows=ROWS[:1]), "only 1 row has .* at least 3. Record for longer"),
        (table(PLAIN, rows=ROWS[:2]), "only 2 rows have .* at least 3. Record for longer"),
        (table(PLAIN, "5,{n},{i}".format), "no time base"),
        (table("t,n,Current [V]"), '"V" is no unit of current'),
        (table(PLAIN, lambda t, n, i: f"{t},{n},{i}".replace(".", ",") + ",5"), "semicolons"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "not a table of text"),
        (b"PK\x03\x04 broken", "not an xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
    ],
)
def test_bad_files_are_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=f"log.csv: .*{cause}"):
        read(data)


def test_too_many_rows_are_refused_before_any_is_parsed(monkeypatch):
    monkeypatch.setattr(sources, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="larger than the limit of 3 rows"):
        read("no\ntable\nat\nall\n")


@given(st.lists(st.text(',;\t"\n -.:#019eE/[]Zeit', max_size=25), max_size=8), st.booleans())
def test_damage_ends_in_a_recording_or_a_message(lines, after_good_rows):
    try:
        time = read((table(PLAIN) if after_good_rows else "") + "\n".join(lines)).recording.time
    except InputError as error:
        message = str(error)
    else:
        message = "log.csv"
        assert np.all(np.diff(time) > 0)
    assert message.startswith("log.csv")


def test_failed_reads_stored_as_minus_one_count_are_missing():
    imported = read(table(PLAIN) + "2,-1,-0.01\n2.5,1400,-0.01\n3,1400,5\n")
    assert np.isnan(imported.recording.current).tolist() == [False] * 4 + [True, False]
    assert "2 rows with a current of -0.01, taken as missing." in imported.warnings
    assert imported.recording.time.tolist() == [*TIME, 2.5, 3]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_a_thousand_columns_are_read_and_no_more(separator):
    def wide(columns):
        header = PLAIN + "".join(f",c{number}" for number in range(columns - 3))
        return table(header, ("{t},{n},{i}" + ",7" * (columns - 3)).format).replace(",", separator)

    assert read(wide(1000)).recording.time == pytest.approx(TIME)
    with pytest.raises(InputError, match=r"log\.csv: past the limit of 1,000 columns"):
        read(wide(1001))


def test_a_cyrillic_heading_in_its_code_page_is_not_taken_for_a_symbol():
    with pytest.raises(InputError, match="--current-column"):
        read(table("t,n,М").encode("cp1251"))
