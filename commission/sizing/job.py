"""What the machine asks of whichever drive train it gets: speed and torque over the cycle."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from commission.axis.model import Axis
from commission.axis.moves import Move
from commission.sizing.arrays import Values
from commission.sizing.load import Load
from commission.sizing.machines import load_of
from commission.sizing.sections import Section, sections_of, sections_outside

TEST_LOAD = 1.25
Floats = NDArray[np.float64]


def _lobatto(pieces: int) -> tuple[Floats, Floats]:
    """Points from 0 to 1 and their weights. They take in both ends, where the peaks are."""
    inner = math.sqrt(3 / 7) / 2
    points = np.array([0, 0.5 - inner, 0.5, 0.5 + inner, 1])
    weights = np.array([9, 49, 64, 49, 9]) / 180
    spread = (np.arange(pieces)[:, None] + points).ravel() / pieces
    return spread, np.tile(weights, pieces) / pieces


_FLAT = (np.zeros(1), np.ones(1))
_STRAIGHT = _lobatto(1)
_CURVED = _lobatto(8)


def _sampling(section: Section, curved_load: bool) -> tuple[Floats, Floats]:
    if section.jerk or (curved_load and section.acceleration):
        return _CURVED
    return _STRAIGHT if section.acceleration else _FLAT


class Job:
    """Sampled at the gearbox's output, for all motors together.

    The samples of the designed cycle come first. After them come, with no share of the time,
    the same moves in other conditions. The slices `cycle`, `designed`, `checked` and `tested`
    pick them out; `dt` belongs to `cycle`.
    """

    def __init__(
        self, axis: Axis, load: Load | None = None, moves: Sequence[Move] | None = None
    ) -> None:
        self.axis = axis
        self.load = load = load or load_of(axis.machine, axis.motor.count)
        self.moves = tuple(moves or (move.geared(1 / load.lever) for move in axis.moves))
        self.payloads = [load.payload if m.payload is None else m.payload for m in self.moves]
        self.payload = max(self.payloads)
        self.full_load = max(self.payload, load.payload)
        self.test_load: float | None = None
        if axis.machine.kind == "hoist":
            self.test_load = load.test_load or TEST_LOAD * self.full_load
        loaded = list(zip(self.moves, self.payloads, strict=True))
        self.sections = [s for move, kg in loaded for s in sections_of(move, kg)]
        self.cycle_time = sum(section.duration for section in self.sections)
        self._sample([s for move, kg in loaded for s in sections_outside(move, kg)])

    def _sample(self, outside: list[Section]) -> None:
        sections = self.sections + outside
        curved = bool(self.load.drag or self.load.curve)
        rules = [_sampling(section, curved) for section in sections]
        counts = [len(points) for points, _ in rules]
        table = np.repeat(np.array(sections, dtype=float), counts, axis=0).T
        duration, speed, acceleration, jerk, direction, powered, payload, process = table
        time = duration * np.concatenate([points for points, _ in rules])
        size, in_cycle = len(time), sum(counts[: len(self.sections)])
        dt = duration * np.concatenate([weights for _, weights in rules])
        self.dt, self._dt_outside = dt[:in_cycle], dt[in_cycle:]

        checked = [(payload, 1.0)]
        if self.full_load:
            checked.append((np.zeros(size), 1.0))
        if self.load.wind:
            checked += [(kg, -1.0) for kg, _ in checked]
        cases = list(checked)
        if min(self.payloads) < self.full_load:
            cases.append((np.full(size, self.full_load), 1.0))
        if self.test_load is not None:
            cases.append((np.full(size, self.test_load), 1.0))
        self.cycle, self.designed = slice(in_cycle), slice(size)
        self.checked, self.tested = slice(size * len(checked)), slice(-size, None)

        each_case = np.tile(
            [
                speed + (acceleration + jerk * time / 2) * time,
                acceleration + jerk * time,
                direction,
                powered,
                process,
                (acceleration == 0) & (jerk == 0) & (powered > 0),
            ],
            len(cases),
        )
        self.speed, self.acceleration, self.direction, self.powered, process, steady = each_case
        self.steady: Floats = steady
        self.carried = np.concatenate([kg for kg, _ in cases])
        self.headwind = np.repeat([wind for _, wind in cases], size)
        self.process: Floats = process
        shaft = self.load.shaft(self.carried, process, self.headwind)
        self.torque = (
            shaft.gear_torque(self.speed, self.acceleration, self.direction) * self.powered
        )
        self.static_torque = shaft.gear_torque(self.speed, 0.0, self.direction) * self.powered

    @cached_property
    def top_speed(self) -> float:
        return max(abs(move.speed) for move in self.moves)

    @cached_property
    def mean_speed(self) -> float:
        """Over the whole cycle, pauses included."""
        return float(self.dt @ np.abs(self.speed[self.cycle])) / self.cycle_time

    @cached_property
    def moving_time(self) -> float:
        return sum(section.duration for section in self.sections if section.direction)

    @cached_property
    def starts_per_hour(self) -> float:
        return sum(move.stops for move in self.moves) * 3600 / self.cycle_time

    @cached_property
    def inertia(self) -> float:
        """With the cycle's heaviest payload."""
        return float(self.load.inertia.at(self.payload) + self.load.screw_inertia)

    def mean(self, values: Values) -> Values:
        """By time over the cycle. Samples lie along the first axis."""
        values = values[self.cycle]
        if values.ndim == 1:
            return self.dt @ values / self.cycle_time
        return np.tensordot(self.dt, values, 1) / self.cycle_time

    def rms(self, values: Values) -> Values:
        return np.sqrt(self.mean(values[self.cycle] ** 2))

    def sum_outside(self, values: Values) -> Values:
        """The integral over the start and stop of a cycle that never comes to rest."""
        if not len(self._dt_outside):
            return 0.0
        return np.tensordot(self._dt_outside, values[self.cycle.stop : self.designed.stop], 1)

    def worst_build_up(self, values: Values) -> Values:
        """The largest integral over any stretch of two cycles. Negative values wear it down."""
        values = values[self.cycle]
        so_far = np.cumsum(values * self.dt.reshape((-1,) + (1,) * (values.ndim - 1)), axis=0)
        lowest = np.minimum.accumulate(np.minimum(so_far, 0.0), axis=0)
        carried_over = so_far[-1] - lowest[-1] + np.maximum(so_far.max(axis=0), 0.0)
        return np.maximum((so_far - lowest).max(axis=0), carried_over)

    def worst_sum(self, values: Values, window: float) -> Values:
        """The largest integral over any `window` seconds of the repeating cycle."""
        values = values[self.cycle]
        column = (-1,) + (1,) * (values.ndim - 1)
        whole, rest = divmod(window, self.cycle_time)
        before = np.cumsum(values * self.dt.reshape(column), axis=0)
        total = before[-1]
        before = before - values * self.dt.reshape(column)
        edges = np.cumsum(self.dt) - self.dt
        # The worst window begins or ends on an edge between samples.
        laps, place = np.divmod([edges + rest, edges - rest], self.cycle_time)
        index = np.searchsorted(edges, place, side="right") - 1
        into, laps = (a.reshape(2, *column) for a in (place - edges[index], laps))
        later, earlier = before[index] + values[index] * into + laps * total
        return whole * total + np.maximum(later - before, before - earlier).max(axis=0)
