"""The rows of catalogues: what converters and resistors are rated for, and how sure that is."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fnmatch import translate
from functools import lru_cache
from typing import Annotated, TypeVar

from pydantic import BeforeValidator

from commission.axis import fields, units
from commission.axis.fields import Fault, Table
from commission.axis.gearbox import Gearbox
from commission.axis.motor import Motor
from commission.axis.parts import Sourced

Frequency = Annotated[float, fields.quantity(units.FREQUENCY)]
Temperature = Annotated[float, fields.quantity(units.TEMPERATURE)]


def _factors(value: object) -> list[tuple[float, float]]:
    pairs = [pair.split(":") for pair in str(value).split("/")]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError('write frequencies and factors, such as "8 kHz: 0.7 / 16 kHz: 0.4"')
    return sorted(
        (fields.read_quantity(frequency, units.FREQUENCY)[0], fields.read_number(factor))
        for frequency, factor in pairs
    )


class Row(Sourced):
    model: fields.Text
    family: fields.Text
    matches: fields.Text | None = None
    """A wildcard pattern for the other order numbers that share these ratings."""


class ConverterFamily(Table):
    """What the converters of one family share."""

    name: fields.Text
    regenerates: bool = False
    chopper_voltage: fields.Voltage | None = None
    chopper_margin: fields.Factor = 1.0
    """The usable peak power is U² / (margin × R)."""
    overload_time: fields.Time
    overload_cycle: fields.Time
    overload_assumed: bool = False
    recovery: fields.Fraction = 1.0
    """The share of the base current that may flow between overloads."""
    steady_within_base: bool = False
    """Whether the overload is only for ramps."""
    high_peak: fields.Factor | None = None
    high_peak_continuous: fields.Fraction = 1.0
    """The share of the base current left once peaks pass `high_peak` times that current."""
    pulse_frequency: Frequency
    """The ratings hold up to this frequency, and up to the three values below."""
    line_voltage: fields.Voltage
    ambient: Temperature
    altitude: fields.Length
    hottest: Temperature | None = None
    """How far the converters' `ambient_derating` goes."""
    altitude_derating: fields.Fraction | None = None
    """The share lost in each further 1000 m, up to `highest`."""
    highest: fields.Length | None = None
    resistors: fields.Text | None = None
    """The family of the vendor's own resistors."""
    source: str


class ConverterRating(Row):
    """Currents are rms. The base current and `rated_power` are those for high overload."""

    base_current: fields.Current
    max_current: fields.Current
    overload_current: fields.Current | None = None
    """What may flow for the family's overload time, if that is less than `max_current`."""
    standstill_current: fields.Current | None = None
    rated_power: fields.Power | None = None
    low_overload_power: fields.Power | None = None
    low_overload_current: fields.Current | None = None
    least_resistance: fields.Ohms | None = None
    pulse_factors: Annotated[tuple[tuple[float, float], ...], BeforeValidator(_factors)] = ()
    """The share of the currents left at other pulse frequencies."""
    ambient_derating: fields.Fraction | None = None
    """The share lost for each kelvin above the family's ambient."""
    factor_at_480_v: fields.Efficiency | None = None

    def value_faults(self) -> Iterator[Fault]:
        if self.max_current < self.base_current:
            yield ("max_current",), "less than base_current; check both"
        if not self.base_current <= (self.overload_current or self.max_current) <= self.max_current:
            yield ("overload_current",), "must lie between base_current and max_current"


class SupplyRating(Row):
    """A module that feeds the DC link of several axes. Its family is that of their converters."""

    rated_power: fields.Power
    peak_power: fields.Power | None = None
    least_resistance: fields.Ohms | None = None
    internal_resistor_power: fields.Power | None = None


class ResistorRating(Row):
    resistance: fields.Ohms
    continuous_power: fields.Power
    peak_power: fields.Power | None = None
    pulse_time: fields.Time | None = None
    """How long the peak power may last, once in each `cycle_time`."""
    cycle_time: fields.Time | None = None
    power_50: fields.Power | None = None
    """The power it takes for 50 % of the cycle time; likewise 25, 12 and 6 %."""
    power_25: fields.Power | None = None
    power_12: fields.Power | None = None
    power_6: fields.Power | None = None


@dataclass(frozen=True)
class Catalogue:
    families: tuple[ConverterFamily, ...] = ()
    converters: tuple[ConverterRating, ...] = ()
    resistors: tuple[ResistorRating, ...] = ()
    supplies: tuple[SupplyRating, ...] = ()
    motors: tuple[Motor, ...] = ()
    gearboxes: tuple[Gearbox, ...] = ()

    def before(self, other: "Catalogue") -> "Catalogue":
        """Both together. Where they list the same model, this one's row stands."""
        joined = {}
        for name, rows in vars(other).items():
            own = getattr(self, name)
            taken = {bare_name(row.model) for row in own}
            joined[name] = own + tuple(r for r in rows if not (own and bare_name(r.model) in taken))
        return Catalogue(**joined)

    def family_of(self, converter: ConverterRating) -> ConverterFamily:
        listed = (f for f in self.families if same_name(f.name, converter.family))
        return next(listed, None) or _unlisted_family(converter.family)


@lru_cache(maxsize=64)
def _unlisted_family(name: str) -> ConverterFamily:
    return ConverterFamily.model_validate(
        {
            "name": name,
            "steady_within_base": True,
            "overload_time": "60 s",
            "overload_cycle": "600 s",
            "overload_assumed": True,
            "pulse_frequency": "4 kHz",
            "line_voltage": "400 V",
            "ambient": "40 °C",
            "altitude": "1000 m",
            "source": "The converter's own ratings",
        }
    )


AnyRow = TypeVar("AnyRow", bound=Row | Motor | Gearbox)


def find_model(rows: Iterable[AnyRow], model: str) -> AnyRow | None:
    """Letter case, spaces and hyphens do not matter."""
    wanted = bare_name(model)
    for row in rows:
        if wanted == bare_name(row.model or ""):
            return row
        if (pattern := vars(row).get("matches")) and _matcher(pattern)(wanted):
            return row
    return None


@lru_cache(maxsize=4096)
def _matcher(pattern: str) -> Callable[[str], object]:
    return re.compile(translate(bare_name(pattern))).match


def in_family(rows: Iterable[AnyRow], family: str) -> list[AnyRow]:
    return [row for row in rows if same_name(row.family or "", family)]


def same_name(one: str, other: str) -> bool:
    return bare_name(one) == bare_name(other)


@lru_cache(maxsize=4096)
def bare_name(name: str) -> str:
    return re.sub(r"[\s\-–_®]", "", name).upper()
