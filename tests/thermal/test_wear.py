import numpy as np
import pytest

from commission.thermal.wear import WARNS_AT, trend_of

HOURS = np.arange(24 * 90.0)


def warns(hours, values):
    trend = trend_of(3600 * hours, values)
    return trend.certain and abs(trend.change) > WARNS_AT


def scatter(seed, share=0.1):
    return 1 + share * np.random.default_rng(seed).standard_normal(len(HOURS))


def test_a_slow_rise_is_found_through_the_scatter():
    trend = trend_of(3600 * HOURS, 20 * (1 + 0.3 * HOURS / HOURS[-1]) * scatter(1))
    assert trend.certain
    assert trend.change == pytest.approx(0.25, abs=0.04)


def test_a_late_and_fast_rise_is_found():
    assert warns(HOURS, 20 * np.where(HOURS > 24 * 85, 1.3, 1) * scatter(2))


def test_scatter_and_odd_loads_are_no_trend():
    for seed in range(30):
        values = 20 * scatter(seed)
        values[seed::37] *= 3
        for hours in (60, 200, 1000, len(HOURS)):
            assert not warns(HOURS[:hours], values[:hours])


def test_one_day_is_too_short_to_tell():
    assert trend_of(3600 * HOURS[:24], 20 + HOURS[:24]).change is None
    assert trend_of(HOURS[:0], HOURS[:0]).change is None
