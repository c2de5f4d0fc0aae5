"""The parts of a design, with the ratings that hold for them as they are wired and sited."""

from dataclasses import dataclass

from commission.axis.gearbox import Gearbox
from commission.axis.model import Axis
from commission.axis.motor import Motor
from commission.axis.parts import Resistor
from commission.axis.ratings import ConverterFamily, ConverterRating, ResistorRating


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


@dataclass(frozen=True)
class Parts:
    motor: Motor
    gearbox: Gearbox | None
    converter: ConverterUnit | None
    resistor: ResistorBank | None


def converter_unit(rating: ConverterRating, rules: ConverterFamily, axis: Axis) -> ConverterUnit:
    written = axis.converter
    powers = (rating.rated_power, rating.low_overload_power)
    return ConverterUnit(
        model=(written and written.model) or rating.model,
        family=rules.name,
        base_current=rating.base_current,
        max_current=rating.max_current,
        overload_current=rating.overload_current or rating.max_current,
        overload_time=rules.overload_time,
        overload_cycle=rules.overload_cycle,
        recovery=rules.recovery,
        rated_power=rating.rated_power,
        rated_powers=tuple(dict.fromkeys(power for power in powers if power)),
        regenerates=rules.regenerates,
        chopper_voltage=(written and written.chopper_voltage) or rules.chopper_voltage,
        least_resistance=rating.least_resistance,
        rating=rating,
        rules=rules,
    )


def resistor_bank(
    written: Resistor, row: ResistorRating | None, series: int, parallel: int
) -> ResistorBank:
    def rated(key: str, factor: float = 1.0) -> float | None:
        value = getattr(written, key, None) or getattr(row, key, None)
        return None if value is None else float(value * factor)

    count = series * parallel
    by_duty = ((share / 100, rated(f"power_{share}", count)) for share in (6, 12, 25, 50))
    return ResistorBank(
        model=row.model if row else None,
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
