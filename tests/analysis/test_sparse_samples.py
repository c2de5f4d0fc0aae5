"""A link that stalls gives samples in bursts, so the usual step says little about one ramp."""

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.analysis.signal import Signal

STEPS = {
    "two a second": lambda draw: np.full(500, 0.5),
    "two a second on average": lambda draw: 0.02 + draw.exponential(0.5, 500),
    "bursts": lambda draw: np.where(draw.random(500) < 0.3, draw.uniform(0.7, 2.3, 500), 0.1),
}


@pytest.mark.parametrize("steps", STEPS)
def test_sparse_samples_give_no_ramp_time_and_no_ramp_finding(example, steps):
    design = example("demo/turntable")
    trace, cycle = design.trace(0.01), design.figures.cycle_time
    for seed in range(25):
        draw = np.random.default_rng(seed)
        time = draw.uniform(0, cycle) + np.cumsum(STEPS[steps](draw))
        time = time[time < time[0] + 22]
        speed, current = (
            np.interp(time % cycle, trace.time, v) for v in (trace.speed, trace.current)
        )
        result = compare(design, Recording(time, speed, current))
        codes = {finding.code for finding in result.findings}
        assert not codes & {"start_limited", "stop_limited", "ramp_differs", "speed_differs"}
        assert result.figures["start_time_s"].verdict in ("unknown", "pass")
        if steps == "two a second":
            assert result.figures["start_time_s"].verdict == "unknown"


@pytest.mark.parametrize("late", [0.1, 0.2, 0.3, 0.4])
def test_readings_that_are_renewed_twice_a_second_give_no_false_move(example, late):
    design = example("demo/turntable")
    trace, time = design.trace(0.01), np.arange(300) / 10
    renewed = (np.arange(300) // 5 / 2 + late) % design.figures.cycle_time
    speed, current = (np.interp(renewed, trace.time, v) for v in (trace.speed, trace.current))
    result = compare(design, Recording(time, speed, current))
    assert result.findings == ()
    assert result.figures["start_time_s"].verdict == "unknown"


def test_the_widest_step_counts_those_that_reach_into_a_span():
    signal = Signal(np.array([0.0, 1, 4, 5, 7, 8]), np.zeros(6))
    widest = signal.widest_step(np.array([0.2, 3.5, 7.5]), np.array([0.8, 4.5, 4.5]))
    assert widest.tolist() == [1, 3, 2]


@pytest.mark.parametrize("seed", range(12))
def test_runs_alone_do_not_turn_a_hoists_weight_into_friction(example, seed):
    design, draw = example("demo/lift"), np.random.default_rng(seed)
    trace, cycle = design.trace(0.01), design.figures.cycle_time
    time = np.arange(draw.uniform(0, 1), 3 * cycle, 0.42)
    speed, current = (
        np.interp(time % cycle, trace.time, v) * draw.normal(1, 0.003, len(time))
        for v in (trace.speed, trace.current)
    )
    result = compare(design, Recording(time, speed, current))
    weight = result.as_built["weight_torque_nm"]
    assert weight.measured == pytest.approx(weight.designed, rel=0.1)
    assert result.findings == ()


@pytest.mark.parametrize(("with_torque", "allowed"), [(True, 0.03), (False, 0.07)])
def test_ten_samples_on_a_stop_do_not_hide_its_braking_power(example, with_torque, allowed):
    design = example("demo/turntable")
    trace, cycle = design.trace(0.005), design.figures.cycle_time
    step, peaks = design.settings.stop_time / 10, []
    for late in np.linspace(0, step, 8, endpoint=False):
        time = np.arange(late, 3 * cycle, step)
        speed, torque, current = (np.interp(time % cycle, trace.time, v) for v in trace[1:4])
        result = compare(design, Recording(time, speed, current, torque if with_torque else None))
        peaks.append(result.figures["braking_power_peak_w"].measured)
    assert np.mean(peaks) == pytest.approx(design.figures.braking_power_peak, rel=allowed)
