"""The stores of heat of one axis, and how they fill under a load.

A state holds one number for each store: 0 is cold, and 1 alone would put its part at the limit.
Four stores are first-order lags. The fifth is the share of the converter's overload that is spent.
Every step is solved exactly, so the length of the steps does not matter.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Series

BODY, WINDING, HEAT_SINK, RESISTOR, OVERLOAD = range(5)
STORES = 5
MOST_OVERLOAD = 2.0
"""A converter has long tripped by then, so the count stops."""
_TINY = 1e-300


@dataclass(frozen=True, slots=True)
class Load:
    """For each step, d(store)/dt = heating − cooling × store. The overload has no cooling."""

    seconds: Series
    heating: Series
    """1/s, by store and step."""
    cooling: Series
    """1/s, by lag and step."""
    speed: Series
    """rad/s, unsigned."""

    @property
    def length(self) -> float:
        return float(self.seconds.sum())

    def __getitem__(self, steps: slice) -> "Load":
        return Load(
            self.seconds[steps], self.heating[:, steps], self.cooling[:, steps], self.speed[steps]
        )

    def coarse(self, most: int) -> "Load":
        """The same heat in at most so many steps."""
        if len(self.seconds) <= most:
            return self
        firsts = np.arange(0, len(self.seconds), -(-len(self.seconds) // most))
        seconds = np.add.reduceat(self.seconds, firsts)
        heating, cooling, speed = (
            np.add.reduceat(values * self.seconds, firsts, axis=-1) / seconds
            for values in (self.heating, self.cooling, self.speed)
        )
        return Load(seconds, heating, cooling, speed)


def lags(seconds: Series, heating: Series, cooling: Series) -> tuple[Series, Series]:
    """After each step: the share that is left of the first value, and what was gained from 0."""
    decay = cooling * seconds
    total = np.add.accumulate(decay, axis=-1)
    gained = heating / cooling * -np.expm1(-decay)
    # In logarithms, because the weights span hundreds of time constants.
    summed = np.logaddexp.accumulate(np.log(gained + _TINY) + total, axis=-1)
    return np.exp(-total), np.exp(summed - total)


class Response:
    """What one pass of a load makes of any state."""

    def __init__(self, load: Load) -> None:
        self.load = load
        self.left, self._gained = lags(load.seconds, load.heating[:OVERLOAD], load.cooling)
        self._spending = load.heating[OVERLOAD] * load.seconds
        self._spent = np.add.accumulate(self._spending)
        # A rest cannot be saved up, so the overload counts from its lowest point at the least.
        self._since_lowest = self._spent - np.minimum.accumulate(self._spent)

    def course(self, state: Series) -> Series:
        """The state after each step, by store and step."""
        course = np.empty((STORES, len(self._spent)))
        course[:OVERLOAD] = self.left * state[:OVERLOAD, None] + self._gained
        overload = np.maximum(state[OVERLOAD] + self._spent, self._since_lowest)
        if overload.max() > MOST_OVERLOAD:
            steps = self._spending.tolist()
            overload = np.array([*itertools.accumulate(steps, _spend, initial=state[OVERLOAD])][1:])
        course[OVERLOAD] = overload
        return course

    def after(self, state: Series, passes: float) -> Series:
        """The state once the load has been repeated so often."""
        if passes == 0:
            return state
        kept, spent = self.left[:, -1], self._spent[-1]
        settled = self._gained[:, -1] / np.maximum(1 - kept, _TINY)
        overload = max(
            state[OVERLOAD] + passes * spent,
            self._since_lowest[-1] + max(0.0, (passes - 1) * spent),
        )
        heat = settled + (state[:OVERLOAD] - settled) * kept**passes
        return np.append(heat, min(overload, MOST_OVERLOAD))

    def settled(self) -> Series:
        """The course of one pass after the load has been repeated for good."""
        return self.course(self.after(np.zeros(STORES), 1e15))


def _spend(overload: float, more: float) -> float:
    return min(max(overload + more, 0.0), MOST_OVERLOAD)
