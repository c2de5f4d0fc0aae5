"""A gateway's copy of the drive's values may be older than the poll that fetches it."""

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.analysis.renewal import as_renewed, renewal_of, without_repeats


def polled(design, renewal, seed, noise=0.003):
    draw, trace, cycle = np.random.default_rng(seed), design.trace(0.01), design.figures.cycle_time
    time = np.arange(0, 2.5 * cycle, 0.1)
    time += draw.uniform(0, 0.01, len(time))
    reading = ((time + draw.uniform(0, renewal)) // renewal).astype(int)
    taken = (np.arange(reading[-1] + 1) * renewal + draw.uniform(0, cycle)) % cycle
    true = (np.interp(taken, trace.time, values) for values in (trace.speed, trace.current))
    speed, current = (values * draw.normal(1, noise, len(taken)) for values in true)
    return Recording(time, speed[reading], current[reading])


@pytest.mark.parametrize("renewal", [0.12, 0.25, 0.4, 1.0])
@pytest.mark.parametrize("name", ["demo/turntable", "demo/lift"])
def test_a_healthy_machine_is_not_accused(example, name, renewal):
    design = example(name)
    for seed in range(5):
        result = compare(design, polled(design, renewal, seed))
        assert result.findings == ()
        assert result.duty.rate == pytest.approx(1 / renewal, rel=0.25)
        assert any("repeats were left out" in note for note in result.notes)
        inertia = result.as_built["inertia_kgm2"]
        if inertia.measured is not None:
            assert abs(inertia.measured - inertia.designed) <= inertia.uncertainty


@pytest.mark.parametrize("noise", [0, 0.003, 0.02])
@pytest.mark.parametrize("digits", [20, 100, 1000])
def test_coarse_or_clean_readings_are_not_taken_for_repeats(example, digits, noise):
    design, draw = example("demo/lift"), np.random.default_rng(digits)
    trace = design.trace(0.02)

    def read(values, digits):
        digit = np.abs(values).max() / digits
        return np.round(values * draw.normal(1, noise, len(values)) / digit) * digit

    time = np.arange(0, design.figures.cycle_time, 0.02)
    speed, current = (np.interp(time, trace.time, v) for v in (trace.speed, trace.current))
    assert renewal_of(time, read(speed, 3 * digits)) == 0
    assert renewal_of(time, read(current, digits), of_speed=0.0) == 0


def test_a_value_that_stays_is_kept_once_for_each_renewal():
    values = np.repeat([0.0, 0, 0, 1, 2, 2], 3)
    kept = without_repeats(np.arange(18) / 10, values, 0.3)
    assert np.flatnonzero(np.isfinite(kept)).tolist() == [0, 3, 6, 9, 12, 15]
    assert kept[::3].tolist() == [0, 0, 0, 1, 2, 2]


def test_no_reading_is_made_up_in_a_gap():
    values = np.array([5.0] * 4 + [np.nan] * 10 + [5.0] * 4)
    kept = without_repeats(np.arange(18) / 10, values, 0.2)
    assert np.isnan(kept[4:14]).all()
    assert set(kept[np.isfinite(kept)]) == {5}


def test_a_logger_that_writes_three_digits_is_not_taken_to_repeat():
    draw = np.random.default_rng(0)
    at_rest, running = draw.normal(0, 0.002, 50), draw.normal(53.3, 0.1, 1000)
    slowly_up = np.linspace(1, 9, 12)
    speed = np.array([float(f"{v:.3g}") for v in (*at_rest, *slowly_up, *running)])
    assert renewal_of(np.arange(len(speed)) / 10, speed) == 0


@pytest.mark.parametrize("period", [0.1, 1.0])
def test_a_speed_that_is_set_in_steps_keeps_its_samples(period):
    time = np.arange(0, 220, period)
    speed = 150.0 - 30 * np.abs(time // 20 - 5)
    current = np.random.default_rng(0).normal(5 + speed / 30, 0.05)
    recording = Recording(time, speed, current)
    assert as_renewed(recording) == (recording, 0, [])


def test_a_slow_gateway_is_told_by_a_current_that_repeats_too(example):
    design = example("demo/lift")
    time = np.arange(0, 220, 0.1)
    speed = 150.0 - 6 * np.abs(time // 4 - 25)
    notes = compare(design, Recording(time, speed, 5 + np.abs(speed) / 30)).notes
    assert any("only every 4 s (speed, current)" in note for note in notes)


def test_a_clock_that_is_set_forward_by_years_costs_no_memory():
    values, time = np.repeat([1.0, 2, 2, 2, 3], 3), np.arange(15) / 10
    time[6:] += 1.7e9
    kept = without_repeats(time, values, 0.3)
    assert kept[[0, 3, 12]].tolist() == [1, 2, 3]
    assert 5 <= np.isfinite(kept).sum() <= 7
