"""One `[[cycle]]` entry. Speeds and distances are the load's: m/s and m, or rad/s and rad."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, StrictBool, ValidationInfo, field_validator

from commission.axis import fields, units
from commission.axis.fields import Fault, Table, needs, one_of, read_quantity
from commission.axis.machines import KINDS, Carrier, Turntable
from commission.axis.units import Dimension

ROUNDING_ERROR = 1 + 1e-9


def _motion(linear: Dimension, rotary: Dimension, *, signed: bool = True) -> BeforeValidator:
    """Takes its dimension from the machine's kind, and allows both while that is not known.

    A turntable takes both too, and counts them at its rim.
    """

    def read(value: object, info: ValidationInfo) -> float:
        context = info.context or {}
        machine = KINDS.get(context.get("kind", ""))
        either = machine is None or machine is Turntable
        wanted = (linear, rotary) if either else (rotary if machine and machine.rotary else linear,)
        number, dimension = read_quantity(value, *wanted)
        if machine is Turntable and dimension is rotary:
            number *= context["table_radius"]
        if number == 0:
            raise ValueError("a move cannot be zero; write a standstill as the pause of a move")
        return number if signed else abs(number)

    return BeforeValidator(read, json_schema_input_type=fields.written_as(linear, rotary))


def _by_phase(dimension: Dimension) -> BeforeValidator:
    def read(value: object) -> tuple[float, ...]:
        values = value if isinstance(value, list) else [value] * 3
        if len(values) != 3:
            raise ValueError("write one value, or three: while starting, running and stopping")
        return tuple(read_quantity(one, dimension)[0] for one in values)

    one = fields.written_as(dimension)
    return BeforeValidator(read, json_schema_input_type=one | list[one])  # type: ignore[valid-type]


Rate = Annotated[float, _motion(units.ACCELERATION, units.SPIN_UP, signed=False)]


class CycleEntry(Table):
    speed: Annotated[float, _motion(units.SPEED, units.ROTATION)] | None = None
    accelerate: fields.Time | None = None
    decelerate: fields.Time | None = None
    acceleration: Rate | None = None
    deceleration: Rate | None = None
    run: fields.Delay | None = None
    distance: Annotated[float, _motion(units.LENGTH, units.ANGLE)] | None = None
    duration: fields.Time | None = None
    pause: fields.Delay = 0.0
    payload: fields.Mass | None = None
    hold: StrictBool = False
    continuous: StrictBool = False
    rounding: fields.Delay = 0.0
    creep_speed: Annotated[float, _motion(units.SPEED, units.ROTATION, signed=False)] | None = None
    creep: fields.Delay = 0.0
    force: Annotated[tuple[float, ...], _by_phase(units.FORCE)] | None = None
    torque: Annotated[tuple[float, ...], _by_phase(units.TORQUE)] | None = None

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        continuous = given.get("continuous") is True
        ramped = not (continuous or context.get("on_line"))
        starts = ramped and not context.get("flying_starts")
        yield from one_of(given, "accelerate", "acceleration", needed=starts)
        yield from one_of(given, "decelerate", "deceleration", needed=ramped)
        if "speed" in given:
            yield from one_of(given, "run", "distance", "duration", needed=not continuous)
        elif "distance" not in given or "run" in given or not ramped:
            yield ("speed",), "missing; add it"
        yield from needs(given, "creep", "creep_speed")
        for key in ("pause", "hold", "creep_speed"):
            if continuous and key in given:
                yield (key,), "a continuous move does not stop; remove one of the two"
        if machine := KINDS.get(kind := context.get("kind", "")):
            if "payload" in given and not issubclass(machine, Carrier):
                yield ("payload",), f"a {kind} machine carries no payload; remove it"
            wrong, right = ("force", "torque") if machine.rotary else ("torque", "force")
            if wrong in given:
                yield (wrong,), f"a {kind} machine takes a {right}; write that"

    @field_validator("distance")
    @classmethod
    def _room_for_the_ramps(cls, distance: float, info: ValidationInfo) -> float:
        speed, start, stop = (info.data.get(k) for k in ("speed", "accelerate", "decelerate"))
        if speed is None:
            return distance
        if distance < 0 < speed:
            raise ValueError("the speed's sign gives the direction; make the speed negative")
        if start and stop and abs(speed) * (start + stop) / 2 > abs(distance) * ROUNDING_ERROR:
            raise ValueError(too_short(abs(speed) * (start + stop) / 2, distance))
        return distance


def too_short(ramps: float, distance: float) -> str:
    return (
        f"the ramps alone cover {ramps / abs(distance):.3g} times this distance; "
        "shorten them, lower the speed or lengthen the distance"
    )
