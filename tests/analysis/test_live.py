from dataclasses import replace

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.analysis.live import design_overlay, whole_cycles
from commission.analysis.recording import Recording
from commission.cli.simulation import rig_for

SHORT = (('run = "26 s"', 'run = "2 s"'), ('pause = "30 s"', 'pause = "1.5 s"'))


def first(recording, count):
    channels = ("time", "speed", "current", "torque")
    return replace(recording, **{name: getattr(recording, name)[:count] for name in channels})


def just_enough(design, recording, every=5):
    counts = range(0, len(recording.time), every)
    return next(first(recording, n) for n in counts if whole_cycles(design, first(recording, n)))


@pytest.mark.parametrize("rate", [10, 20])
@pytest.mark.parametrize("after", [0, 1.4, 2.5, 4, 5.3, 6.6])
def test_barely_one_cycle_is_enough_to_pass(example, record, rate, after):
    design = example("gantry", *SHORT)
    rig = rig_for(design, tuned=True, noise=0.005)
    recording = just_enough(design, record(rig, 30, rate, after=after))
    result = compare(design, recording)
    assert np.ptp(recording.time) < 2 * design.figures.cycle_time
    assert (result.verdict, result.findings) == ("pass", ())
    assert result.figures["start_time_s"].measured == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize("after", [0, 3, 11, 15])
def test_factory_ramps_fail_and_are_named(example, record, after):
    design = example("gantry", *SHORT)
    recording = just_enough(design, record(rig_for(design, noise=0.005), 50, 10, after=after))
    result = compare(design, recording)
    assert result.verdict == "fail"
    assert [finding.code for finding in result.findings] == ["ramp_differs"]


def test_whole_cycles_are_counted(trace):
    design, recording = trace("travel-1")
    assert whole_cycles(design, recording) == 4
    assert whole_cycles(design, first(recording, 400)) == 0


@pytest.mark.parametrize("name", ["travel-1", "hoist-1", "rotary-1"])
def test_the_overlay_lies_on_a_machine_that_moves_as_designed(trace, name):
    design, recording = trace(name)
    overlay = design_overlay(design, recording)
    assert np.array_equal(overlay.time, recording.time)
    assert np.abs(overlay.speed - recording.speed).max() < 0.06 * design.figures.motor_speed
    assert overlay.current.max() == pytest.approx(design.figures.current_peak, rel=0.01)


@pytest.mark.parametrize("count", [0, 1, 50])
def test_nothing_is_overlaid_at_rest(example, count):
    recording = Recording(np.arange(count) / 10, np.zeros(count), np.zeros(count))
    assert design_overlay(example("gantry"), recording) is None
    assert whole_cycles(example("gantry"), recording) == 0
    assert compare(example("gantry"), recording).verdict == "unknown"
