"""The `[machine]` table, one class for each kind."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, ValidationInfo, field_validator

from commission.axis import fields, units
from commission.axis.fields import Fault, Table, needs, quantity


class BaseMachine(Table):
    rotary: ClassVar[bool] = False
    """Whether the cycle gives speeds in rpm at the load."""

    efficiency: fields.Efficiency = 1.0
    ratio: fields.Ratio = 1.0
    inertia: fields.Inertia = 0.0


class Carrier(BaseMachine):
    """A machine that moves a payload."""

    mass: fields.Mass = 0.0
    payload: fields.Mass = 0.0


class Travel(Carrier):
    kind: Literal["travel"]
    wheel_diameter: fields.Length
    incline: fields.Incline = 0.0
    resistance: Annotated[float, quantity(units.TRAVEL_RESISTANCE, zero=True)] | None = None
    journal_diameter: fields.Offset = 0.0
    bearing_friction: fields.Fraction = 0.0
    rolling_lever_arm: fields.Offset = 0.0
    flange_friction: fields.Fraction = 0.0

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        for key in ("bearing_friction", "rolling_lever_arm", "flange_friction"):
            yield from fields.one_of(given, "resistance", key)
        yield from needs(given, "bearing_friction", "journal_diameter")


class Hoist(Carrier):
    kind: Literal["hoist"]
    drum_diameter: fields.Length
    counterweight: fields.Mass = 0.0
    reeving: Annotated[int, fields.whole(100)] = 1
    test_load: fields.Mass | None = None

    @field_validator("test_load")
    @classmethod
    def _at_least_the_payload(cls, load: float | None, info: ValidationInfo) -> float | None:
        if load is not None and load < info.data.get("payload", 0):
            raise ValueError("this is less than the payload; write the whole mass that is lifted")
        return load


class Spindle(Carrier):
    kind: Literal["spindle"]
    lead: fields.Length
    screw_diameter: fields.Length | None = None
    incline: fields.Incline = 0.0
    friction: Annotated[float, fields.number(0, 2)] = 0.0
    friction_force: fields.Force = 0.0


class Rotary(BaseMachine):
    rotary: ClassVar[bool] = True

    kind: Literal["rotary"]
    friction_torque: Annotated[float, quantity(units.TORQUE, zero=True)] = 0.0


KINDS: dict[str, type[BaseMachine]] = {
    "travel": Travel,
    "hoist": Hoist,
    "spindle": Spindle,
    "rotary": Rotary,
}
Machine = Annotated[Travel | Hoist | Spindle | Rotary, Field(discriminator="kind")]
