import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.thermal.forecast import pace
from commission.thermal.model import PARTS, Model, samples_of
from commission.thermal.network import STORES, Response
from commission.thermal.replay import replay
from commission.thermal.tracker import Tracker

BUSY = {'"53.15 s"': '"8 s"'}


def first(recording, seconds):
    kept = recording.time <= seconds
    torque = None if recording.torque is None else recording.torque[kept]
    return Recording(recording.time[kept], recording.speed[kept], recording.current[kept], torque)


def assert_comes_true(design, recording, seen, part):
    forecast = replay(design, first(recording, seen)).tracker.outlook.forecasts[part]
    model = Model(design)
    course = Response(model.load(samples_of(recording))).course(np.zeros(STORES))
    beyond = model.utilisation(course)[PARTS.index(part)] > 1 + 1e-9
    assert beyond.any()
    assert forecast.time_to_limit == pytest.approx(recording.time[beyond.argmax()] - seen, rel=0.03)


@pytest.mark.parametrize(
    ("amperes", "seen", "part"),
    [(47, 120, "motor"), (53, 30, "motor"), (66, 200, "motor"), (66, 60, "converter")],
)
def test_the_forecast_of_a_steady_overload_comes_true(gantry, steady, amperes, seen, part):
    assert_comes_true(gantry, steady(4000, amperes), seen, part)


@pytest.mark.parametrize("seen", [170, 301, 433, 777])
def test_the_forecast_of_a_cycle_comes_true_from_any_point_in_it(design_of, cycling, seen):
    design = design_of("hoist", **BUSY)
    assert_comes_true(design, cycling(design, 7200, load=1.3), seen, "motor")


def test_the_resistors_forecast_comes_true(design_of, cycling):
    design = design_of("hoist", **BUSY)
    assert_comes_true(design, cycling(design, 3600, load=1.25, torque=True), 160, "resistor")


def test_the_cycle_is_the_machines_own_and_not_the_designed_one(design_of, hoist, cycling):
    built = design_of("hoist", **BUSY)
    assert_comes_true(hoist, cycling(built, 7200, load=1.3), 400, "motor")


def test_a_load_in_cycles_at_steady_speed_is_seen_whole(gantry):
    time = np.arange(0, 9000.0)
    recording = Recording(time, np.full_like(time, 151.8), np.where(time % 200 < 80, 62.0, 35.0))
    assert_comes_true(gantry, recording, 790, "motor")


def test_a_cycle_of_many_like_moves_and_one_heavy_one_is_seen_whole(gantry):
    time = np.arange(0, 20_000, 0.5)
    moving = time % 30 >= 5
    current = moving * np.where(time % 150 < 30, 80.0, 38.0)
    assert_comes_true(gantry, Recording(time, 151.8 * moving, current), 595, "motor")


def test_only_the_present_duty_counts(gantry, steady, joined):
    def time_left(earlier, now, rpm=1450):
        recording = joined(steady(200, earlier), steady(120, now, rpm, begin=201))
        return replay(gantry, recording).tracker.outlook.forecasts["motor"].time_to_limit

    assert time_left(30, 58) > 0
    assert time_left(58, 30) is None
    assert time_left(58, 0, rpm=0) is None


def test_a_steady_load_is_the_duty_once_it_has_outlasted_a_cycle_or_half_an_hour(
    design_of, gantry, steady
):
    def confirmed(design, seconds):
        return replay(design, steady(seconds, 40)).tracker.outlook.confirmed

    all_day = design_of(**{'"26 s"': '"8 h"'})
    assert [confirmed(gantry, 50), confirmed(gantry, 70)] == [False, True]
    assert [confirmed(all_day, 1700), confirmed(all_day, 1900)] == [False, True]


def test_beyond_the_limit_no_time_is_left(gantry, steady):
    assert replay(gantry, steady(3000, 66)).tracker.outlook.forecasts["motor"].time_to_limit == 0


@pytest.mark.parametrize("rate", [0.1, 1, 7, 100])
def test_the_sample_rate_changes_nothing_at_a_steady_load(gantry, steady, rate):
    usual, other = (replay(gantry, steady(200, 63, rate=r)).tracker for r in (10, rate))
    assert other.state == pytest.approx(usual.state, rel=1e-6)
    for part in ("motor", "converter"):
        expected = usual.outlook.forecasts[part].time_to_limit
        assert other.outlook.forecasts[part].time_to_limit == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("rate", [2, 5, 100])
def test_the_sample_rate_changes_little_in_a_cycle(design_of, cycling, rate):
    design = design_of("hoist", **BUSY)
    usual, other = (replay(design, cycling(design, 600, 1.4, r)).tracker for r in (10, rate))
    assert other.peak == pytest.approx(usual.peak, rel=0.02)
    expected = usual.outlook.forecasts["motor"].time_to_limit
    assert other.outlook.forecasts["motor"].time_to_limit == pytest.approx(expected, rel=0.03)


def test_samples_fed_second_by_second_give_the_same_heat(hoist, cycling):
    samples = samples_of(cycling(hoist, 400, load=1.5))
    whole, piecewise = Tracker(Model(hoist)), Tracker(Model(hoist))
    whole.feed(samples)
    for piece in np.array_split(samples, 390, axis=1):
        piecewise.feed(piece)
    assert piecewise.state == pytest.approx(whole.state, rel=0.005)


def test_the_spare_cycles_bring_the_tightest_part_to_its_limit(design_of, hoist, cycling):
    tracker = replay(hoist, cycling(hoist, 700, load=1.3, torque=True)).tracker
    found = pace(tracker.model, tracker.outlook.duty, tracker.outlook.cycles)
    assert found.present == pytest.approx(3600 / hoist.figures.cycle_time, rel=0.005)
    assert found.most > found.present
    pause = 53.15 - (3600 / found.present - 3600 / found.most) / 2
    faster = design_of("hoist", **{'"53.15 s"': f'"{pause} s"'})
    peak = replay(faster, cycling(faster, 30_000, load=1.3, rate=5, torque=True)).tracker.peak
    assert PARTS[peak.argmax()] == found.limited_by
    assert peak.max() == pytest.approx(1, abs=0.01)


def test_a_light_duty_is_limited_by_its_pauses_and_a_steady_one_has_no_cycles(
    gantry, cycling, steady
):
    def pace_of(recording):
        tracker = replay(gantry, recording).tracker
        return pace(tracker.model, tracker.outlook.duty, tracker.outlook.cycles)

    light = pace_of(cycling(gantry, 300))
    assert (light.limited_by, light.most) == ("pauses", pytest.approx(120, rel=0.01))
    assert pace_of(steady(300, 30)) is None
