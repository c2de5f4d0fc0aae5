"""The `[machine]` table, one class for each kind."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import Field, ValidationInfo, field_validator

from commission.axis import fields, materials, units
from commission.axis.bodies import Body
from commission.axis.fields import Fault, Table, needs, one_of, quantity

Resistance = Annotated[float, quantity(units.TRAVEL_RESISTANCE, zero=True)]
MassPerLength = Annotated[float, quantity(units.MASS_PER_LENGTH, zero=True)]
Pressure = Annotated[float, quantity(units.PRESSURE)]
Given = Mapping[str, Any]


class BaseMachine(Table):
    rotary: ClassVar[bool] = False
    """Whether the cycle gives speeds in rpm at the load."""

    efficiency: fields.Efficiency = 1.0
    ratio: fields.Ratio = 1.0
    inertia: fields.Inertia = 0.0
    body: tuple[Body, ...] = Field(default=(), max_length=100)

    @property
    def turning_inertia(self) -> float:
        return self.inertia + sum(body.inertia for body in self.body)


class Carrier(BaseMachine):
    """A machine that moves a payload."""

    mass: fields.Mass = 0.0
    payload: fields.Mass = 0.0


class Rolling(Carrier):
    """It runs on wheels or over rollers."""

    incline: fields.Incline = 0.0
    resistance: Resistance | None = None
    journal_diameter: fields.Offset = 0.0
    bearing_friction: materials.BearingFriction = 0.0
    rolling_lever_arm: materials.LeverArm = 0.0
    flange_friction: materials.FlangeFriction = 0.0
    adhesion: materials.Grip | None = None

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        for key in ("bearing_friction", "rolling_lever_arm", "flange_friction"):
            yield from one_of(given, "resistance", key)
        yield from needs(given, "bearing_friction", "journal_diameter")


class Travel(Rolling):
    kind: Literal["travel"]
    wheel_diameter: fields.Length
    wind_area: Annotated[float, quantity(units.AREA, zero=True)] = 0.0
    wind_pressure: Pressure = 150.0
    wheels: fields.Count | None = None
    driven_wheels: fields.Count | None = None
    trolley_mass: fields.Mass = 0.0
    span: fields.Length | None = None
    approach: fields.Offset = 0.0

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        yield from super().key_faults(given, context)
        yield from needs(given, "adhesion", "wheels")
        yield from needs(given, "wind_pressure", "wind_area")
        yield from needs(given, "span", "approach")
        for key in ("trolley_mass", "approach"):
            yield from needs(given, key, "span")

    def value_faults(self) -> Iterator[Fault]:
        if (self.driven_wheels or 0) > (self.wheels or math.inf):
            yield ("driven_wheels",), "more than there are wheels; check both"
        if self.trolley_mass > self.mass:
            yield ("trolley_mass",), "more than mass, which includes it; check both"
        if self.span and self.approach > self.span / 2:
            yield ("approach",), "more than half the span; write the least distance to a rail"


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
    thread_friction: materials.ThreadFriction | None = None
    incline: fields.Incline = 0.0
    friction: materials.Sliding = 0.0
    friction_force: fields.Force = 0.0

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        yield from one_of(given, "efficiency", "thread_friction")
        yield from needs(given, "thread_friction", "screw_diameter")

    def value_faults(self) -> Iterator[Fault]:
        if self.screw_diameter and self.lead > 5 * self.screw_diameter:
            yield ("lead",), "more than 5 times the screw's diameter; check both units"


class RollerTable(Rolling):
    """Each roller has its own motor."""

    kind: Literal["roller_table"]
    roller_diameter: fields.Length
    roller_pitch: fields.Length
    stock_length: fields.Length

    def value_faults(self) -> Iterator[Fault]:
        if self.stock_length < 2 * self.roller_pitch:
            yield ("stock_length",), "shorter than two roller pitches, so it would tip; check both"


class RollerConveyor(Rolling):
    kind: Literal["roller_conveyor"]
    roller_diameter: fields.Length
    rollers: fields.Count = 1
    roller_mass: fields.Mass = 0.0
    wrap_efficiency: Annotated[float, fields.number(0.9, 1)] = 1.0

    def value_faults(self) -> Iterator[Fault]:
        if self.wrap_efficiency**self.rollers < 0.01:
            yield ("wrap_efficiency",), "leaves under 1 % after all rollers; check both"


class Sliding(Carrier):
    """A belt or chain that slides over its bed, out and back."""

    length: fields.Offset = 0.0
    loading: MassPerLength = 0.0
    incline: fields.Incline = 0.0
    resistance: Resistance | None = None
    friction: materials.Sliding = 0.0
    friction_force: fields.Force = 0.0
    adhesion: materials.Grip | None = None

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        yield from one_of(given, "resistance", "friction")
        yield from one_of(given, "payload", "loading")
        if "length" not in given and given.keys() & {"loading", "belt_mass", "chain_mass"}:
            yield ("length",), "missing; a mass per length needs it"


class Belt(Sliding):
    kind: Literal["belt"]
    drum_diameter: fields.Length
    belt_mass: MassPerLength = 0.0


class ChainConveyor(Sliding):
    kind: Literal["chain_conveyor"]
    sprocket_diameter: fields.Length
    chains: fields.Count = 1
    chain_mass: MassPerLength = 0.0
    towed_mass: fields.Mass = 0.0


class Turntable(Carrier):
    """Its speeds and distances count at the rim."""

    kind: Literal["turntable"]
    table_diameter: fields.Length
    payload_radius: fields.Offset = 0.0
    bearing_diameter: fields.Offset = 0.0
    bearing_friction: materials.BearingFriction = 0.0
    radial_force: fields.Force = 0.0

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        yield from needs(given, "bearing_friction", "bearing_diameter")
        yield from needs(given, "payload", "payload_radius")


class Turning(BaseMachine):
    rotary: ClassVar[bool] = True

    friction_torque: Annotated[float, quantity(units.TORQUE, zero=True)] = 0.0
    curve: fields.TorqueCurve | None = None


class Rotary(Turning):
    """As `table` it is meant for a load given by its curve, or by the torques of its moves."""

    kind: Literal["rotary", "table"]
    weight_torque: Annotated[float, quantity(units.TORQUE, signed=True)] = 0.0


class Fan(Turning):
    kind: Literal["fan", "pump"]
    rated_speed: fields.Rotation | None = None
    rated_power: fields.Power | None = None
    flow: Annotated[float, quantity(units.FLOW)] | None = None
    pressure: Pressure | None = None
    impeller_efficiency: fields.Efficiency | None = None

    @classmethod
    def key_faults(cls, given: Given, context: Given) -> Iterator[Fault]:
        yield from one_of(given, "rated_power", "flow", "curve", needed=True)
        yield from needs(given, "rated_power", "rated_speed")
        yield from needs(given, "flow", "rated_speed", "pressure", "impeller_efficiency")


AnyMachine = (
    Travel | Hoist | Spindle | Rotary | RollerTable | Belt | RollerConveyor | ChainConveyor
    | Turntable | Fan
)  # fmt: skip
Machine = Annotated[AnyMachine, Field(discriminator="kind")]
KINDS: dict[str, type[BaseMachine]] = {
    kind: table
    for table in get_args(AnyMachine)
    for kind in get_args(table.model_fields["kind"].annotation)
}
