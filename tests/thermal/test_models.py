"""Each part against its rating. The gantry's motors take 44 A, and its converter 60 A."""

from dataclasses import replace

import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.axis.units import RPM
from commission.errors import InputError
from commission.thermal.model import PARTS, Model
from commission.thermal.replay import replay

HOURS = 3600
LENZE = {"6SL3224-0BE33-0AA0": "EVS9329"}


def final(design, recording, part):
    tracker = replay(design, recording).tracker
    return tracker.utilisation(tracker.time)[0][PARTS.index(part)]


def peak(design, recording, part):
    return replay(design, recording).tracker.peak[PARTS.index(part)]


def forecast(design, recording, part):
    return replay(design, recording).tracker.outlook.forecasts[part]


@pytest.mark.parametrize("motor", ["", 'cooling = "forced"', 'kind = "synchronous"'])
def test_at_rated_load_the_motor_settles_at_its_limit(design_of, steady, motor):
    design = design_of(**{"[motor]": f"[motor]\n{motor}"})
    recording = steady(6 * HOURS, 44)
    assert final(design, recording, "motor") == pytest.approx(1, abs=1e-6)
    assert forecast(design, recording, "motor").time_to_limit is None
    early = forecast(design, steady(90, 44), "motor")
    assert (early.settles, early.time_to_limit) == (pytest.approx(1), None)


def test_a_fan_on_the_shaft_cools_less_at_low_speed_and_at_rest(design_of, steady, joined):
    own, forced = design_of(), design_of(**{"[motor]": '[motor]\ncooling = "forced"'})
    slow = steady(8 * HOURS, 44, rpm=150)
    assert final(forced, slow, "motor") < 1 < 1.5 < final(own, slow, "motor")
    rested = joined(steady(6 * HOURS, 44), steady(1800, 0, rpm=0, begin=6 * HOURS + 1))
    assert final(own, rested, "motor") > 2 * final(forced, rested, "motor")


def test_the_torque_that_sizing_allows_for_good_settles_at_the_limit(gantry, steady):
    no_load = 44 * np.sqrt(1 - 0.84**2)
    amperes = np.sqrt(no_load**2 + 0.8**2 * (44**2 - no_load**2))
    assert final(gantry, steady(9 * HOURS, amperes, rpm=725), "motor") == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({"[motor]": "[motor]\nderating = 0.8", "[site]": '[site]\nambient = "55 °C"'}, 0.8),
        ({"[motor]": "[motor]\nservice_factor = 1.15"}, 1.15),
        ({"[motor]": '[motor]\nutilisation = "B"'}, 0.85),
    ],
)
def test_a_derated_motor_settles_at_its_limit_under_its_derated_torque(
    design_of, steady, changes, factor
):
    amperes = 44 * np.sqrt(1 - 0.84**2 + (0.84 * factor) ** 2)
    assert final(design_of(**changes), steady(6 * HOURS, amperes), "motor") == pytest.approx(1)


def test_a_hot_site_takes_its_share_of_the_class(design_of, steady):
    def at(ambient, heat_class):
        site = f'[thermal]\ntemperature_class = "{heat_class}"\n[site]\nambient = "{ambient} °C"'
        return final(design_of(**{"[site]": site}), steady(6 * HOURS, 44), "motor")

    assert at(61, "F") == pytest.approx(1 + 21 / 105)
    assert at(60, "b") == pytest.approx(1 + 20 / 80)
    assert at(10, "H") == pytest.approx(1)


def test_the_converter_carries_its_base_current_for_good(gantry, steady):
    recording = steady(HOURS, 60)
    assert final(gantry, recording, "converter") == pytest.approx(1)
    assert forecast(gantry, recording, "converter").time_to_limit is None
    assert forecast(gantry, steady(60, 62), "converter").time_to_limit > 600


@pytest.mark.parametrize(
    ("changes", "base", "seconds", "cycle", "between"),
    [({}, 60, 57, 300, 1), (LENZE, 59, 60, 180, 0.75)],
)
def test_the_familys_overload_cycle_just_reaches_the_limit(
    design_of, changes, base, seconds, cycle, between
):
    design, time = design_of(**changes), np.arange(0, 10 * cycle, 0.05)

    def duty(lasting):
        current = base * np.where(time % cycle < lasting, 1.5, between)
        return Recording(time, np.full_like(time, 150), current)

    assert peak(design, duty(seconds), "converter") == pytest.approx(1, abs=0.01)
    assert peak(design, duty(seconds + 3), "converter") > 1.04


def braking(kilowatts, seconds):
    """So much at the gantry's resistor."""
    time = np.arange(0, seconds + 0.05, 0.1)
    torque = -kilowatts * 1000 / (0.86 * 0.98) / (1450 * RPM)
    return Recording(time, *np.outer([1450 * RPM, 30, torque], np.ones_like(time)))


def test_the_resistor_takes_its_continuous_power_for_good_and_its_pulse_once(gantry):
    assert final(gantry, braking(2.2, HOURS), "resistor") == pytest.approx(1, abs=1e-3)
    assert final(gantry, braking(44, 12), "resistor") == pytest.approx(1, abs=1e-3)
    assert final(gantry, braking(-5, 60), "resistor") == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("name", ["gantry", "hoist"])
def test_without_a_torque_the_braking_is_found_from_the_current(design_of, cycling, name):
    design = design_of(name)
    told, untold = (cycling(design, 1800, torque=torque) for torque in (True, False))
    assert peak(design, told, "resistor") > 0.05
    assert peak(design, untold, "resistor") == pytest.approx(peak(design, told, "resistor"), 0.05)


def test_a_torque_without_its_sign_is_not_taken_as_driving(gantry, cycling):
    signed = cycling(gantry, 600, torque=True)
    unsigned = replace(signed, torque=np.abs(signed.torque))
    assert peak(gantry, unsigned, "resistor") == pytest.approx(
        peak(gantry, signed, "resistor"), 0.05
    )


def test_a_hoist_recorded_without_the_speeds_sign_is_called_out(hoist, cycling):
    signed = cycling(hoist, 400)
    assert not replay(hoist, signed).notes
    assert "never negative" in replay(hoist, replace(signed, speed=np.abs(signed.speed))).notes[0]


def test_the_designed_cycle_settles_where_its_recording_does(hoist, cycling):
    tracker = replay(hoist, cycling(hoist, 12 * HOURS, rate=5, torque=True)).tracker
    designed = [tracker.designed[part].settles for part in PARTS]
    assert tracker.peak == pytest.approx(designed, rel=0.01)
    assert tracker.outlook.gearbox.mean_speed == pytest.approx(hoist.figures.mean_speed, rel=0.01)


def test_what_is_given_is_no_longer_assumed(design_of):
    def assumed(more=""):
        return " ".join(Model(design_of(more=more)).assumptions)

    assert "thermal.motor_time_constant" in assumed()
    assert "thermal.motor_time_constant" not in assumed('[thermal]\nmotor_time_constant = "20 min"')


def test_the_models_need_a_rated_current(design_of):
    with pytest.raises(InputError, match=r"motor\.rated_current"):
        Model(design_of(**{'rated_current = "11 A"': ""}))
