"""A PLC or gateway may be polled faster than it renews its readings. A repeat is no sample."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from commission.analysis.estimate import rounded
from commission.analysis.recording import Indices, Recording, Series

_SAMPLES_LOOKED_AT = 50_000
_COARSEST_SPEED = 0.01
_FEWEST_STAIRS, _FEWEST_STAIRS_OF_A_LOAD = 3, 10
"""A clean load has stairs of its own, from start to run to stop."""
_SHORTEST_DWELL = 2.0
"""s from which a speed's stairs may be set by a program. The current then moves on meanwhile."""


@dataclass(frozen=True)
class _Levels:
    """Each stretch of equal values."""

    firsts: Indices
    value: Series
    lasted: Series
    period: float

    @classmethod
    def of(cls, time: Series, values: Series) -> "_Levels":
        firsts = np.flatnonzero(np.diff(values, prepend=np.inf))
        period = _period(time)
        return cls(firsts, values[firsts], np.diff(time[firsts], append=time[-1] + period), period)


def as_renewed(recording: Recording) -> tuple[Recording, float, list[str]]:
    """Without repeats; the seconds by which a reading may be older than its time; and a note."""
    time, of_speed = recording.time, renewal_of(recording.time, recording.speed)
    if of_speed >= _SHORTEST_DWELL and _changes_in(of_speed, time, recording.current) > 1.5:
        of_speed = 0.0
    renewals = {"speed": of_speed, "current": renewal_of(time, recording.current, of_speed)}
    if recording.torque is not None:
        renewals["torque"] = renewal_of(time, recording.torque, of_speed)
    renewed: dict[str, Any] = {
        name: without_repeats(time, getattr(recording, name), renewal)
        for name, renewal in renewals.items()
        if renewal
    }
    if not renewed:
        return recording, 0.0, []
    note = (
        f"New readings came only every {rounded(max(renewals.values()), 2)} s "
        f"({', '.join(renewed)}), so repeats were left out. For more detail, have the PLC or "
        "gateway renew them sooner."
    )
    return replace(recording, **renewed), _period(time), [note]


def renewal_of(time: Series, values: Series, of_speed: float | None = None) -> float:
    """s between new readings, or 0 if each sample is one. For a load, give the speed's."""
    known = np.flatnonzero(np.isfinite(values[:_SAMPLES_LOOKED_AT]))
    if len(known) < 10:
        return 0.0
    levels = _Levels.of(time[known], values[known])
    if len(levels.value) < 3 or len(levels.value) == len(known):
        return 0.0
    if of_speed and np.quantile(levels.lasted, 0.1) > max(of_speed - 1.2 * levels.period, 0):
        return of_speed
    digit = _digits(levels.value)
    if of_speed is None:
        # The even stairs of a clean ramp would pass for its digits.
        digit = np.minimum(digit, _COARSEST_SPEED * np.abs(levels.value).max())
    stairs, by_chance = _stairs(levels.value, digit)
    fewest = _FEWEST_STAIRS if of_speed is None else _FEWEST_STAIRS_OF_A_LOAD
    if len(np.unique(levels.value[stairs])) < fewest:
        return 0.0
    usual = np.median(levels.lasted[stairs])
    regular = stairs[np.abs(levels.lasted[stairs] - usual) < 1.3 * levels.period + 0.1 * usual]
    if len(regular) < 0.7 * len(stairs):
        return 0.0
    repeats = np.sum(levels.firsts[regular + 1] - levels.firsts[regular] - 1)
    repeated = repeats > 2 + by_chance * len(regular)
    return float(levels.lasted[regular].mean()) if repeated else 0.0


def without_repeats(time: Series, values: Series, renewal: float) -> Series:
    """Each reading where it first shows, and NaN elsewhere. One that stays is renewed too."""
    known = np.flatnonzero(np.isfinite(values))
    # Nothing was read in a gap, however long, so it counts as two renewals at most.
    time = np.cumsum(np.minimum(np.diff(time[known], prepend=time[known[0]]), 2 * renewal))
    levels = _Levels.of(time, values[known])
    counts = np.maximum((levels.lasted + levels.period / 2) // renewal, 1).astype(np.intp)
    place = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    due = np.repeat(time[levels.firsts], counts) + place * np.repeat(levels.lasted / counts, counts)
    kept = known[np.rint(np.interp(due, time, np.arange(len(time)))).astype(np.intp)]
    readings = np.full(len(values), np.nan)
    readings[kept] = values[kept]
    return readings


def _period(time: Series) -> float:
    return float(np.median(np.diff(time[:_SAMPLES_LOOKED_AT])))


def _changes_in(seconds: float, time: Series, values: Series) -> float:
    """How often the value changes in that time, on average."""
    changed = np.diff(values[np.isfinite(values)]) != 0
    return float(changed.mean()) * seconds / _period(time) if len(changed) else 0.0


def _digits(levels: Series) -> Series:
    """The finest step at each level's size or above. A logger may write finer ones near zero."""
    sizes, place = np.unique(np.abs(levels), return_inverse=True)
    steps = np.diff(sizes, prepend=-np.inf)
    return np.minimum.accumulate(steps[::-1])[::-1][place]


def _stairs(levels: Series, digit: Series) -> tuple[Indices, float]:
    """The levels on a slope, and the share of them that noise may show twice.

    A coarse reading repeats too, but then moves on by a single digit.
    """
    changes = np.diff(levels)
    leaps = np.abs(changes) > 2.5 * np.maximum(digit[:-1], digit[1:])
    # The noise that makes a repeat also enlarges the changes beside it, so look further.
    among_leaps = np.convolve(np.pad(~leaps, 1), np.ones(4), "valid") == 0
    on_a_slope = among_leaps & (changes[:-1] * changes[1:] > 0)
    stairs = np.flatnonzero(on_a_slope & (levels[1:-1] != 0)) + 1
    chance = np.sum(digit[stairs] / np.abs(changes[stairs])) / max(len(stairs), 1)
    return stairs, 0.005 + float(chance)
