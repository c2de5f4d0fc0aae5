"""The rows of catalogues: what converters and resistors are rated for, and how sure that is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import TypeVar

from commission.axis import fields
from commission.axis.fields import Table
from commission.axis.gearbox import Gearbox
from commission.axis.motor import Motor
from commission.axis.parts import Confidence


class Row(Table):
    model: fields.Text
    family: fields.Text
    matches: fields.Text | None = None
    """A wildcard pattern for the other order numbers that share these ratings."""
    source: str = "the user's catalogue"
    confidence: Confidence = "documented"


class ConverterFamily(Table):
    """What the converters of one family share."""

    name: fields.Text
    regenerates: bool = False
    chopper_voltage: fields.Voltage | None = None
    chopper_margin: fields.Factor = 1.0
    """The usable peak power is U² / (margin × R)."""
    overload_time: fields.Time
    overload_cycle: fields.Time
    recovery: fields.Fraction = 1.0
    """The share of the base current that may flow between overloads."""
    steady_within_base: bool = False
    """Whether the overload is only for ramps."""
    high_peak: fields.Factor | None = None
    high_peak_continuous: fields.Fraction = 1.0
    """The share of the base current left once peaks pass `high_peak` times that current."""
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
    motors: tuple[Motor, ...] = ()
    gearboxes: tuple[Gearbox, ...] = ()

    def family_of(self, converter: ConverterRating) -> ConverterFamily:
        return next(f for f in self.families if same_name(f.name, converter.family))


AnyRow = TypeVar("AnyRow", bound=Row | Motor | Gearbox)


def find_model(rows: Iterable[AnyRow], model: str) -> AnyRow | None:
    """Letter case, spaces and hyphens do not matter."""
    wanted = _bare(model)
    for row in rows:
        pattern = row.matches if isinstance(row, Row) else None
        if wanted == _bare(row.model or "") or (pattern and fnmatchcase(wanted, _bare(pattern))):
            return row
    return None


def in_family(rows: Iterable[AnyRow], family: str) -> list[AnyRow]:
    return [row for row in rows if same_name(row.family or "", family)]


def same_name(one: str, other: str) -> bool:
    return _bare(one) == _bare(other)


@lru_cache(maxsize=4096)
def _bare(name: str) -> str:
    return re.sub(r"[\s\-–_®]", "", name).upper()
