"""Reduces each kind of machine to its load."""

import math
from dataclasses import replace
from functools import singledispatch

from commission.axis import machines
from commission.axis.units import GRAVITY
from commission.sizing.check import Detail
from commission.sizing.load import ByPayload, Load


def load_of(machine: machines.BaseMachine, motors: int) -> Load:
    return _at_its_own_shaft(machine, motors).behind(machine.ratio)


@singledispatch
def _at_its_own_shaft(machine: machines.BaseMachine, motors: int) -> Load:
    raise TypeError(f"no load is known for {type(machine).__name__}")


def _on_a_slope(
    machine: machines.Rolling | machines.Sliding, radius: float, mass: ByPayload, resistance: float
) -> Load:
    """`resistance` is in N/kg on the level."""
    force = mass.times(resistance * math.cos(machine.incline))
    payload = machine.payload
    if isinstance(machine, machines.Sliding):
        payload += machine.loading * machine.length
    return Load(
        lever=radius,
        payload=payload,
        inertia=mass.times(radius**2).plus(machine.turning_inertia),
        friction=force.times(radius),
        weight=mass.times(GRAVITY * math.sin(machine.incline) * radius),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
        details=(
            Detail("specific_resistance", "Specific resistance", resistance / GRAVITY, ""),
            Detail("resistance_n", "Resistance to motion", force.at(payload), "N"),
        ),
    )


def _rolling(machine: machines.Rolling, diameter: float, mass: ByPayload) -> Load:
    resistance = machine.resistance
    if resistance is None:
        arm = machine.journal_diameter / 2 * machine.bearing_friction + machine.rolling_lever_arm
        resistance = GRAVITY * (2 * arm / diameter + machine.flange_friction)
    return _on_a_slope(machine, diameter / 2, mass, resistance)


def _sliding(machine: machines.Sliding, diameter: float, on_the_bed: float) -> Load:
    resistance = GRAVITY * machine.friction if machine.resistance is None else machine.resistance
    load = _on_a_slope(machine, diameter / 2, ByPayload(machine.mass + on_the_bed, 1), resistance)
    return replace(load, friction=load.friction.plus(machine.friction_force * load.lever))


@_at_its_own_shaft.register
def _travel(machine: machines.Travel, motors: int) -> Load:
    load = _rolling(machine, machine.wheel_diameter, ByPayload(machine.mass, 1))
    wind = machine.wind_area * machine.wind_pressure
    return replace(load, wind=wind * load.lever) if wind else load


def carrying_rollers(machine: machines.RollerTable) -> int:
    """Only every second roller is trusted to bear the stock."""
    return math.floor(machine.stock_length / (2 * machine.roller_pitch) + 1e-9)


@_at_its_own_shaft.register
def _roller_table(machine: machines.RollerTable, motors: int) -> Load:
    """Every motor is sized for a roller that bears its full share."""
    share = motors / carrying_rollers(machine)
    load = _rolling(machine, machine.roller_diameter, ByPayload(machine.mass, 1).times(share))
    inertia = load.inertia.plus((motors - 1) * machine.turning_inertia)
    roller_mass = sum(body.own_mass * body.count for body in machine.body)
    details = (
        Detail("roller_mass_kg", "Mass of a roller", roller_mass or None, "kg"),
        Detail("carrying_rollers", "Rollers that bear the stock", carrying_rollers(machine), ""),
    )
    return replace(load, inertia=inertia, details=load.details + details)


@_at_its_own_shaft.register
def _roller_conveyor(machine: machines.RollerConveyor, motors: int) -> Load:
    load = _rolling(machine, machine.roller_diameter, ByPayload(machine.mass, 1))
    rollers = machine.rollers * machine.roller_mass * load.lever**2 / 2
    efficiency = machine.efficiency * machine.wrap_efficiency**machine.rollers
    return replace(
        load,
        inertia=load.inertia.plus(rollers),
        efficiency=efficiency,
        reverse_efficiency=efficiency,
    )


@_at_its_own_shaft.register
def _belt(machine: machines.Belt, motors: int) -> Load:
    """The return strand hangs free: it counts for inertia alone."""
    strand = machine.belt_mass * machine.length
    load = _sliding(machine, machine.drum_diameter, strand)
    return replace(load, inertia=load.inertia.plus(strand * load.lever**2))


@_at_its_own_shaft.register
def _chain_conveyor(machine: machines.ChainConveyor, motors: int) -> Load:
    """Both strands slide on rails, and on a slope they balance."""
    chains = 2 * machine.chains * machine.chain_mass * machine.length
    load = _sliding(machine, machine.sprocket_diameter, chains)
    return replace(
        load,
        inertia=load.inertia.plus(machine.towed_mass * load.lever**2),
        weight=load.weight.plus((machine.towed_mass - chains) * load.weight.per_kg),
    )


@_at_its_own_shaft.register
def _hoist(machine: machines.Hoist, motors: int) -> Load:
    lever = machine.drum_diameter / 2 / machine.reeving
    moved = ByPayload(machine.mass + machine.counterweight, 1)
    return Load(
        lever=lever,
        payload=machine.payload,
        test_load=machine.test_load,
        inertia=moved.times(lever**2).plus(machine.turning_inertia),
        weight=ByPayload(machine.mass - machine.counterweight, 1).times(GRAVITY * lever),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )


@_at_its_own_shaft.register
def _spindle(machine: machines.Spindle, motors: int) -> Load:
    lever = machine.lead / math.tau
    mass = ByPayload(machine.mass, 1)
    guideway = mass.times(GRAVITY * math.cos(machine.incline) * machine.friction)
    forward, reverse = _thread_efficiencies(machine)
    return Load(
        lever=lever,
        payload=machine.payload,
        inertia=mass.times(lever**2),
        screw_inertia=machine.turning_inertia,
        friction=guideway.plus(machine.friction_force).times(lever),
        weight=mass.times(GRAVITY * math.sin(machine.incline) * lever),
        efficiency=forward,
        reverse_efficiency=reverse,
        details=(
            Detail("thread_efficiency", "Thread efficiency", forward, ""),
            Detail("thread_reverse_efficiency", "In reverse (0 or less self-locks)", reverse, ""),
        ),
    )


def _thread_efficiencies(machine: machines.Spindle) -> tuple[float, float]:
    """Driving and driven. Without the diameter, the limit for a small lead angle."""
    if machine.screw_diameter is None:
        return machine.efficiency, 2 - 1 / machine.efficiency
    slope = machine.lead / (math.pi * machine.screw_diameter)
    lead_angle = math.atan(slope)
    friction_angle = math.atan(slope / machine.efficiency) - lead_angle
    if machine.thread_friction is not None:
        friction_angle = math.atan(machine.thread_friction)
    forward = slope / math.tan(lead_angle + friction_angle)
    return forward, math.tan(lead_angle - friction_angle) / slope


@_at_its_own_shaft.register
def _turntable(machine: machines.Turntable, motors: int) -> Load:
    """On a ball slewing ring: M = μ/2 (4.4 M_tilt + F_axial D + 2.2 × 1.73 F_radial D)."""
    radius, ring = machine.table_diameter / 2, machine.bearing_diameter
    bearing_load = ByPayload(
        (machine.mass * GRAVITY + 2.2 * 1.73 * machine.radial_force) * ring,
        GRAVITY * (4.4 * machine.payload_radius + ring),
    )
    table = machine.mass * radius**2 / 2 + machine.turning_inertia
    return Load(
        lever=radius,
        payload=machine.payload,
        inertia=ByPayload(table, machine.payload_radius**2),
        friction=bearing_load.times(machine.bearing_friction / 2),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )


def _turning(machine: machines.Turning, weight: float = 0.0, drag: float = 0.0) -> Load:
    return Load(
        lever=1.0,
        rotary=True,
        inertia=ByPayload(machine.turning_inertia),
        friction=ByPayload(machine.friction_torque),
        weight=ByPayload(weight),
        drag=drag,
        curve=machine.curve or (),
        efficiency=machine.efficiency,
        reverse_efficiency=machine.efficiency,
    )


@_at_its_own_shaft.register
def _rotary(machine: machines.Rotary, motors: int) -> Load:
    return _turning(machine, weight=machine.weight_torque)


@_at_its_own_shaft.register
def _fan(machine: machines.Fan, motors: int) -> Load:
    if machine.rated_speed is None:
        return _turning(machine)
    hydraulic = (machine.flow or 0.0) * (machine.pressure or 0.0)
    power = machine.rated_power or hydraulic / (machine.impeller_efficiency or 1.0)
    return _turning(machine, drag=power / machine.rated_speed**3)
