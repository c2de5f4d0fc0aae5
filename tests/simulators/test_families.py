"""What every family does alike."""

import dataclasses

import pytest

from simulators import (
    G120,
    DriveTrain,
    Ecs,
    Lenze9300,
    Motor,
    Move,
    Moviaxis,
    Movidrive,
    PlainConverter,
    Resistor,
    Rig,
    Rotary,
    Trip,
    examples,
)
from simulators.units import RPM

FAMILIES = [G120, Movidrive, Moviaxis, Lenze9300, Ecs, PlainConverter]
SERVO = Motor(
    rated_speed_rpm=3000, rated_torque=10, rated_current=8, inertia=0.002, synchronous=True
)


def table(family=G120, friction=1.0, move=None, **options):
    train = DriveTrain(
        Rotary(inertia=0.01, friction_torque=friction), SERVO, resistor=Resistor(500, 10_000)
    )
    return Rig(train, [move or Move(2400 * RPM, 1, 1)], family=family, **options)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_ramps_asked_for_are_the_ramps_run(family):
    move = table(family, ramps=(0.4, 0.6)).run_move()
    assert move.motor_speed_rpm == pytest.approx(2400)
    assert (move.start_time_s, move.stop_time_s) == pytest.approx((0.4, 0.6), rel=0.005)


@pytest.mark.parametrize("example", [examples.gantry, examples.hoist])
@pytest.mark.parametrize("family", [family for family in FAMILIES if family is not Ecs])
def test_the_cranes_run_on_factory_settings(example, family):
    # A ramp of 0 s brakes at the current limit, which takes a stronger resistor.
    train = dataclasses.replace(example().train, resistor=Resistor(5000, 60_000))
    rig = example(family=family, train=train)
    rig.advance(600)
    assert rig.inverter.trip is None
    assert rig.truth.cycle_count >= 2


@pytest.mark.parametrize(
    ("family", "model", "current"),
    [
        (G120, "6SL3210-1PE21-4UL0", 10.2),
        (Movidrive, "MDX61B0040-5A3-4-0T", 9.5),
        (Moviaxis, "MXA81A-012-503-00", 12),
        (Lenze9300, "evs9325-es", 13),
        (Ecs, "ECSxA032", 12.7),
    ],
)
def test_a_type_number_picks_the_size(family, model, current):
    assert table(family, model=model).drive.unit.current == current
    with pytest.raises(ValueError, match="has the type 'ACS880'"):
        table(family, model="ACS880")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_swapped_unit_has_factory_settings(family):
    rig, spare = table(family, ramps=(0.4, 0.6)), table(family, model=family.UNITS[-1].model)
    rig.advance(1.5)
    rig.swap_unit(family.UNITS[-1].model)
    assert rig.drive.memory.ram == spare.drive.memory.ram
    assert rig.run_move().start_time_s == pytest.approx(spare.run_move().start_time_s, rel=0.01)


def endless(family, torque, model, **options):
    move = Move(3000 * RPM, 1e6, 0)
    return table(family, torque, move, model=model, ramps=(20, 20), **options)


def test_a_motor_at_rated_load_settles_at_its_limit():
    rig = endless(Movidrive, 10, "MDX61B0075")
    rig.advance(6 * rig.inverter.heat.motor_time_constant)
    assert rig.inverter.heat.motor == pytest.approx(1, abs=0.01)
    assert rig.inverter.trip is None


def test_an_overloaded_motor_trips():
    rig = endless(Movidrive, 15, "MDX61B0075")
    rig.run_until(lambda: rig.inverter.trip)
    assert (rig.inverter.trip, rig.drive.get("P080")) == (Trip.MOTOR_HOT, 84)


def test_a_converter_carries_its_overload_for_a_minute():
    rig = endless(Movidrive, 1.45 * 9.5 * 10 / 8, "MDX61B0040")
    rig.run_until(lambda: rig.inverter.trip)
    assert rig.inverter.trip is Trip.OVERLOAD
    assert 60 < rig.truth.time < 70


def test_an_overloaded_resistor_trips():
    train = dataclasses.replace(examples.HOIST, resistor=Resistor(1200, 24_000, 27))
    rig = examples.hoist(train=train)
    rig.run_until(lambda: rig.inverter.trip, limit=1000)
    assert rig.inverter.trip is Trip.RESISTOR_HOT


@pytest.mark.parametrize(("limit", "trip"), [(19.05, None), (22, Trip.OVERLOAD)])
def test_a_higher_current_limit_lowers_the_continuous_rating_of_an_ecs(limit, trip):
    rig = endless(Ecs, 0.8 * 12.7 * 10 / 8, "ECSES032", parameters={"C0022": limit})
    rig.advance(200)
    assert rig.inverter.trip is trip
