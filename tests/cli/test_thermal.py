import json
import sqlite3
import tomllib
from contextlib import closing

import numpy as np
import pytest

from commission.cli.main import main
from commission.service.history import history_csv
from commission.store.history import writing
from commission.store.history.file import HistoryFile, prepare
from tests.benches import EXAMPLES

GANTRY = (EXAMPLES / "gantry.toml").read_text("utf-8")
KEYS = {"utilisation_pct", "peak_utilisation_pct", "time_to_limit_s"}


@pytest.fixture
def thermal(tmp_path, capsys):
    def run(columns, *options, axis=GANTRY, status=0):
        (tmp_path / "axis.toml").write_text(axis, "utf-8")
        file = tmp_path / "run.csv"
        if isinstance(columns, str):
            file.write_text(columns)
        else:
            table = np.column_stack(np.broadcast_arrays(*columns.values()))
            np.savetxt(file, table, "%.6g", ",", header=",".join(columns), comments="")
        assert main(["thermal", str(tmp_path / "axis.toml"), str(file), *options]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in options else out + err

    return run


def steady(seconds, amperes, rpm=1450, step=1.0):
    return {
        "time_s": np.arange(0, seconds + step / 2, step),
        "speed_rpm": rpm,
        "current_a": amperes,
    }


def test_rated_load_settles_at_100_percent(thermal):
    result = thermal(steady(8 * 3600, 44, step=10), "--json")
    assert {part: set(keys) for part, keys in result.items()} == dict.fromkeys(
        ("motor", "converter", "resistor"), KEYS
    )
    assert result["motor"] == {
        "utilisation_pct": 100,
        "peak_utilisation_pct": 100,
        "time_to_limit_s": None,
    }


def test_the_forecast_comes_true_at_any_rate(thermal):
    left = thermal(steady(120, 55, step=0.1), "--json")["motor"]["time_to_limit_s"]
    early, late = (
        thermal(steady(120 + share * left, 55, step=2), "--json") for share in (0.99, 1.01)
    )
    assert early["motor"]["utilisation_pct"] < 100 < late["motor"]["utilisation_pct"]


@pytest.mark.parametrize(("amperes", "rpm"), [(0, 0), (44, 0), (44, 50), (130, 1450), (30, -2500)])
def test_any_steady_state_gives_numbers(thermal, amperes, rpm):
    for part in thermal(steady(600, amperes, rpm), "--json").values():
        assert 0 <= part["utilisation_pct"] <= part["peak_utilisation_pct"] < 1000


def test_only_the_parts_that_the_axis_has_are_given(thermal):
    assert set(thermal(steady(60, 44), "--json", axis=GANTRY.split("[converter]")[0])) == {"motor"}
    unrated = GANTRY.replace('continuous_power = "2.2 kW"', 'resistance = "15 ohm"')
    assert thermal(steady(60, 44), "--json", axis=unrated)["resistor"] == dict.fromkeys(KEYS)


def test_the_text_gives_the_forecast_and_what_is_assumed(thermal):
    time = np.arange(0, 400, 0.1)
    speed = np.interp(time % 60, [0, 2, 48, 50], [0, 1348, 1348, 0])
    said = thermal({"time_s": time, "speed_rpm": speed, "current_a": 55.0 * (speed > 0)})
    for words in (" min", "60.0 cycles an hour", "fewer, for the motor", "Gearbox", "is taken as"):
        assert words in said


def test_a_calibration_can_be_pasted_into_the_axis_file(thermal):
    columns = steady(7200, 44, step=10)
    columns |= {"winding_c": 40 + 63 * (1 - np.exp(-columns["time_s"] / 1500)), "ambient_c": 40}
    assert "--calibrate" in thermal(columns)
    table = "[thermal]" + thermal(columns, "--calibrate").split("[thermal]")[1].split("Took")[0]
    fitted = thermal(columns, "--calibrate", "--json")
    assert fitted["calibration"]["thermal"] == tomllib.loads(table)["thermal"]
    result = thermal(steady(8 * 3600, 44, step=10), "--json", axis=f"{GANTRY}\n{table}")
    assert result["motor"]["utilisation_pct"] == pytest.approx(60, abs=2)


async def test_exported_history_can_be_calibrated_from(thermal, tmp_path):
    time = np.arange(0, 3600.0)
    winding = 40 + 63 * (1 - np.exp(-time / 900))
    samples = np.column_stack(np.broadcast_arrays(1.8e9 + time, 1450, 44, 144, 50, 50, 0, winding))
    with closing(sqlite3.connect(tmp_path / "history.db")) as db, db:
        prepare(db)
        writing.append(db, writing.fresh_rows("a", samples))
    file = HistoryFile(tmp_path)
    exported = "".join([piece async for piece in history_csv(file, "a", 0, 2e9, None)])
    await file.close()
    assert thermal(exported, "--calibrate", "--json")["calibration"]["rms_error_k"] < 0.5


def test_bad_input_names_its_file(thermal):
    assert "run.csv: It holds no winding" in thermal(steady(600, 44), "--calibrate", status=2)
    unrated = GANTRY.replace('rated_current = "11 A"', "")
    assert "axis.toml: motor.rated_current" in thermal(steady(60, 44), axis=unrated, status=2)
    both = f"{GANTRY}\n[thermal]\nwinding_share = 0.8\nspeed_share = 0.8"
    assert "thermal.speed_share" in thermal(steady(60, 44), axis=both, status=2)
    assert "run.csv" in thermal("time_s,speed_rpm,current_a\n0,1,1\n", status=2)


@pytest.mark.parametrize("columns", [steady(60, 4 * 44), steady(600, 44, rpm=15)])
def test_a_lasting_overload_or_a_crawl_is_no_wrong_unit(thermal, columns):
    assert thermal(columns, "--json")["motor"]["time_to_limit_s"] is not None
    assert "Check the unit" in thermal(columns)


def test_a_current_that_no_motor_draws_is_refused(thermal):
    assert "--current-unit" in thermal(steady(60, 44_000), status=2)
