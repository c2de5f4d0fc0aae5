"""Awkward recordings and machines, from the simulator."""

import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.coverage import coverage, outcome_of
from benchmarks.machines import FAULTS, case
from commission.analysis.compare import compare
from commission.analysis.recording import Smoothing
from commission.cli.simulation import rig_for
from commission.service.checking import as_built_design, size_as_built

GANTRY = (('run = "26 s"', 'run = "4 s"'), ('pause = "30 s"', 'pause = "5 s"'))
HOIST = (('distance = "8 m"', 'distance = "2 m"'), ('pause = "53.15 s"', 'pause = "15 s"'))


def codes(result):
    return [finding.code for finding in result.findings]


def rows(recording, which):
    names = ("time", "speed", "current", "torque")
    channels = {name: getattr(recording, name) for name in names}
    return replace(recording, **{n: v[which] for n, v in channels.items() if v is not None})


@pytest.fixture(scope="module")
def gantry(example):
    return example("gantry", *GANTRY)


@pytest.fixture(scope="module")
def hoist(example):
    return example("hoist", *HOIST)


def tuned(design, **options):
    return rig_for(design, tuned=True, noise=0.005, **options)


def test_seeded_machines_are_covered_and_healthy_ones_get_no_cause():
    found = [outcome_of(case(seed, None)) for seed in range(12)]
    assert [one.codes for one in found] == [()] * 12
    assert coverage(pair for one in found for pair in one.errors.values()) >= 0.9


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_named(fault):
    machine = case(1, fault)
    if fault == "current limit":
        limit = machine.truth["current_peak_a"]
        machine = replace(machine, recording=replace(machine.recording, current_limit=limit))
    assert FAULTS[fault] in outcome_of(machine).codes


@pytest.mark.parametrize("torque", [True, False])
def test_irregular_duty_gets_rms_start_and_fit(gantry, record, torque):
    rig, draw = tuned(gantry, heavier=1.4), random.Random(1)
    move = rig.plc.cycle[0]
    rig.plc.cycle[:] = [
        replace(
            move,
            speed=draw.choice([-1, -0.4, 0.6, 1]) * move.speed,
            run=draw.uniform(1, 9),
            pause=draw.uniform(2, 15),
        )
        for _ in range(20)
    ]
    result = compare(gantry, record(rig, 200, 10, torque=torque))
    heat = sum(move.current_squared_a2s for move in rig.truth.moves)
    assert result.figures["cycle_time_s"].verdict == "unknown"
    assert result.figures["current_rms_a"].measured == pytest.approx((heat / 200) ** 0.5, rel=0.04)
    assert result.figures["start_time_s"].measured == pytest.approx(2, rel=0.03)
    assert result.as_built["inertia_kgm2"].measured == pytest.approx(rig.shaft().inertia, rel=0.05)
    assert set(codes(result)) - {"friction_high"} == {"inertia_high"}


def test_payloads_that_the_design_does_not_mention_give_the_heaviest(gantry, record):
    rig = tuned(gantry)
    there = rig.plc.cycle[0]
    rig.plc.cycle[:] = [there, replace(there, speed=-there.speed, payload=0.0)]
    result = compare(gantry, record(rig, 80))
    assert result.machine_terms["inertia"].measured == pytest.approx(50, rel=0.04)
    assert codes(result) == []
    assert any("different loads" in note for note in result.notes)


def test_the_way_back_counts_as_another_designed_cycle(gantry, record):
    rig = tuned(gantry)
    rig.plc.cycle.append(replace(rig.plc.cycle[0], speed=-rig.plc.cycle[0].speed))
    result = compare(gantry, record(rig, 70))
    assert result.figures["cycle_time_s"].measured == pytest.approx(13, rel=0.02)
    assert (result.verdict, result.as_built["weight_torque_nm"].verdict) == ("pass", "pass")


def test_one_direction_cannot_tell_friction_from_weight(gantry, record):
    result = compare(gantry, record(tuned(gantry, drag=2), 40))
    assert result.as_built["weight_torque_nm"].measured is None
    assert "would look the same" in result.findings[0].evidence


@pytest.mark.parametrize(
    "extra",
    ['creep_speed = "12 m/min"\ncreep = "2 s"', 'force = "4 kN"', "hold = true"],
)
def test_a_richer_cycle_that_is_run_as_designed_gets_no_cause(example, record, extra):
    design = example("gantry", *GANTRY, ('decelerate = "2 s"', f'decelerate = "2 s"\n{extra}'))
    result = compare(design, record(tuned(design), 50))
    assert (result.verdict, codes(result)) == ("pass", [])


def test_lighter_is_a_difference_and_no_danger(gantry, record):
    result = compare(gantry, record(tuned(gantry, heavier=0.6), 40))
    assert (result.verdict, codes(result)) == ("warn", ["inertia_low", "friction_low"])


def test_the_axis_file_sets_the_tolerances(example, gantry, record):
    recording = record(tuned(gantry, heavier=1.1), 40)
    strict = example("gantry", *GANTRY, ("[gearbox]", "[tolerances]\ninertia = 0.05\n[gearbox]"))
    assert codes(compare(gantry, recording)) == []
    assert codes(compare(strict, recording)) == ["inertia_high"]


def test_a_time_may_be_off_by_one_parameter_step(gantry, record):
    recording = record(rig_for(gantry, ramps=(2.4, 2.4)), 40)
    assert codes(compare(gantry, recording)) == ["ramp_differs"]
    assert codes(compare(gantry, replace(recording, ramp_step=0.5))) == []


def test_smoothing_that_is_not_declared_is_found(gantry, record):
    rig = tuned(gantry)
    recording = replace(record(rig, 45, torque=False), smoothing=Smoothing())
    result = compare(gantry, recording)
    rms = result.figures["current_rms_a"].measured
    assert rms == pytest.approx(rig.truth.cycle.current_rms_a, rel=0.01)
    assert "smoothed by about 0.3 s" in result.notes[0]


def test_smoothing_that_is_declared_but_absent_is_ignored(trace):
    design, recording = trace("travel-1")
    result = compare(design, replace(recording, smoothing=Smoothing(0.1, 0.3, 0.1)))
    assert result.figures == compare(design, recording).figures


def test_a_clipped_current_is_unknown(trace):
    design, recording = trace("travel-2")
    result = compare(design, replace(recording, current=np.minimum(recording.current, 6)))
    for key in ("current_rms_a", "current_peak_a"):
        assert (result.figures[key].measured, result.figures[key].verdict) == (None, "unknown")
        assert "clipped" in result.figures[key].advice
    assert result.figures["start_time_s"].verdict == "pass"


def test_a_slow_recording_has_no_ramp_times_but_an_rms_current(trace):
    design, recording = trace("travel-1")
    result = compare(design, rows(recording, slice(None, None, 20)))
    assert "too slow" in result.figures["start_time_s"].advice
    assert result.figures["current_rms_a"].measured == pytest.approx(3.77, rel=0.1)
    assert (result.verdict, codes(result)) == ("unknown", [])


def test_a_recording_without_a_stop_tells_no_braking(trace):
    design, recording = trace("travel-1")
    result = compare(design, rows(recording, recording.time < 9))
    told = {key for key, quantity in result.figures.items() if quantity.measured is not None}
    assert told == {"current_peak_a", "start_time_s", "motor_speed_rpm"}
    assert (result.verdict, codes(result)) == ("unknown", [])


def test_wild_samples_are_left_out(trace):
    design, recording = trace("travel-1")
    speed, current = recording.speed.copy(), recording.current.copy()
    speed[[150, 260]], current[400] = (0, 3431), 655.35
    result = compare(design, replace(recording, speed=speed, current=current))
    assert (result.verdict, len(result.notes)) == ("pass", 2)


def test_a_torque_that_is_none_is_left_out(trace):
    design, recording = trace("travel-1")
    result = compare(design, replace(recording, torque=recording.time / 10))
    assert not result.machine.from_torque
    assert codes(result) == []


def test_one_motors_torque_is_taken_for_each(gantry, record):
    recording = record(tuned(gantry), 40)
    result = compare(gantry, replace(recording, torque=recording.torque / 4))
    assert (result.verdict, codes(result)) == ("pass", [])


def test_the_machine_as_built_is_sized_like_one_designed_so(example, gantry, record):
    result = compare(gantry, record(tuned(gantry, heavier=1.3), 40))
    built = as_built_design(gantry, result)
    truth = example("gantry", *GANTRY, ('"25 t"', '"32.5 t"'))
    assert built.settings.torque_limit == pytest.approx(truth.settings.torque_limit, rel=0.02)
    assert built.figures.current_rms == pytest.approx(truth.figures.current_rms, rel=0.02)
    margins = {pair.built.id: pair for pair in size_as_built(gantry, result).margins}
    assert margins
    assert all(pair.built.margin < pair.designed.margin for pair in margins.values())


def test_a_trial_with_less_load_never_lowers_a_hoists_limits(hoist, record):
    result = compare(hoist, record(tuned(hoist, heavier=0.75), 110))
    assert codes(result) == ["weight_low"]
    assert as_built_design(hoist, result).settings.torque_limit >= hoist.settings.torque_limit


def test_one_limit_that_holds_both_ramps_is_no_wrong_ramp(example, record):
    design = example("gantry", *GANTRY, ('celerate = "2 s"', 'celerate = "1.5 s"'))
    result = compare(design, record(tuned(design, parameters={"p0640": 38}), 45))
    assert sorted(codes(result)) == ["start_limited", "stop_limited"]


@pytest.mark.parametrize("torque", [True, False])
def test_each_ramp_is_held_against_the_drives_own_torque_limits(gantry, record, torque):
    limits = (0.7 * gantry.figures.torque_peak, 0.35 * gantry.figures.torque_peak)
    rig = tuned(gantry, parameters={"p1520": limits[0], "p1521": -limits[1]})
    from_a_file = record(rig, 50, torque=torque)
    (unsure,) = compare(gantry, from_a_file).findings
    assert "would look the same" in unsure.evidence
    live = compare(gantry, replace(from_a_file, current_limit=90, torque_limits=limits))
    assert sorted(codes(live)) == ["start_limited", "stop_limited"]
    assert all("Nm limit" in finding.evidence for finding in live.findings)


@pytest.mark.parametrize("torque", [True, False])
def test_a_slow_ramp_below_the_drives_torque_limits_is_the_ramp(gantry, record, torque):
    limits = (0.8 * gantry.figures.torque_peak,) * 2
    recording = record(tuned(gantry, ramps=(3.5, 2.5)), 50, torque=torque)
    (finding,) = compare(
        gantry, replace(recording, current_limit=90, torque_limits=limits)
    ).findings
    assert finding.code == "ramp_differs"
    assert "The speed follows the ramp" in finding.evidence


def test_a_hoist_that_is_slow_only_upwards_is_limited(hoist, record):
    limit = 0.94 * hoist.figures.current_peak
    result = compare(hoist, record(tuned(hoist, parameters={"p0640": limit}), 110))
    assert codes(result) == ["start_limited"]


def test_a_hoist_that_cannot_lift_at_all_fails(hoist, record):
    limit = 0.9 * hoist.figures.current_peak
    result = compare(hoist, record(tuned(hoist, parameters={"p0640": limit}), 160))
    assert (result.verdict, codes(result)) == ("fail", ["start_limited"])
    assert "never starts" in result.findings[0].evidence


@pytest.mark.parametrize(("heavier", "causes"), [(1, []), (1.25, ["weight_high"])])
def test_the_torques_sign_tells_weight_from_friction_without_ramps(
    example, record, heavier, causes
):
    design = example("spindle")
    assert codes(compare(design, record(tuned(design, heavier=heavier), 45, 10))) == causes


def test_a_coarse_current_invents_no_cause(example, record):
    design = example("spindle")
    recording = record(rig_for(design, "lenze-ecs", tuned=True), 25, 36, torque=False)
    assert codes(compare(design, recording)) == []
