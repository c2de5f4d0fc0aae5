"""The latest samples of one drive, in memory that does not grow."""

import math
from array import array

import numpy as np

from commission.analysis.recording import Recording, Series, Smoothing, from_drive
from commission.drives.sample import Sample

_COLUMNS = 4


class Recent:
    def __init__(self, capacity: int, smoothing: Smoothing) -> None:
        self._capacity = capacity
        self._smoothing = smoothing
        self._cells = array("d", bytes(8 * _COLUMNS * capacity))
        self._ring = np.frombuffer(self._cells).reshape(-1, _COLUMNS)
        self._latest = -math.inf
        self.count = 0
        """Of all samples so far."""

    def add(self, sample: Sample) -> None:
        # A pushed sample may be older than the loss of the link that was noticed before it.
        if sample.time <= self._latest:
            return
        self._latest = sample.time
        cells, at, values = self._cells, self.count % self._capacity * _COLUMNS, sample.values
        cells[at] = sample.time
        cells[at + 1] = values.get("speed_rpm", math.nan)
        cells[at + 2] = values.get("current_a", math.nan)
        cells[at + 3] = values.get("torque_nm", math.nan)
        self.count += 1

    def rows(self, after: int) -> Series:
        """Time, rpm, current and torque of the samples after so many. Valid until the next one."""
        first = max(after, self.count - self._capacity)
        begin = first % self._capacity
        end = begin + self.count - first
        if end <= self._capacity:
            return self._ring[begin:end]
        return np.concatenate([self._ring[begin:], self._ring[: end - self._capacity]])

    def since(self, time: float) -> Recording:
        """A copy of the samples after `time`, on `time.monotonic`."""
        ring = self._ring[: self.count]
        oldest = self.count % self._capacity if self.count >= self._capacity else 0
        parts = (ring[oldest:], ring[:oldest])
        rows = np.concatenate(
            [part[np.searchsorted(part[:, 0], time, "right") :] for part in parts]
        )
        times, rpm, current, torque = np.ascontiguousarray(rows.T)
        return from_drive(times, rpm, current, torque, self._smoothing)
