"""An axis file as a simulated rig: its drive, its parts and its cycle."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import simulators
from commission.axis.gearbox import WORMS, Gearbox
from commission.axis.model import Axis
from commission.axis.motor import Motor
from commission.axis.moves import Move
from commission.axis.parts import Converter, Resistor
from commission.axis.ratings import find_model
from commission.cli.simulation.machines import machine_for
from commission.errors import InputError
from commission.importers.catalogue import built_in_catalogue
from commission.importers.validation import did_you_mean
from commission.sizing.design import Design
from simulators import Rig
from simulators.units import RPM

FAMILIES: dict[str, type[simulators.Drive]] = {
    "siemens-g120": simulators.G120,
    "sew-movidrive-b": simulators.Movidrive,
    "sew-moviaxis": simulators.Moviaxis,
    "lenze-9300": simulators.Lenze9300,
    "lenze-ecs": simulators.Ecs,
    "plain": simulators.PlainConverter,
}
_PEAK_OVER_CONTINUOUS = 20
"""Of a resistor whose file gives only one of the two."""


def rig_for(
    axis: Axis | Design,
    profile: str | None = None,
    *,
    heavier: float = 1.0,
    drag: float = 1.0,
    extra_friction: float = 0.0,
    tuned: bool = False,
    **options: Any,
) -> Rig:
    """The axis as it might have been built, on a drive with its factory ramps.

    `heavier` multiplies what is moved, and `drag` the friction coefficients. `extra_friction` is
    in Nm at the motor shaft. A `tuned` drive has the designed ramps. `options` are those of `Rig`.
    An axis that leaves parts to a catalogue has to be given as its design.
    """
    if isinstance(axis, Design):
        axis = _with_its_parts(axis)
    family = _family(profile or (axis.connection.profile if axis.connection else "siemens-g120"))
    gearbox = _gearbox(axis.gearbox) if axis.gearbox else simulators.Gearbox()
    attached = sum(part.inertia for part in (axis.gearbox, axis.brake) if part)
    machine = machine_for(axis.machine, heavier, drag)
    friction = machine.friction_torque + extra_friction * gearbox.ratio * machine.ratio
    train = simulators.DriveTrain(
        dataclasses.replace(machine, friction_torque=friction),
        _motor(axis.motor, attached),
        gearbox,
        _resistor(axis.resistor) if axis.resistor else None,
        axis.brake.torque if axis.brake else None,
    )
    model = axis.converter.model if axis.converter else None
    options.setdefault("model", model if model and family.size_in(model) else None)
    if tuned:
        options.setdefault("ramps", _designed_ramps(axis.moves))
    cycle = [part for move in axis.moves for part in _moves(move, heavier)]
    try:
        return Rig(train, cycle, family=family, **options)
    except ValueError as error:
        raise InputError(f"{axis.name}: {error}.") from error


def can_carry(profile: str, axis: Axis) -> bool:
    """Whether the family has a size for the motors' rated current."""
    current = axis.motor.count * (axis.motor.rated_current or 0)
    return any(unit.current >= current for unit in _family(profile).UNITS)


def _family(profile: str) -> type[simulators.Drive]:
    if profile.lower() not in FAMILIES:
        raise InputError(
            f'There is no simulator for "{profile}"; {did_you_mean(profile, FAMILIES)}'
        )
    return FAMILIES[profile.lower()]


def _with_its_parts(design: Design) -> Axis:
    converter, bank = design.parts.converter, design.parts.resistor
    ratings = ("continuous_power", "peak_power", "resistance")
    parts = {
        "motor": design.parts.motor,
        "gearbox": design.parts.gearbox,
        "converter": converter and Converter.model_construct(model=converter.model),
        "resistor": bank and Resistor.model_construct(**{k: getattr(bank, k) for k in ratings}),
    }
    return design.axis.model_copy(update=parts)


def _gearbox(gearbox: Gearbox) -> simulators.Gearbox:
    reverse = 2 - 1 / gearbox.efficiency if gearbox.kind in WORMS else None
    return simulators.Gearbox(gearbox.ratio, gearbox.efficiency, reverse)


def _motor(motor: Motor, attached_inertia: float) -> simulators.Motor:
    if motor.rated_current is None:
        raise InputError("motor.rated_current: missing; a motor cannot be simulated without it.")
    peak = motor.peak_torque / motor.rated_torque if motor.peak_torque else 0.0
    given = {
        "power_factor": motor.power_factor,
        "efficiency": motor.efficiency,
        "breakdown_ratio": motor.breakdown_ratio or max(peak, simulators.Motor.breakdown_ratio),
    }
    return simulators.Motor(
        count=motor.count,
        synchronous=motor.kind == "synchronous",
        rated_speed_rpm=motor.delta_factor * motor.rated_speed / RPM,
        rated_torque=motor.rated_torque,
        rated_current=motor.delta_factor * motor.rated_current,
        no_load_current=motor.delta_factor * (motor.no_load_current or 0.0),
        # A shaft with no inertia at all cannot be stepped.
        inertia=motor.inertia + motor.extra_inertia + attached_inertia or 1e-6,
        forced_cooling=motor.cooling == "forced",
        **{name: value for name, value in given.items() if value is not None},
    )


def _resistor(resistor: Resistor) -> simulators.Resistor:
    row = find_model(built_in_catalogue().resistors, resistor.model or "")
    continuous = resistor.continuous_power or (row and row.continuous_power)
    peak = resistor.peak_power or (row and (row.peak_power or row.power_6))
    ohms = resistor.resistance or (row and row.resistance)
    if not continuous:
        raise InputError("resistor.continuous_power: missing; it cannot be simulated without it.")
    count = resistor.series * resistor.parallel
    return simulators.Resistor(
        count * continuous,
        count * (peak or _PEAK_OVER_CONTINUOUS * continuous),
        ohms * resistor.series / resistor.parallel if ohms else None,
    )


def _moves(move: Move, heavier: float) -> list[simulators.Move]:
    payload = None if move.payload is None else heavier * move.payload
    whole = simulators.Move(
        move.speed, move.run, move.pause, payload, move.hold, move.stops, move.process
    )
    if not move.creep:
        return [whole]
    creeping = dataclasses.replace(
        whole, speed=move.creep_speed, run=move.creep, process=(move.process[-1],) * 3
    )
    return [dataclasses.replace(whole, stops=False), creeping]


def _designed_ramps(moves: Sequence[Move]) -> tuple[float, float]:
    """The gentlest of the cycle, as times for its top speed."""
    top = max(abs(move.speed) for move in moves)
    return (
        max((m.first_start or m.accelerate) * top / abs(m.speed) for m in moves),
        max((m.last_stop or m.decelerate) * top / abs(m.speed) for m in moves),
    )
