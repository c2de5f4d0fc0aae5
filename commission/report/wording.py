"""Figures and records in words, alike in the terminal and on paper."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import TYPE_CHECKING

# Every command imports this module, and most of them need none of these.
if TYPE_CHECKING:
    from commission.analysis.result import Comparison, Duty, Quantity
    from commission.sizing.allowances import Ramps
    from commission.sizing.check import Check
    from commission.sizing.parts import Parts
    from commission.store.journal import Write

MISSING = "-"


def number(value: float | None, digits: int = 4) -> str:
    """About `digits` significant digits, never an exponent. What is missing shows as missing."""
    if value is None or not math.isfinite(value):
        return MISSING
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def count(how_many: int, noun: str) -> str:
    return f"{how_many} {noun}{'' if how_many == 1 else 's'}"


def when(time: str) -> str:
    """In local time, with its offset."""
    moment = datetime.fromisoformat(time)
    local = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone()
    offset = local.isoformat()[-6:]
    return f"{local:%Y-%m-%d %H:%M} UTC{'' if offset == '+00:00' else offset}"


def margin(check: Check) -> str:
    return MISSING if check.margin is None else f"{100 * check.margin:.0f} %"


def describe_parts(parts: Parts) -> dict[str, str]:
    motor, gearbox, converter, resistor = vars(parts).values()
    motors = f"{motor.count} × " if motor.count > 1 else ""
    texts = {"motor": motors + (motor.model or f"{number(motor.rated_power / 1e3, 3)} kW")}
    if gearbox:
        texts["gearbox"] = gearbox.model or f"ratio {number(gearbox.ratio)}"
    if converter:
        texts["converter"] = f"{converter.model} ({number(converter.base_current)} A)"
        if converter.supply:
            texts["converter"] += f" on {converter.supply.model}"
    if resistor:
        texts["resistor"] = resistor.model or f"{number(resistor.continuous_power)} W"
        if resistor.series * resistor.parallel > 1:
            texts["resistor"] += f" ({resistor.series} series × {resistor.parallel} parallel)"
    return texts


def duty(of: Duty) -> str:
    return (
        f"{number(of.seconds, 3)} s at {number(of.rate, 2)} Hz: {count(of.moves, 'move')}, "
        f"{count(of.cycles, 'whole cycle')}. Moving {number(of.moving, 3)} s, "
        f"holding {number(of.holding, 3)} s, off {number(of.paused, 3)} s."
    )


def measured(quantity: Quantity) -> tuple[str, str]:
    """Its value, with no more digits than its uncertainty supports, and that uncertainty."""
    if quantity.measured is None or not quantity.uncertainty:
        return number(quantity.measured), number(quantity.uncertainty)
    decimals = max(0, 1 - math.floor(math.log10(quantity.uncertainty)))
    return f"{quantity.measured:z.{decimals}f}", f"{quantity.uncertainty:.{decimals}f}"


def difference(quantity: Quantity) -> str:
    if quantity.measured is None or not quantity.designed:
        return MISSING
    return f"{100 * (quantity.measured / quantity.designed - 1):+z.0f} %"


def untold(comparison: Comparison) -> list[str]:
    titles: dict[str, list[str]] = {}
    for quantity in (*comparison.figures.values(), *comparison.as_built.values()):
        if quantity.advice:
            titles.setdefault(quantity.advice, []).append(quantity.title.lower())
    return [f"{', '.join(names).capitalize()}: {advice}" for advice, names in titles.items()]


def shortest_ramps(ramps: Ramps) -> str:
    if not (ramps.start_time and ramps.stop_time):
        return "As built it fails on any ramp. It needs less load or larger parts."
    start, stop = (number(math.ceil(time * 100) / 100) for time in ramps if time)
    return (
        "As built it cannot hold the designed ramps. The shortest that it can hold are "
        f"{start} s to start and {stop} s to stop."
    )


def outcome(write: Write) -> str:
    if write.resolved_by:
        return f"{write.outcome}, cleared up by write {write.resolved_by}"
    return write.outcome.replace("_", " ") + (", saved" if write.saved else "")


def by_cause(causes: Mapping[str, str]) -> list[str]:
    """A line for each cause, with the names that share it."""
    names: dict[str, list[str]] = {}
    for name, cause in causes.items():
        names.setdefault(cause, []).append(name)
    return [f"{', '.join(sharing)}: {cause}" for cause, sharing in names.items()]
