"""What may have happened while nothing was measured. A gap is not a rest."""

from typing import NamedTuple

import numpy as np

from commission.analysis.recording import Indices, Series
from commission.thermal.network import MOST_OVERLOAD, OVERLOAD, Response

SHORTEST_GAP = 2.0
"""s. Across less, the samples on either side are joined."""
_GAP_STEPS = 5
_NEIGHBOURS = np.arange(-3, 4)


class Envelope(NamedTuple):
    """The worst that a duty does to each store, wherever in its cycle a gap begins."""

    peak: Series
    swing: Series
    """From the lowest to the highest in a cycle."""
    pace: Series
    """1/s: the mean cooling of each lag, and the mean spending of the overload."""
    steepest: Series
    """1/s: the most heating."""

    def after(self, state: Series, seconds: float) -> Series:
        """No store cools, and each warms as much as the duty could make it."""
        mean = self.peak + (state - self.peak) * np.exp(-np.maximum(self.pace, 0) * seconds)
        mean[OVERLOAD] = state[OVERLOAD] + max(self.pace[OVERLOAD], 0.0) * seconds
        bounds = [mean + self.swing, state + self.steepest * seconds, self.peak]
        return np.asarray(np.maximum(state, np.min(bounds, axis=0)))


def envelope_of(duty: Response) -> Envelope:
    settled, load = duty.settled(), duty.load
    weights = load.seconds / load.length
    pace = np.append(load.cooling @ weights, load.heating[OVERLOAD] @ weights)
    swing = np.ptp(settled, axis=1)
    if settled[OVERLOAD].max() >= MOST_OVERLOAD:
        spent = np.cumsum(load.heating[OVERLOAD] * load.seconds) - pace[-1] * load.seconds.cumsum()
        swing[OVERLOAD] = np.ptp(spent)
    return Envelope(settled.max(axis=1), swing, pace, load.heating.max(axis=1))


def gaps_in(time: Series, failed: Series, period: float | None) -> Indices:
    """The steps that are gaps: those in which a read `failed`, and those far longer than usual.

    Without a `period`, the usual step is that of the neighbours, so a log may change its rate.
    """
    steps = time[1:] - time[:-1]
    long = np.flatnonzero(steps > SHORTEST_GAP)
    if not len(long):
        return long
    around = steps[np.abs(long[:, None] + _NEIGHBOURS) % len(steps)]
    usual = np.median(around, axis=1) if period is None else period
    missed = np.searchsorted(failed, time[long + 1]) > np.searchsorted(failed, time[long], "right")
    return long[missed | (steps[long] > _GAP_STEPS * usual)]
