"""Recordings worked out in closed form, whose true figures are known exactly."""

import math
from dataclasses import replace

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.service.designs import parse_design

SPEED, RUN, PAUSE = 140.0, 3.0, 3.0
RATED_TORQUE, RATED_CURRENT, NO_LOAD = 14.6, 5.0, 3.0
BRAKING = ("braking_power_peak_w", "braking_power_mean_w")
HOIST = 'kind = "hoist"\nmass = "100 kg"\ndrum_diameter = "20 mm"'
HOIST_WEIGHT, HOIST_INERTIA = 9.81, 0.01


def design_of(machine, speed, ramp, extra=""):
    moves = "".join(
        f'[[cycle]]\nspeed = "{sign}{speed}"\naccelerate = "{ramp} s"\nrun = "{RUN} s"\n'
        f'decelerate = "{ramp} s"\npause = "{PAUSE} s"\n'
        for sign in ("", "-")
    )
    motor = (
        f'rated_power = "2.2 kW"\nrated_speed = "1436 rpm"\nrated_torque = "{RATED_TORQUE} Nm"\n'
        f'rated_current = "{RATED_CURRENT} A"\nno_load_current = "{NO_LOAD} A"\n'
        'efficiency = 0.85\ninertia = "0.01 kg m^2"\n'
    )
    text = f'format = 1\nname = "ideal"\n[machine]\n{machine}\n{moves}[motor]\n{motor}{extra}'
    return parse_design(text, "ideal")


def table(inertia, friction, ramp=1.0, extra=""):
    machine = f'kind = "rotary"\ninertia = "{inertia} kg m^2"\nfriction_torque = "{friction} Nm"'
    return design_of(machine, f"{SPEED * 30 / math.pi} rpm", ramp, extra)


def recorded(inertia, friction, weight=0.0, *, ramp=1.0, rate=20, ways=(1, -1), loads=(1,), lag=0):
    """`loads` scale the moves in turn, and `lag` smooths every channel. It holds a torque."""
    step, length = 0.002, 2 * ramp + RUN + PAUSE
    fine = np.arange(0, 12 * length, step)
    move, since = np.divmod(fine, length)
    way, load = (np.take(each, move.astype(int), mode="wrap") for each in (ways, loads))
    size = np.interp(since, np.cumsum([0, ramp, RUN, ramp]), [0, SPEED, SPEED, 0])
    on = since < 2 * ramp + RUN
    gain = np.diff(size, append=0) / step
    torque = on * (way * ((inertia * load + 0.01) * gain + friction * load) + weight * load)
    active = torque / RATED_TORQUE * math.sqrt(RATED_CURRENT**2 - NO_LOAD**2)
    magnetised = on | (since > length - 0.5)
    fading = np.exp(-np.arange(0, 8 * lag, step) / lag) if lag else np.ones(1)
    draw = np.random.default_rng(1)
    time = np.arange(0.4, fine[-1] - 1, 1 / rate)
    time += draw.uniform(-0.2, 0.2, len(time)) / rate

    def sampled(values, noise):
        smooth = np.convolve(values, fading / fading.sum())[: len(fine)]
        return np.interp(time, fine, smooth) + draw.normal(0, noise, len(time))

    current = np.abs(sampled(magnetised * np.hypot(NO_LOAD, active), 0.01))
    return Recording(time, sampled(way * size, 0.1), current, sampled(torque, 0.05))


def without_torque(recording):
    return replace(recording, torque=None)


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.mark.parametrize("friction", [7.5, 10])
def test_a_healthy_machine_that_friction_stops_passes(friction):
    result = compare(table(0.04, friction), without_torque(recorded(0.04, friction)))
    assert (result.verdict, codes(result)) == ("pass", [])


@pytest.mark.parametrize("torque", [True, False])
def test_a_hoist_that_only_lifts_tells_no_braking_power(torque):
    recording = recorded(HOIST_INERTIA, 0, HOIST_WEIGHT, ways=(1,))
    result = compare(
        design_of(HOIST, "1.4 m/s", 1), recording if torque else without_torque(recording)
    )
    for key in BRAKING:
        assert (result.figures[key].measured, result.figures[key].verdict) == (None, "unknown")
    assert codes(result) == []


@pytest.mark.parametrize("share", [0.97, 0.6])
def test_a_clipped_current_invents_no_cause(share):
    recording = without_torque(recorded(0.12, 2))
    clipped = np.minimum(recording.current, round(share * recording.current.max(), 2))
    result = compare(table(0.12, 2), replace(recording, current=clipped))
    assert (result.verdict, codes(result)) == ("unknown", [])
    assert "clipped" in result.as_built["inertia_kgm2"].advice


def test_a_speed_that_is_clipped_below_its_run_is_no_wrong_speed():
    recording = recorded(0.12, 2, rate=50)
    result = compare(table(0.12, 2), replace(recording, speed=np.clip(recording.speed, -120, 120)))
    assert (result.verdict, codes(result)) == ("unknown", [])
    assert "clipped" in result.figures["motor_speed_rpm"].advice


@pytest.mark.parametrize(("amperes", "rms"), [(0.0, None), (3.0, pytest.approx(3))])
def test_a_stuck_current_invents_no_cause_and_is_never_zero(amperes, rms):
    recording = without_torque(recorded(0.12, 2))
    stuck = replace(recording, current=np.full_like(recording.time, amperes))
    result = compare(table(0.12, 2), stuck)
    assert (result.figures["current_rms_a"].measured, codes(result)) == (rms, [])


def test_less_friction_is_no_danger_though_it_leaves_more_to_brake():
    result = compare(table(0.08, 6), recorded(0.08, 3))
    assert (result.verdict, codes(result)) == ("warn", ["friction_low"])
    assert result.figures["braking_power_peak_w"].verdict == "warn"


def test_less_friction_fails_where_it_overloads_the_resistor():
    resistor = '[resistor]\ncontinuous_power = "1 kW"\npeak_power = "900 W"\nresistance = "160 ohm"'
    result = compare(table(0.08, 6, extra=resistor), recorded(0.08, 3))
    assert (result.verdict, codes(result)) == ("fail", ["friction_low"])


def test_mixed_payloads_give_the_highest_braking_power():
    loads = (0.6, 0.6, 1, 1, 0.6, 0.6)
    recording = recorded(HOIST_INERTIA, 0, HOIST_WEIGHT, loads=loads)
    result = compare(design_of(HOIST, "1.4 m/s", 1), recording)
    peak = (HOIST_WEIGHT + (HOIST_INERTIA + 0.01) * SPEED) * SPEED
    assert result.figures["braking_power_peak_w"].measured == pytest.approx(peak, rel=0.05)


@pytest.mark.parametrize("counted", ["forward", "backward", "by power"])
def test_a_signed_torque_gives_the_mean_braking_power_at_ten_hertz(counted):
    recording = recorded(0.12, 4, ramp=2, rate=10)
    sign = {"forward": 1, "backward": -1, "by power": np.sign(recording.speed)}[counted]
    result = compare(table(0.12, 4, 2), replace(recording, torque=sign * recording.torque))
    mean = (0.13 * SPEED / 2 - 4) * SPEED / (4 + RUN + PAUSE)
    assert result.figures["braking_power_mean_w"].measured == pytest.approx(mean, rel=0.05)


def test_smoothing_that_nothing_declares_is_no_wrong_ramp():
    recording = without_torque(recorded(0.04, 2, ramp=0.4, rate=50, lag=0.1))
    result = compare(table(0.04, 2, 0.4), recording)
    start = result.figures["start_time_s"]
    assert codes(result) == []
    assert abs(start.measured - 0.4) < start.uncertainty


def test_a_current_that_ends_in_a_gap_is_not_taken_as_smoothed():
    recording = recorded(0.12, 2)
    since = recording.time % (2 + RUN + PAUSE)
    kept = (since < 4.2) | (since > 5.5)
    channels = (recording.time, recording.speed, recording.current)
    result = compare(table(0.12, 2), Recording(*(channel[kept] for channel in channels)))
    assert not any("smoothed" in note for note in result.notes)
