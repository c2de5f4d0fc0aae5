import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from commission.thermal.model import Model, samples_of
from commission.thermal.replay import replay
from commission.thermal.tracker import Tracker


def without(recording, begin, seconds):
    lost = (recording.time > begin) & (recording.time < begin + seconds)
    return replace(recording, current=np.where(lost, np.nan, recording.current))


@settings(max_examples=25)
@given(begin=st.floats(400, 1000), seconds=st.floats(3, 900), load=st.floats(0.8, 1.4))
def test_a_gap_errs_on_the_hot_side(hoist, cycling, begin, seconds, load):
    whole = cycling(hoist, begin + seconds + 1, load, torque=True)
    truth = replay(hoist, whole).tracker
    holed = replay(hoist, without(whole, begin, seconds))
    assert np.all(holed.tracker.state >= truth.state - 0.003)
    assert "hot side" in holed.notes[0]


def test_missing_rows_are_a_gap_and_an_overload_goes_on_in_it(gantry, steady, joined):
    holed = replay(gantry, joined(steady(300, 55), steady(60, 55, begin=900))).tracker
    assert holed.gap_count == 1
    assert holed.peak[:2] == pytest.approx(replay(gantry, steady(960, 55)).tracker.peak[:2], 0.005)


def test_a_gap_after_a_rest_is_filled_with_the_designed_duty(gantry, steady, joined):
    tracker = replay(gantry, joined(steady(300, 0, 0), steady(5, 0, 0, begin=50_000))).tracker
    assert tracker.peak[0] == pytest.approx(tracker.designed["motor"].settles, rel=0.02)


def test_a_log_that_slows_down_has_no_gaps(gantry, steady, joined):
    recording = joined(steady(100, 50, rate=10), steady(1000, 0, 0, rate=0.05, begin=120))
    assert replay(gantry, recording).tracker.gap_count == 0


def test_a_recording_of_lone_samples_still_has_a_forecast(gantry, steady):
    recording = steady(100, 55)
    lone = replace(recording, current=np.where(recording.time % 20 == 0, 55, np.nan))
    assert replay(gantry, lone).tracker.outlook.forecasts["motor"].time_to_limit > 0


def test_while_the_link_is_lost_the_heat_goes_on_rising(gantry, steady):
    tracker = replay(gantry, steady(300, 55)).tracker
    (before, sure), (later, assumed) = (tracker.utilisation(time) for time in (300, 900))
    assert later[0] > before[0] + 0.3
    assert (sure[0], assumed[0] > 0.3) == (0, True)


def test_what_was_assumed_fades(gantry, steady, joined):
    def assumed(seconds):
        recording = joined(steady(300, 40), steady(seconds, 40, begin=900))
        tracker = replay(gantry, recording).tracker
        return tracker.utilisation(tracker.time)[1][0]

    assert assumed(10) > 0.2
    assert assumed(10_000) == 0


@pytest.mark.parametrize("taken", [-5.0, -math.inf, 1e6])
def test_a_restart_never_cools_whatever_the_clock_says(gantry, steady, taken):
    before = replay(gantry, steady(600, 42)).tracker
    after = Tracker(Model(gantry), period=2)
    after.resume(before.memory(), taken)
    after.feed(samples_of(steady(1, 42)))
    assert np.all(after.state >= before.state - 1e-9)
    assert after.utilisation(1)[0][0] <= before.outlook.forecasts["motor"].settles + 1e-6


def test_the_drives_figure_raises_the_model_and_lowers_only_what_was_assumed(gantry, steady):
    def motor(tracker, told):
        tracker.correct("motor", told)
        return tracker.utilisation(tracker.time)[0][0]

    measured = replay(gantry, steady(600, 44)).tracker
    modelled = measured.peak[0]
    assert motor(measured, 0.05) == pytest.approx(modelled)
    assert motor(measured, 0.9) == pytest.approx(0.9)
    unknown = Tracker(Model(gantry))
    unknown.start_warm(0.0)
    assert unknown.utilisation(0)[0][0] > 0.2
    assert motor(unknown, 0.05) == pytest.approx(0.05)
