"""Reduces each kind of machine to its load."""

import math
from functools import singledispatch

from commission.axis.machines import BaseMachine, Hoist, Rotary, Spindle, Travel
from commission.axis.units import GRAVITY
from commission.sizing.check import Detail
from commission.sizing.load import ByPayload, Load


def load_of(machine: BaseMachine) -> Load:
    return _at_its_own_shaft(machine).behind(machine.ratio)


@singledispatch
def _at_its_own_shaft(machine: BaseMachine) -> Load:
    raise TypeError(f"no load is known for {type(machine).__name__}")


@_at_its_own_shaft.register
def _travel(machine: Travel) -> Load:
    radius = machine.wheel_diameter / 2
    resistance = machine.resistance
    if resistance is None:
        arm = machine.journal_diameter / 2 * machine.bearing_friction + machine.rolling_lever_arm
        resistance = GRAVITY * (arm / radius + machine.flange_friction)
    mass = ByPayload(machine.mass, 1)
    force = mass.times(resistance * math.cos(machine.incline))
    return Load(
        lever=radius,
        payload=machine.payload,
        inertia=mass.times(radius**2).plus(machine.inertia),
        friction=force.times(radius),
        weight=mass.times(GRAVITY * math.sin(machine.incline) * radius),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )


@_at_its_own_shaft.register
def _hoist(machine: Hoist) -> Load:
    lever = machine.drum_diameter / 2 / machine.reeving
    moved = ByPayload(machine.mass + machine.counterweight, 1)
    return Load(
        lever=lever,
        payload=machine.payload,
        test_load=machine.test_load,
        inertia=moved.times(lever**2).plus(machine.inertia),
        weight=ByPayload(machine.mass - machine.counterweight, 1).times(GRAVITY * lever),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )


@_at_its_own_shaft.register
def _spindle(machine: Spindle) -> Load:
    lever = machine.lead / math.tau
    mass = ByPayload(machine.mass, 1)
    guideway = mass.times(GRAVITY * math.cos(machine.incline) * machine.friction)
    forward, reverse = _thread_efficiencies(machine)
    return Load(
        lever=lever,
        payload=machine.payload,
        inertia=mass.times(lever**2),
        screw_inertia=machine.inertia,
        friction=guideway.plus(machine.friction_force).times(lever),
        weight=mass.times(GRAVITY * math.sin(machine.incline) * lever),
        efficiency=forward,
        reverse_efficiency=reverse,
        details=(
            Detail("thread_efficiency", "Thread efficiency", forward, ""),
            Detail("thread_reverse_efficiency", "Reverse (0 or less self-locks)", reverse, ""),
        ),
    )


def _thread_efficiencies(machine: Spindle) -> tuple[float, float]:
    """Driving and driven. Without the diameter, the limit for a small lead angle."""
    if machine.screw_diameter is None:
        return machine.efficiency, 2 - 1 / machine.efficiency
    slope = machine.lead / (math.pi * machine.screw_diameter)
    lead_angle = math.atan(slope)
    friction_angle = math.atan(slope / machine.efficiency) - lead_angle
    forward = slope / math.tan(lead_angle + friction_angle)
    return forward, math.tan(lead_angle - friction_angle) / slope


@_at_its_own_shaft.register
def _rotary(machine: Rotary) -> Load:
    return Load(
        lever=1.0,
        rotary=True,
        inertia=ByPayload(machine.inertia),
        friction=ByPayload(machine.friction_torque),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )
