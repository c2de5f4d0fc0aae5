"""The latest samples of one drive, in memory that does not grow."""

import math
from array import array

import numpy as np

from commission.analysis.recording import Recording, Smoothing
from commission.drives.sample import Sample

_COLUMNS = 4


class Recent:
    def __init__(self, capacity: int, smoothing: Smoothing) -> None:
        self._capacity = capacity
        self._smoothing = smoothing
        self._cells = array("d", bytes(8 * _COLUMNS * capacity))
        self._count = 0

    def add(self, sample: Sample) -> None:
        cells, at, values = self._cells, self._count % self._capacity * _COLUMNS, sample.values
        cells[at] = sample.time
        cells[at + 1] = values.get("speed_rpm", math.nan)
        cells[at + 2] = values.get("current_a", math.nan)
        cells[at + 3] = values.get("torque_nm", math.nan)
        self._count += 1

    def since(self, time: float) -> Recording:
        """A copy of the samples after `time`, on `time.monotonic`."""
        ring = np.frombuffer(self._cells).reshape(-1, _COLUMNS)[: self._count]
        oldest = self._count % self._capacity if self._count >= self._capacity else 0
        parts = (ring[oldest:], ring[:oldest])
        rows = np.concatenate(
            [part[np.searchsorted(part[:, 0], time, "right") :] for part in parts]
        )
        times, speed, current, torque = np.ascontiguousarray(rows.T)
        return Recording(
            time=times,
            speed=speed * (math.tau / 60),
            current=current,
            torque=torque if np.isfinite(torque).any() else None,
            smoothing=self._smoothing,
        )
