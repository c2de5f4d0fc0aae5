"""What the tables of all parts share, and the tables of the converter and its resistor."""

from collections.abc import Iterator, Mapping, Set
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool

from commission.axis import fields, units
from commission.axis.fields import Fault, Table, Word, needs, one_of

USERS_CATALOGUE = "Your catalogue "
Confidence = Annotated[Literal["documented", "reported", "recalled", "typical"], Word]


class Part(Table):
    """Described in full, named by `model`, or left to be chosen from a `family`."""

    model: fields.Text | None = None
    family: fields.Text | None = None


class Sourced(Table):
    """Ratings that say where they come from, and how sure they are."""

    source: str = ""
    confidence: Confidence = "documented"

    @property
    def from_user(self) -> bool:
        return self.source.startswith(USERS_CATALOGUE)


class Listed(Part, Sourced):
    """A part whose table has the same keys as a catalogue's row."""

    def with_keys_of(self, table: Table, only: Set[str] | None = None) -> Self:
        """This row, overridden by what the axis file writes beside the part's name."""
        keys = table.model_fields_set - {"model", "family"}
        values = {key: getattr(table, key) for key in (keys if only is None else keys & only)}
        part = self.model_copy(update=values)
        part.model_post_init(None)
        return part


class Converter(Part):
    rated_current: fields.Current | None = None
    max_current: fields.Current | None = None
    rated_power: fields.Power | None = None
    overload_time: fields.Time | None = None
    overload_cycle: fields.Time | None = None
    regenerates: StrictBool | None = None
    least_resistance: fields.Ohms | None = None
    chopper_voltage: fields.Voltage | None = None
    pulse_frequency: Annotated[float, fields.quantity(units.FREQUENCY)] | None = None
    line_voltage: fields.Voltage | None = None
    derating: fields.Efficiency | None = None
    cable_length: fields.Length | None = None
    max_cable_length: fields.Length | None = None
    line_reactor: StrictBool = False
    supply: fields.Text | None = None
    shares_with: tuple[fields.Text, ...] = Field(default=(), max_length=20)

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if "model" not in given and "family" not in given:
            yield ("model",), "missing; give model, or family to have one chosen"
        yield from needs(given, "max_cable_length", "cable_length")
        yield from needs(given, "rated_current", "model", "max_current")
        yield from needs(given, "overload_time", "overload_cycle")
        for key in ("max_current", "rated_power", "overload_time", "overload_cycle", "regenerates"):
            yield from needs(given, key, "rated_current")

    def value_faults(self) -> Iterator[Fault]:
        if self.rated_current and (self.max_current or 0) < self.rated_current:
            yield ("max_current",), "less than rated_current; check both"


class Resistor(Part):
    """Ratings are those of one resistor in the network."""

    series: Annotated[int, fields.whole(20)] = 1
    parallel: Annotated[int, fields.whole(20)] = 1
    continuous_power: fields.Power | None = None
    peak_power: fields.Power | None = None
    resistance: fields.Ohms | None = None
    pulse_time: fields.Time | None = None
    cycle_time: fields.Time | None = None

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if not given.keys() & {"model", "family", "continuous_power", "peak_power", "resistance"}:
            yield from one_of(given, "model", "continuous_power", needed=True)
        if "model" not in given:
            yield from needs(given, "pulse_time", "cycle_time", "peak_power")
