"""The entries of a profile: where a value lives in a drive, and what it means."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

DataType = Literal["u16", "s16", "u32", "s32", "f32"]
Bit = Annotated[int, Field(ge=0, le=31)]
Factor = Annotated[float, Field(ge=1e-9, le=1e9)]
Confidence = Literal["documented", "related", "third-party", "recalled"]


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _takes_no_flag_for_a_number(cls, value: object, info: ValidationInfo) -> object:
        if (
            isinstance(value, bool)
            and cls.model_fields[info.field_name or ""].annotation is not bool
        ):
            raise ValueError("cannot be true or false")
        return value


class Location(Entry):
    """A register, or a parameter on the drive's channel. Its value is raw times `scale`."""

    # A field called `register` would hide a method that every model inherits.
    address: int | None = Field(None, alias="register", ge=0)
    table: Literal["holding", "input"] = "holding"
    parameter: int | None = Field(None, ge=0, le=0xFFFF)
    index: int = Field(0, ge=0, le=0xFFFF)
    type: DataType = "u16"
    scale: Factor = 1.0

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.address is None) == (self.parameter is None):
            raise ValueError("give either register or parameter")
        return self


class Point(Location):
    """A value that can be read."""

    name: str = ""
    """Its key in the profile."""
    label: str = ""
    """What the keypad calls it, where that is not its key."""
    unit: str = ""
    per_data_set: bool = False
    """Its index is the drive's active data set."""
    optional: bool = False
    on_demand: bool = False
    """Read only when something refers to it."""
    fallback: Location | None = None
    """A second place for the same value."""
    source: str = Field(min_length=1)
    confidence: Confidence

    @property
    def title(self) -> str:
        return self.label or self.name

    def at_fallback(self) -> Self | None:
        if self.fallback is None:
            return None
        return self.model_copy(update={**dict(self.fallback), "fallback": None})


class Signal(Point):
    """A live value, in the unit that its key ends with."""

    smoothing_s: float = Field(0.0, ge=0)
    clips_at: float | None = Field(None, gt=0)
    """The largest value that the register can show."""
    reference: str | None = None
    """The reading that the scaled value is a fraction of."""
    slow: bool = False
    """Left out of fast polling, because it costs a request of its own."""
    no_signal: float | None = None
    """What it shows when there is no sensor."""
    bits: tuple[Bit, Bit] | None = None
    """The lowest and the highest bit of the word that hold it."""
    only_with_bit: Bit | None = None
    """While this bit of the word is clear, those bits mean something else and the signal is 0."""

    @model_validator(mode="after")
    def _has_bits_in_order(self) -> Self:
        if self.bits and self.bits[0] > self.bits[1]:
            raise ValueError("give the lowest of the bits first")
        return self

    def extract(self, value: float) -> float:
        if self.only_with_bit is not None and not round(value) >> self.only_with_bit & 1:
            return 0.0
        if self.bits is None:
            return value
        lowest, highest = self.bits
        return float(round(value) % (2 << highest) >> lowest)


class Role(StrEnum):
    RAMP_UP = "ramp_up"
    RAMP_DOWN = "ramp_down"
    QUICK_STOP = "quick_stop"
    MAX_SPEED = "max_speed"
    CURRENT_LIMIT = "current_limit"
    TORQUE_LIMIT = "torque_limit"
    MOTORING_POWER = "motoring_power"
    BRAKING_POWER = "braking_power"


RAMPS = frozenset({Role.RAMP_UP, Role.RAMP_DOWN, Role.QUICK_STOP})
_UNITS_BY_ROLE = {
    **dict.fromkeys(RAMPS, ("s", "rpm/s")),
    Role.MAX_SPEED: ("rpm", "Hz"),
    Role.CURRENT_LIMIT: ("A", "%"),
    Role.TORQUE_LIMIT: ("Nm", "%"),
    Role.MOTORING_POWER: ("kW",),
    Role.BRAKING_POWER: ("kW",),
}


class Step(Entry):
    """From `above` upwards, the drive takes multiples of `step`."""

    above: float = Field(ge=0)
    step: Factor


class Derating(Entry):
    """A current limit above `above` times the rated current cuts the continuous rating."""

    above: float = Field(gt=0)
    continuous: float = Field(gt=0, le=1)


class Setting(Point):
    """A parameter that may be written."""

    role: Role
    negative: bool = False
    """The drive wants it with a minus sign."""
    reference: str | None = None
    """The setting or reading that a ramp time spans, or that a percentage refers to.

    A torque limit that refers to a current limits the current that makes torque.
    """
    reference_rpm: float | None = Field(None, gt=0)
    """The fixed speed that a ramp time spans."""
    step: Factor
    coarser: tuple[Step, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    ceiling: str | None = None
    """A reading that holds the largest value this very drive takes."""
    derating: Derating | None = None

    @model_validator(mode="after")
    def _fits_its_role(self) -> Self:
        units = _UNITS_BY_ROLE[self.role]
        if self.unit not in units:
            raise ValueError(f"unit must be {' or '.join(units)} for the role {self.role}")
        if self.unit == "s" and (self.reference is None) == (self.reference_rpm is None):
            raise ValueError("a ramp time needs the speed it spans: reference or reference_rpm")
        if self.unit == "%" and self.reference is None:
            raise ValueError("a percentage needs a reference")
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValueError("minimum is above maximum")
        if self.address is not None and self.type != "f32":
            units_in_a_step = self.step / self.scale
            if abs(units_in_a_step - max(round(units_in_a_step), 1)) > 1e-6:
                raise ValueError(f"step must be a multiple of the register's scale, {self.scale:g}")
        return self


class Command(Point):
    """A write that makes the drive act on its parameters, such as saving them."""

    value: float
    done: float | None = None
    """What it reads when the drive has finished."""


class Criterion(Entry):
    """Something that is true or false of one reading."""

    reading: str
    bit: Bit | None = None
    one_of: tuple[float, ...] | None = None
    above: float | None = None
    below: float | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.one_of is None and self.above is None and self.below is None:
            raise ValueError("give one_of, above or below")
        return self

    def holds(self, values: Mapping[str, float]) -> bool:
        """False when the reading is missing."""
        value = values.get(self.reading)
        if value is None:
            return False
        if self.bit is not None:
            value = round(value) >> self.bit & 1
        return (
            (self.one_of is None or round(value, 6) in self.one_of)
            and (self.above is None or value > self.above)
            and (self.below is None or value < self.below)
        )


class Condition(Entry):
    """A state of the drive that bears on the plan."""

    when: tuple[Criterion, ...] = Field(min_length=1)
    text: str
    skips: tuple[str, ...] = ()
    """Settings that have no effect in this state."""
    refuses: bool = False

    def holds(self, values: Mapping[str, float]) -> bool:
        return all(criterion.holds(values) for criterion in self.when)
