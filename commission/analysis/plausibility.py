"""Catches a recording whose units are off by an absurd factor."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from commission.analysis.channels import Channels
from commission.analysis.defects import nearly_highest
from commission.analysis.estimate import rounded
from commission.analysis.expected import Expected
from commission.analysis.observed import Observed
from commission.axis.units import RPM

_TOO_FAST = 6
_TOO_STRONG = 15
_NEVER_CARRIED = 3
_TOO_SMALL = 1 / 40


@dataclass(frozen=True)
class Absurdity:
    channel: Literal["time", "speed", "current", "torque"]
    factor: float
    """Recorded over expected."""
    text: str
    possible: bool = False
    """No cycle looks like this, but a crawl or a stall does."""


def absurdities(
    expected: Expected, channels: Channels, observed: Observed | None
) -> list[Absurdity]:
    found = [_speed(expected, channels)]
    if observed and not found[0] and not channels.too_slow:
        found.append(_time(observed))
    moves = observed is not None
    for name, signal, unit, rated in (
        ("current", channels.current, "A", expected.rated_current),
        ("torque", channels.torque, "Nm", expected.rated_torque),
    ):
        if signal is None or not rated:
            continue
        high = nearly_highest(signal.value)
        designed = expected.design.figures.torque_peak * expected.motor.count
        usual = rated * min(1.0, designed / expected.rated_torque)
        if high > _TOO_STRONG * rated or (moves and 0 < high < _TOO_SMALL * usual):
            text = f"the {name} reaches {rounded(high)} {unit}, rated {rounded(rated)} {unit}"
            found.append(Absurdity("current" if unit == "A" else "torque", high / rated, text))
    if channels.current and expected.rated_current and not any(found):
        least = float(channels.current.value.min())
        if least > _NEVER_CARRIED * expected.rated_current:
            text = (
                f"the current never falls below {rounded(least)} A, "
                f"rated {rounded(expected.rated_current)} A"
            )
            found.append(Absurdity("current", least / expected.rated_current, text, possible=True))
    return [absurdity for absurdity in found if absurdity]


def _speed(expected: Expected, channels: Channels) -> Absurdity | None:
    high, designed = nearly_highest(channels.speed.value), expected.top_speed
    slowest = float(np.abs(expected.speed).min())
    too_slow = 20 * channels.speed.noise < high < _TOO_SMALL * slowest
    if too_slow:
        # The jitter of a machine at rest is no move in the wrong unit.
        too_slow = bool(np.count_nonzero(np.abs(channels.speed.value) > 0.8 * high) >= 10)
    if not too_slow and high <= _TOO_FAST * max(designed, expected.motor.rated_speed):
        return None
    text = f"the speed reaches {rounded(high / RPM)} rpm, designed {rounded(designed / RPM, 4)} rpm"
    return Absurdity("speed", high / designed, text, possible=too_slow)


def _time(observed: Observed) -> Absurdity | None:
    """Ramps and moves must both be off, for either alone may be a setting."""
    moves, expected, designed = observed.moves, observed.expected, observed.match.designed
    ramps = np.concatenate((moves.start.duration, moves.stop.duration))
    wanted = np.concatenate((expected.start[designed], expected.stop[designed]))
    known = np.isfinite(ramps) & (wanted > 0)
    if not known.any() or np.median(ramps[known]) < 2 * observed.channels.speed.period:
        return None
    by_ramps = float(np.median(ramps[known] / wanted[known]))
    by_moves = float(np.median((moves.end - moves.begin) / expected.length[designed]))
    if min(by_ramps, by_moves) * _TOO_SMALL < 1 and max(by_ramps, by_moves) > _TOO_SMALL:
        return None
    took, planned = np.median(ramps[known]), np.median(wanted[known])
    return Absurdity(
        "time", by_ramps, f"ramps take {rounded(took)} s, designed {rounded(planned)} s"
    )
