import json
from pathlib import Path
from unittest.mock import AsyncMock

import numpy as np
import pytest

from commission.cli import live_check
from commission.cli.main import main
from simulators import Trip
from tests.benches import bench
from tests.cli.running import commission
from tests.report.paper import recorded

TRACES = Path(__file__).parents[1] / "analysis" / "traces"
HEAD = "time_s,speed_rpm,current_a"
ROTARY = """
format = 1
name = "Axis"
machine = {{ kind = "rotary", inertia = "0.02 kg m^2" }}
cycle = [{{ speed = "{0} rpm", accelerate = "{1} s", run = "9 s", decelerate = "{1} s" }}]
motor = {{ kind = "synchronous", rated_speed = "{0} rpm", rated_torque = "12 Nm", rated_current = "{2} A" }}
"""  # noqa: E501


@pytest.fixture
def check(capsys):
    def run(*words):
        status = main(["check", *map(str, words)])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else out, err

    return run


def files(name):
    return TRACES / f"{name}.toml", TRACES / f"{name}.csv"


def scaled(folder, factors, head=HEAD):
    rows = np.loadtxt(TRACES / "travel-2.csv", delimiter=",", skiprows=1) * factors
    np.savetxt(folder / "log.csv", rows, "%.9g", ",", header=head, comments="")
    return TRACES / "travel-2.toml", folder / "log.csv"


def test_json_has_the_keys_that_programs_rely_on(check):
    status, result, told = check(*files("travel-1"), "--json")
    assert (status, result["verdict"], result["findings"]) == (0, "pass", [])
    assert list(result["comparisons"]) == [
        *("current_rms_a", "current_peak_a", "braking_power_peak_w", "braking_power_mean_w"),
        *("start_time_s", "stop_time_s", "cycle_time_s", "motor_speed_rpm"),
    ]
    assert list(result["as_built"]) == ["inertia_kgm2", "friction_torque_nm", "weight_torque_nm"]
    for quantity in (*result["comparisons"].values(), *result["as_built"].values()):
        assert quantity.keys() >= {"designed", "measured", "uncertainty", "verdict"}
    assert 'torque from "torque_nm" (Nm)' in told


def test_a_heavier_machine_is_told_in_tonnes_and_sized_again(check):
    status, out, _ = check(*files("travel-2"))
    assert status == 1
    assert "designed 2.9 t" in out
    assert "Margins, sized again as built" in out
    assert "The shortest that it can hold" in out


def test_a_limited_start_is_told_with_both_currents(check):
    _, result, _ = check(*files("travel-3"), "--json")
    assert result["findings"][0]["text"].startswith(
        "Start takes 4.8 s, designed 1.4 s. "
        "Current sits at the 5.6 A limit throughout; the design needs 12.1 A."
    )


@pytest.mark.parametrize(
    ("factors", "option"),
    [
        ((1000, 1, 1), "--time-unit"),
        ((1 / 60, 1, 1), "--time-unit"),
        ((1, 60, 1), "--speed-unit"),
        ((1, 0.001, 1), "--speed-unit"),
        ((1, 1, 1000), "--current-unit"),
        ((1, 1, 0.001), "--current-unit"),
    ],
)
def test_an_absurd_unit_is_refused(check, tmp_path, factors, option):
    status, _, told = check(*scaled(tmp_path, factors))
    assert status == 2
    assert option in told


def test_an_option_mends_a_unit(check, tmp_path):
    _, result, _ = check(*scaled(tmp_path, (1, 1, 1000)), "--current-unit", "mA", "--json")
    assert result["comparisons"]["current_rms_a"]["measured"] == pytest.approx(4.67, rel=0.01)


def test_milliseconds_are_recognised_where_no_unit_is_stated(check, tmp_path):
    _, result, _ = check(*scaled(tmp_path, (1000, 1, 1), "Time,Speed,Current"), "--json")
    assert result["columns"]["time"]["unit"] == "ms"
    assert result["comparisons"]["cycle_time_s"]["measured"] == pytest.approx(24, rel=0.01)


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("SVG", b"<?xml")])
def test_a_picture_is_written(check, tmp_path, suffix, mark):
    check(*files("hoist-2"), "--picture", tmp_path / f"cycle.{suffix}")
    assert (tmp_path / f"cycle.{suffix}").read_bytes().startswith(mark)


def test_a_picture_never_overwrites_a_recording(check, capsys):
    with pytest.raises(SystemExit):
        check(*files("hoist-2"), "--picture", "log.csv")
    assert "must end in one of" in capsys.readouterr().err


def test_a_folder_for_a_picture_is_refused_before_the_work(check, capsys, tmp_path):
    (folder := tmp_path / "cycle.png").mkdir()
    with pytest.raises(SystemExit):
        check(*files("hoist-2"), "--picture", folder)
    assert "is a folder" in capsys.readouterr().err


async def test_without_a_file_the_drive_is_read_and_left_alone(tmp_path):
    async with bench(tmp_path, "siemens-g120", tuned=True, locked_out=False) as axis:
        ran = await commission("check", axis.path, "--seconds", 0.5, "--json")
    assert (ran.status, ran.json["verdict"], ran.json["findings"]) == (0, "unknown", [])
    assert axis.rig.log.request_count
    assert not axis.rig.log.process_data
    assert not axis.rig.log.writes


async def test_a_live_check_is_kept_for_the_report(tmp_path, monkeypatch):
    async with bench(tmp_path, "siemens-g120", example="spindle", tuned=True) as axis:
        await commission("check", axis.path, "--seconds", 0.2)
        report = ("report", axis.path, "--output", tmp_path / "report.pdf", "--json")
        assert (await commission(*report)).json["as_built_verdict"] is None, "nothing had moved"

        axis.rig.release()
        cycles = recorded(axis.rig, 45)
        monkeypatch.setattr(live_check, "measure_drive", AsyncMock(return_value=cycles))
        checked = await commission("check", axis.path, "--json")
        assert "Kept as run 1" in checked.err
        assert (await commission(*report)).json["as_built_verdict"] == checked.json["verdict"]

        monkeypatch.setattr("commission.service.runs.MOST_RUNS", 1)
        again = await commission("check", axis.path, "--json")
    assert (again.json, "was not kept" in again.err) == (checked.json, True)


async def test_a_live_check_says_at_once_that_the_drive_has_tripped(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        axis.rig.inverter.trip = Trip.OVERVOLTAGE
        ran = await commission("check", axis.path, "--seconds", 0.2)
    assert "fault 1020: OU, DC-link overvoltage" in ran.err


def test_the_michigan_spindle_starts_in_half_a_second(check, shared, tmp_path):
    (tmp_path / "axis.toml").write_text(ROTARY.format(3200, 0.5, 40))
    log = shared / "traces" / "measured" / "umich_cnc_experiment_01.csv"
    words = (tmp_path / "axis.toml", log, "--period", "0.1", "--speed-unit", "rev/s")
    words += ("--speed-column", "S1_ActualVelocity", "--json", "--current-column")
    _, result, _ = check(*words, "S1_CurrentFeedback")
    assert result["comparisons"]["start_time_s"]["measured"] == pytest.approx(0.54, abs=0.05)
    assert "torque" not in result["columns"]
    assert "never falls below" in check(*words, "S1_OutputCurrent")[1]["error"]


@pytest.mark.parametrize("joint", range(6))
def test_the_ur3_is_too_slow_for_start_times(check, shared, tmp_path, joint):
    (tmp_path / "axis.toml").write_text(ROTARY.format(15, 2, 4))
    log = shared / "traces" / "measured" / "ur3_cobotops_first1200.csv"
    words = ("--speed-column", f"Speed_J{joint}", "--current-column", f"Current_J{joint}")
    _, result, _ = check(tmp_path / "axis.toml", log, *words, "--speed-unit", "rad/s", "--json")
    start = result["comparisons"]["start_time_s"]
    assert (start["measured"], start["verdict"]) == (None, "unknown")
    assert "At 1 Hz the recording is too slow" in start["advice"]


def test_the_paderborn_motor_loads_by_itself(check, shared, tmp_path):
    (tmp_path / "axis.toml").write_text(ROTARY.format(6000, 30, 150))
    log = shared / "traces" / "measured" / "paderborn_pmsm_profile60_rebuilt.csv"
    _, result, _ = check(tmp_path / "axis.toml", log, "--json")
    d, q = np.loadtxt(log, delimiter=",", skiprows=1, usecols=(5, 6)).T
    rms = np.sqrt(np.mean(d**2 + q**2) / 2)
    assert result["comparisons"]["current_rms_a"]["measured"] == pytest.approx(rms, rel=0.01)
