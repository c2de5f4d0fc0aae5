"""The plant against figures worked out by hand from the examples' data."""

import dataclasses
import math

import pytest

from simulators import Move, Trip, examples

GANTRY_RPM = 1 / 0.25 * 35.3 * 60 / math.tau
RAMP = 2 * 1500 / GANTRY_RPM
DESIGNED = {"p1120": RAMP, "p1121": RAMP}


def gantry_current(torque):
    no_load = 11 * math.sqrt(1 - 0.84**2)
    return 4 * math.sqrt(no_load**2 + (torque / 4 / 36) ** 2 * (11**2 - no_load**2))


@pytest.mark.parametrize("top_speed", [1400, 1500, 3000])
def test_ramps_refer_to_the_maximum_speed(top_speed):
    move = examples.gantry(parameters={"p1082": top_speed}).run_move()
    assert move.motor_speed_rpm == pytest.approx(GANTRY_RPM)
    assert move.start_time_s == pytest.approx(10 * GANTRY_RPM / top_speed, rel=0.005)
    assert move.stop_time_s == pytest.approx(10 * GANTRY_RPM / top_speed, rel=0.005)


def test_the_gantry_draws_what_its_masses_need():
    cycle = examples.gantry(parameters=DESIGNED).run_cycle()
    per_newton, rotors = 0.25 / 35.3, 4 * 0.024 * 141.2 / 2
    friction, mass_force, efficiency = 50_000 * 9.81 * 0.006, 50_000 / 2, 0.9 * 0.96
    starting = (friction + mass_force) * per_newton / efficiency + rotors
    running = friction * per_newton / efficiency
    stopping = (mass_force - friction) * per_newton * efficiency + rotors
    squares = sum(
        gantry_current(m) ** 2 * t for m, t in [(starting, 2), (running, 26), (stopping, 2)]
    )
    assert cycle.cycle_time_s == pytest.approx(60, abs=0.2)
    # The brake opens at 98 % of the flux, so the first moments take a little more current.
    assert cycle.current_peak_a == pytest.approx(gantry_current(starting), rel=0.02)
    assert cycle.current_rms_a == pytest.approx(math.sqrt(squares / 60), rel=0.01)
    assert cycle.braking_power_peak_w == pytest.approx(stopping * 141.2, rel=0.03)
    assert cycle.braking_power_mean_w == pytest.approx(stopping * 141.2 / 60, rel=0.01)


def test_losses_help_when_lowering():
    rig = examples.hoist()
    weight, efficiency = 5000 * 9.81 * 0.15 / 72.4, 0.93 * 0.94
    rig.advance(20)
    assert rig.inverter.motors.torque == pytest.approx(weight / efficiency, rel=1e-3)
    rig.run_move()
    rig.advance(53.15 + 20)
    assert rig.inverter.motors.torque == pytest.approx(weight * efficiency, rel=1e-3)
    assert rig.inverter.dc_link.resistor_power > 10_000


def test_a_current_limit_lengthens_the_start():
    move = examples.gantry(parameters={**DESIGNED, "p0640": 40}).run_move()
    assert move.start_limited
    assert move.start_time_s > 3
    assert move.current_peak_a == pytest.approx(40)


def test_torque_limits_act_in_vector_control_only():
    low = {**DESIGNED, "p1520": 100, "p0640": 90}
    assert examples.gantry(parameters=low).run_move().start_limited
    move = examples.gantry(parameters={**low, "p1300": 0}).run_move()
    assert not move.start_limited
    assert GANTRY_RPM - 15 < move.motor_speed_rpm < GANTRY_RPM - 5


def test_a_weakened_field_needs_less_magnetising_current():
    fast = examples.gantry(cycle=[Move(1.6, 20, 5)], parameters={"p1082": 2500})
    slow = examples.gantry()
    fast.advance(20)
    slow.advance(20)
    assert fast.inverter.motors.flux == pytest.approx(1450 / (1.6 * GANTRY_RPM), rel=0.01)
    assert fast.inverter.motors.current < 0.8 * slow.inverter.motors.current


def test_a_voltage_controller_left_on_keeps_the_resistor_idle():
    rig = examples.gantry(parameters={**DESIGNED, "p1240": 1})
    assert rig.run_move().stop_time_s > 4
    assert rig.inverter.heat.resistor == 0


def test_braking_with_nowhere_to_go_trips():
    train = dataclasses.replace(examples.GANTRY, resistor=None)
    rig = examples.gantry(train=train, parameters={**DESIGNED, "p1240": 0})
    rig.advance(40)
    assert rig.inverter.trip is Trip.OVERVOLTAGE
    assert rig.at_rest


def test_too_low_a_torque_limit_drops_a_hoists_load():
    rig = examples.hoist(parameters={"p1520": 50})
    rig.advance(30)
    assert rig.inverter.trip is Trip.OVERSPEED


def test_a_hoist_that_holds_its_load_is_not_at_rest():
    rig = examples.hoist(cycle=[Move(0.3, 1, 20, hold=True)])
    rig.run_move()
    rig.advance(5)
    assert rig.inverter.shaft.speed == 0
    assert not rig.at_rest
    rig.lock_out()
    assert rig.at_rest


def test_recordings_repeat_with_their_seed():
    first, again, other = (
        examples.gantry(noise=0.01, seed=seed).record(5, jitter=0.3) for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_power_cycle_loses_what_was_not_saved():
    rig = examples.gantry(parameters={"p1121": 4})
    rig.drive.set("p1120", 3)
    rig.power_cycle()
    assert (rig.drive.get("p1120"), rig.drive.get("p1121")) == (10, 4)
    assert rig.run_move().start_time_s == pytest.approx(10 * GANTRY_RPM / 1500, rel=0.005)


def test_a_move_can_run_into_the_next_and_meet_a_process_force():
    cycle = [Move(1.0, 5, 0, stops=False), Move(0.5, 5, 10, process=(0, 3000, 0))]
    rig = examples.gantry(cycle=cycle, parameters=DESIGNED)
    assert rig.run_move().motor_speed_rpm == pytest.approx(GANTRY_RPM)
    rig.advance(3)
    force = 50_000 * 9.81 * 0.006 + 3000
    assert rig.inverter.motors.torque == pytest.approx(force * 0.25 / 35.3 / (0.9 * 0.96))
    assert rig.run_cycle().cycle_time_s == pytest.approx(2 + 5 + 1 + 5 + 1 + 10, abs=0.2)


@pytest.mark.parametrize("ramp", [2, 200])
def test_torque_on_a_ramp_does_not_depend_on_the_length_of_a_step(ramp):
    rig = examples.gantry(ramps=(ramp, ramp))
    rig.advance(2)
    force = 50_000 * (9.81 * 0.006 + 1 / ramp)
    torque = force * 0.25 / 35.3 / (0.9 * 0.96) + 0.096 * 141.2 / ramp
    for seconds in (0.01, 0.0001, 0.004, 0.01):
        rig.advance(seconds)
        assert rig.inverter.motors.torque == pytest.approx(torque, rel=1e-3)
