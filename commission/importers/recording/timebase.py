"""Puts rows in the order of time, whatever the logger's clock did."""

import numpy as np

from commission.analysis.recording import Indices, Series
from commission.analysis.signal import GAP_PERIODS
from commission.importers.recording.cells import DAY


def guessed_unit(time: Series) -> str:
    """For a column that states none. Only a date as a number gives its unit away."""
    first = abs(float(time[0])) if len(time) else 0.0
    for unit, since_1970 in (("ns", 1e18), ("us", 1e15), ("ms", 1e12)):
        if 0.5 * since_1970 < first < 5 * since_1970:
            return unit
    spreadsheet_date = 30_000 < first < 80_000 and np.ptp(time) < 1e-4 * len(time)
    return "days" if spreadsheet_date else "s"


def in_order(time: Series, is_clock: bool, warnings: list[str]) -> tuple[Indices, Series]:
    """The rows to keep, oldest first, and their strictly rising times."""
    rows = np.arange(len(time))
    steps = np.diff(time)
    if (steps > 0).all():
        return rows, time
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        rows, time = rows[::-1], time[::-1]
    if is_clock:
        time = time + DAY * np.cumsum(np.diff(time, prepend=time[0]) < -DAY / 2)
    time = _continued(time, warnings)
    order = np.argsort(time, kind="stable")
    rows, time = rows[order], time[order]
    stamps, first, counts = np.unique(time, return_index=True, return_counts=True)
    if len(stamps) < 3 or len(stamps) > 0.7 * len(time):
        return rows[first], stamps
    warnings.append(
        "The time column is coarser than the rows, so rows that share a time are spread evenly."
    )
    tick = float(np.median(np.diff(stamps)))
    shares = counts.copy()
    # The recording starts and ends inside a tick, so those two ticks are not full.
    shares[[0, -1]] = np.maximum(counts[[0, -1]], int(np.median(counts)))
    place = np.arange(len(time)) - np.repeat(first, counts)
    place[: counts[0]] += shares[0] - counts[0]
    length = np.minimum(np.diff(stamps, append=np.inf), tick)
    return rows, time + place * np.repeat(length / shares, counts)


def _continued(time: Series, warnings: list[str]) -> Series:
    """Sorting would shuffle two stretches together where a clock was set back."""
    steps = np.diff(time, prepend=time[0])
    if not (steps > 0).any():
        return time
    gap = 2 * GAP_PERIODS * float(np.median(steps[steps > 0]))
    back = steps < -gap
    if not 0 < np.count_nonzero(back) <= 1 + len(time) // 200:
        return time
    warnings.append(
        f"The clock steps back {np.count_nonzero(back)} time(s). What follows is taken as later, "
        "after a gap."
    )
    return np.asarray(time + np.cumsum(np.where(back, gap - steps, 0)))
