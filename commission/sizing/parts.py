"""The parts of a design, with the ratings that hold for them as they are wired and sited."""

from dataclasses import dataclass
from typing import NamedTuple

from commission.axis.gearbox import Gearbox
from commission.axis.model import Axis
from commission.axis.motor import Motor
from commission.axis.parts import Resistor
from commission.axis.ratings import (
    Catalogue,
    ConverterFamily,
    ConverterRating,
    ResistorRating,
    SupplyRating,
    in_family,
)
from commission.sizing.derating import converter_derating


class LinkDemand(NamedTuple):
    """What an axis draws from the DC link, and what its braking puts in. Watts and seconds."""

    motoring_peak: float
    motoring_mean: float
    braking_peak: float
    braking_mean: float
    braking_rms: float
    cycle_time: float


@dataclass(frozen=True)
class ConverterUnit:
    """Currents are rms, as on the nameplate.

    It carries `overload_current` for `overload_time` in each `overload_cycle`, and `recovery`
    times the base current for the rest of it.
    """

    model: str
    family: str
    base_current: float
    max_current: float
    overload_current: float
    overload_time: float
    overload_cycle: float
    recovery: float
    rated_power: float | None
    rated_powers: tuple[float, ...]
    """For high overload, then for low overload."""
    regenerates: bool
    chopper_voltage: float | None
    least_resistance: float | None
    rating: ConverterRating
    rules: ConverterFamily
    supply: SupplyRating | None = None
    neighbours: tuple[LinkDemand, ...] = ()
    """The other axes on its supply."""
    has_supply: bool = False
    """Whether its family needs a supply module."""
    derating: float = 1.0
    """What the site and the pulse frequency leave of the currents."""
    derating_gap: str = ""
    """Why the derating is not known in full."""

    @property
    def confidence(self) -> str:
        return self.rating.confidence

    @property
    def source(self) -> str:
        return self.rating.source


@dataclass(frozen=True)
class ResistorBank:
    """The whole network. It takes `peak_power` for `pulse_time` in each `cycle_time`."""

    model: str | None
    series: int
    parallel: int
    resistance: float | None
    continuous_power: float | None
    peak_power: float | None
    pulse_time: float | None = None
    cycle_time: float | None = None
    duty_powers: tuple[tuple[float, float], ...] = ()
    """Shares of the cycle time, each with the power that it takes for so long."""
    confidence: str = "documented"
    source: str = ""
    as_written: bool = False
    """As the axis file gives it, and not chosen."""


@dataclass(frozen=True)
class Parts:
    motor: Motor
    gearbox: Gearbox | None
    converter: ConverterUnit | None
    resistor: ResistorBank | None


def converter_unit(
    rating: ConverterRating,
    supply: SupplyRating | None,
    axis: Axis,
    catalogue: Catalogue,
    neighbours: tuple[LinkDemand, ...],
) -> ConverterUnit:
    written, rules = axis.converter, catalogue.family_of(rating)
    if written and written.rated_current:
        own = written.model_dump(
            include={"overload_time", "overload_cycle", "regenerates"}, exclude_none=True
        )
        assumed = rules.overload_assumed and written.overload_time is None
        rules = rules.model_copy(update=own | {"overload_assumed": assumed})
    factor, gap = converter_derating(rating, rules, axis)
    powers = (rating.rated_power, rating.low_overload_power)
    return ConverterUnit(
        model=rating.model,
        family=rules.name,
        base_current=rating.base_current * max(factor, 1.0),
        max_current=rating.max_current,
        overload_current=rating.overload_current or rating.max_current,
        overload_time=rules.overload_time,
        overload_cycle=rules.overload_cycle,
        recovery=rules.recovery,
        rated_power=rating.rated_power,
        rated_powers=tuple(dict.fromkeys(power for power in powers if power)),
        regenerates=rules.regenerates,
        chopper_voltage=(written and written.chopper_voltage) or rules.chopper_voltage,
        least_resistance=(written and written.least_resistance)
        or (supply or rating).least_resistance,
        rating=rating,
        rules=rules,
        supply=supply,
        neighbours=neighbours,
        has_supply=bool(in_family(catalogue.supplies, rules.name)),
        derating=min(factor, 1.0),
        derating_gap=gap,
    )


def resistor_bank(
    written: Resistor, row: ResistorRating | None, series: int, parallel: int
) -> ResistorBank:
    values, listed = vars(written), vars(row) if row else {}

    def rated(key: str, factor: float = 1.0) -> float | None:
        value = values.get(key) or listed.get(key)
        return None if value is None else float(value * factor)

    count = series * parallel
    by_duty = ((share / 100, rated(f"power_{share}", count)) for share in (6, 12, 25, 50))
    return ResistorBank(
        model=row.model if row else written.model,
        series=series,
        parallel=parallel,
        resistance=rated("resistance", series / parallel),
        continuous_power=rated("continuous_power", count),
        peak_power=rated("peak_power", count),
        pulse_time=rated("pulse_time"),
        cycle_time=rated("cycle_time"),
        duty_powers=tuple((share, power) for share, power in by_duty if power),
        confidence=row.confidence if row else "documented",
        source=row.source if row else "",
    )
