"""One channel as a function of time, with its gaps and its noise."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from commission.analysis.recording import Indices, Series

GAP_PERIODS = 4.5
"""A few lost samples are bridged. A longer silence is a gap."""
UNEVEN_PERIODS = 1.25
"""A longer step is more than jitter."""
_ENOUGH_FOR_A_MEDIAN = 20_000


@dataclass(frozen=True)
class Signal:
    """Straight lines between at least two samples. Every method takes many times at once."""

    time: Series
    value: Series

    @cached_property
    def period(self) -> float:
        after = _some_of(1, len(self.time))
        return float(np.median(self.time[after] - self.time[after - 1]))

    @cached_property
    def noise(self) -> float:
        """Standard deviation of a sample about the line through its neighbours."""
        if len(self.time) < 3:
            return 0.0
        middle = _some_of(1, len(self.time) - 1)
        time, value = self.time, self.value
        share = (time[middle] - time[middle - 1]) / (time[middle + 1] - time[middle - 1])
        line = value[middle - 1] + share * (value[middle + 1] - value[middle - 1])
        # A drive that is off reports exact zeros, which say nothing about its noise.
        off_line = np.abs(value[middle] - line)[value[middle] != 0]
        return 1.21 * float(np.median(off_line)) if len(off_line) else 0.0

    def at(self, time: Series) -> Series:
        return np.interp(time, self.time, self.value)

    def mean(self, begin: Series, end: Series) -> Series:
        return (self._integral(end) - self._integral(begin)) / (end - begin)

    def slope(self, begin: Series, end: Series) -> Series:
        """From the means of the two halves, which is far less noisy than from the two ends."""
        middle = (begin + end) / 2
        first, second, third = map(self._integral, (begin, middle, end))
        return (third - 2 * second + first) / (middle - begin) ** 2

    def rate(self, reach: float) -> Series:
        """The derivative at each sample, taken from `reach` before it to `reach` after it."""
        return (self.at(self.time + reach) - self.at(self.time - reach)) / (2 * reach)

    def missing(self, begin: Series, end: Series) -> Series:
        """Seconds that lie in gaps, or beyond the first or last sample."""
        time, lost = self._lost_until
        outside = np.maximum(self.time[0] - begin, 0) + np.maximum(end - self.time[-1], 0)
        return np.asarray(np.interp(end, time, lost) - np.interp(begin, time, lost) + outside)

    def widest_step(self, begin: Series, end: Series) -> Series:
        """The longest time between two samples that reaches into each span."""
        steps = np.append(np.diff(self.time), 0.0)
        first = np.searchsorted(self.time, np.fmin(begin, end), "right") - 1
        bounds = np.column_stack((first, np.searchsorted(self.time, np.fmax(begin, end))))
        # Backwards, so that what lies between two spans is not gone through.
        bounds = np.clip(bounds, 0, len(steps) - 1)[::-1].ravel()
        return np.asarray(np.maximum.reduceat(steps, bounds)[-2::-2])

    def unsmoothed(self, time_constant: float) -> "Signal":
        """What went into the first-order filter that this came out of."""
        if time_constant <= 0:
            return self
        reach = max(self.period, time_constant / 4)
        return Signal(self.time, self.value + time_constant * self.rate(reach))

    def _integral(self, until: Series) -> Series:
        # For times that mostly rise, interp finds the sample far sooner than searchsorted does.
        place = np.interp(until, self.time, self._places)
        before = np.fmin(place, len(self.time) - 2).astype(np.intp)
        earlier = self.value[before]
        now = earlier + (place - before) * (self.value[before + 1] - earlier)
        return self._areas[before] + (until - self.time[before]) * (earlier + now) / 2

    @cached_property
    def _places(self) -> Series:
        return np.arange(len(self.time), dtype=float)

    @cached_property
    def _areas(self) -> Series:
        areas = np.zeros(len(self.time))
        np.add(self.value[1:], self.value[:-1], out=areas[1:])
        areas[1:] *= np.diff(self.time)
        areas /= 2
        return np.cumsum(areas, out=areas)

    @cached_property
    def _lost_until(self) -> tuple[Series, Series]:
        steps = np.diff(self.time)
        gaps = np.flatnonzero(steps > GAP_PERIODS * self.period)
        lost = np.cumsum(steps[gaps])
        edges = np.column_stack((self.time[gaps], self.time[gaps + 1])).ravel()
        totals = np.column_stack((lost - steps[gaps], lost)).ravel()
        return np.append(self.time[0] - 1, edges), np.append(0.0, totals)


def signal_of(time: Series, value: Series | None) -> Signal | None:
    """The samples that were measured, or None if they are too few to draw a line through."""
    if value is None:
        return None
    measured = np.isfinite(value)
    if np.count_nonzero(measured) < 2:
        return None
    return Signal(time, value) if measured.all() else Signal(time[measured], value[measured])


def _some_of(first: int, end: int) -> Indices:
    return np.arange(first, end, 1 + end // _ENOUGH_FOR_A_MEDIAN)
