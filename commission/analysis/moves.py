"""Finds the moves in a speed signal, and times their ramps.

A week holds tens of thousands of moves, so each array here has one entry for each move.
"""

from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Indices, Mask, Series
from commission.analysis.signal import GAP_PERIODS, Signal

_BRIEF = 0.5
"""s in which a slow ramp looks like a run."""


@dataclass(frozen=True)
class Ramps:
    """When the speed passes 10, 30, 50, 70 and 90 % of the move's. NaN if not recorded."""

    low: Series
    lower: Series
    half: Series
    higher: Series
    high: Series

    @property
    def stepped(self) -> Mask:
        """It dwells at a speed on the way, as a creep does. A limit slows only the top."""
        parts = np.abs(np.diff([self.low, self.lower, self.half, self.higher, self.high], axis=0))
        ranked = np.sort(parts, axis=0)
        dwells = (ranked[3] > 2.5 * ranked[2]) & (parts[3] < ranked[3])
        return np.asarray(dwells | (ranked[3] > 12 * ranked[0]))

    @property
    def duration(self) -> Series:
        return np.abs(self.high - self.low) / 0.8

    @property
    def bend(self) -> Series:
        """How much longer the fast half takes than the slow half. 1 for a line or an S-curve."""
        return np.abs(self.high - self.half) / np.maximum(np.abs(self.half - self.low), 1e-9)

    @property
    def foot(self) -> Series:
        """When a straight ramp would be at rest."""
        return self.low - (self.high - self.low) / 8

    @property
    def shoulder(self) -> Series:
        """When a straight ramp would be at full speed."""
        return self.high + (self.high - self.low) / 8


@dataclass(frozen=True)
class Moves:
    sign: Series
    """Of the speed as it was recorded."""
    top: Series
    """rad/s, the speed of the constant run, or the peak where there is no run."""
    has_run: Mask
    topped: Mask
    """False where the recording cuts a move off before its top speed can be told."""
    threshold: float
    """rad/s, a low speed that marks every move's beginning and end."""
    leaves: Series
    """When it passes the threshold. NaN where that was not recorded."""
    arrives: Series
    start: Ramps
    stop: Ramps
    begin: Series
    """Its first moving sample."""
    end: Series
    lost_before: Series
    """s of gaps in the recording up to its end."""

    def __len__(self) -> int:
        return len(self.top)


def find_moves(speed: Signal, slowest: float, shortest_turn: float, noise: float) -> Moves | None:
    """`slowest` (rad/s) and `shortest_turn` (rad) are the least that a designed move does."""
    size = np.abs(speed.value)
    resting = max(min(0.06 * float(size.max()), 0.3 * slowest), 4 * noise, 0.005 * slowest)
    first, last = _moving_stretches(speed.value, resting)
    if len(first) == 0:
        return None
    peak = np.maximum.reduceat(size, first)
    begin, end = speed.time[first], speed.time[last]
    turn = np.abs(speed.mean(begin, end + speed.period)) * (end + speed.period - begin)
    # A load that sags as the brake opens has not made a move.
    cut_off = (first == 0) | (last == len(size) - 1)
    real = (peak >= 2 * resting) & (cut_off | (turn >= 0.02 * min(shortest_turn, turn.max())))
    if not real.any():
        return None
    flanks = _Flanks(speed, first[real], last[real])
    flanks.leave_out(first[~real], last[~real])
    return _timed(flanks, peak[real], resting)


def _moving_stretches(speed: Series, resting: float) -> tuple[Indices, Indices]:
    size = np.abs(speed)
    way = np.sign(speed) * (size > resting)
    # An unsigned speed that reverses between two samples shows only as a sharp valley.
    lower, higher = np.minimum(size[:-2], size[2:]), np.maximum(size[:-2], size[2:])
    valley = (size[1:-1] <= lower) & (2.5 * size[1:-1] <= higher) & (way[:-2] == way[2:])
    valleys = np.flatnonzero(valley) + 1
    if len(valleys):
        # A reading that is repeated on its way up or down is a stair, and no valley.
        firsts = np.flatnonzero(np.diff(size, prepend=-1.0))
        levels = np.concatenate(([0.0], size[firsts], [0.0]))
        at = np.searchsorted(firsts, valleys, "right")
        way[valleys[np.minimum(levels[at - 1], levels[at + 1]) > levels[at]]] = 0
    changes = np.flatnonzero(np.diff(way, prepend=0, append=0))
    first, last = changes[:-1], changes[1:] - 1
    moving = way[first] != 0
    return first[moving], last[moving]


class _Flanks:
    """Each move with its half of the pauses on either side."""

    def __init__(self, speed: Signal, first: Indices, last: Indices) -> None:
        self.speed, self.first, self.last = speed, first, last
        self.sign = np.sign(speed.value[first])
        self.borders = np.concatenate(([0], (last[:-1] + first[1:] + 1) // 2, [len(speed.time)]))
        self.forward = speed.value * self.spread(self.sign)

    def leave_out(self, first: Indices, last: Indices) -> None:
        """A twitch in a pause must not count towards the ramp beside it."""
        edges = np.zeros(len(self.forward) + 1, dtype=np.int8)
        edges[first] += 1
        edges[last + 1] -= 1
        self.forward[np.cumsum(edges[:-1], dtype=np.int8) > 0] = 0

    def spread(self, for_each_move: Series) -> Series:
        return np.repeat(for_each_move, np.diff(self.borders))

    def summit(self, level: Series) -> tuple[Indices, Indices]:
        """The first and the last sample at or above a level that each move reaches."""
        above = np.flatnonzero(self.forward >= self.spread(level))
        bounds = np.searchsorted(above, self.borders)
        return above[bounds[:-1]], above[bounds[1:] - 1]

    def crossings(self, level: Series, summit: tuple[Indices, Indices]) -> tuple[Series, Series]:
        """Counting the samples above the level keeps noise from moving a crossing one way."""
        above = np.flatnonzero(self.forward >= self.spread(level))
        bounds = np.searchsorted(above, self.borders)
        rise = summit[0] - (np.searchsorted(above, summit[0]) - bounds[:-1])
        fall = summit[1] + (bounds[1:] - np.searchsorted(above, summit[1], "right"))
        return self._between(rise, -1, level), self._between(fall, 1, level)

    def _between(self, above: Indices, outward: int, level: Series) -> Series:
        time, final = self.speed.time, len(self.speed.time) - 1
        below = above + outward
        recorded = (below >= 0) & (below <= final)
        at = np.clip([below + outward, below, above, above - outward], 0, final)
        times, values = time[at], self.speed.value[at] * self.sign
        slopes = np.diff(values, axis=0) / np.maximum(np.abs(np.diff(times, axis=0)), 1e-12)
        span = np.abs(times[2] - times[1])
        # Where the ramp's corner lies between the two samples, the line joining them is too
        # flat. The neighbouring step on the ramp's side has the true slope.
        clearly = 3 * self.speed.noise / np.maximum(span, 1e-12)
        at_foot = (slopes[2] > slopes[1] + clearly) & (slopes[0] < 0.2 * slopes[2])
        at_shoulder = (slopes[0] > slopes[1] + clearly) & (slopes[2] < 0.2 * slopes[0])
        slope = np.maximum(
            np.select([at_foot, at_shoulder], [slopes[2], slopes[0]], slopes[1]), 1e-12
        )
        back = np.where(
            at_shoulder, span - (level - values[1]) / slope, (values[2] - level) / slope
        )
        recorded &= span <= GAP_PERIODS * self.speed.period
        return np.where(recorded, times[2] + outward * np.clip(back, 0, span), np.nan)


def _timed(flanks: _Flanks, peak: Series, resting: float) -> Moves:
    time, threshold = flanks.speed.time, 1.5 * resting
    top, has_run = _run_speed(flanks, peak)
    summit = flanks.summit(0.98 * top)
    leaves, arrives = flanks.crossings(np.full_like(top, threshold), summit)
    topped = has_run | (flanks.speed.missing(leaves, arrives) == 0)
    passes = [flanks.crossings(share * top, summit) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
    start, stop = (
        Ramps(*(np.where(topped, times[side], np.nan) for times in passes)) for side in (0, 1)
    )
    begin, end = time[flanks.first], time[flanks.last]
    lost = flanks.speed.missing(time[:1], end)
    return Moves(
        flanks.sign, top, has_run, topped, threshold, leaves, arrives, start, stop, begin, end, lost
    )


def _run_speed(flanks: _Flanks, peak: Series) -> tuple[Series, Mask]:
    """The mean speed between the ramps. The peak alone would hold overshoot and noise."""
    speed = flanks.speed
    summit = flanks.summit(0.8 * peak)
    (rise_low, fall_low), (rise, fall) = (
        flanks.crossings(share * peak, summit) for share in (0.2, 0.8)
    )
    begin, end = speed.time[flanks.first], speed.time[flanks.last]
    rest_of_start = _last_fifth(rise - rise_low, rise - begin, flanks.forward[flanks.first] / peak)
    rest_of_stop = _last_fifth(fall_low - fall, end - fall, flanks.forward[flanks.last] / peak)
    begin, end = np.fmax(rise, begin) + rest_of_start, np.fmin(fall, end) - rest_of_stop
    first, last = np.searchsorted(speed.time, begin), np.searchsorted(speed.time, end, "right")
    fast = flanks.forward >= flanks.spread(0.8 * peak)
    counts = np.concatenate(([0], np.cumsum(fast)))
    sums = np.concatenate(([0.0], np.cumsum(flanks.forward * fast)))
    count = counts[last] - counts[first]
    mean = (sums[last] - sums[first]) / np.maximum(count, 1)
    # With the run lost in a gap, the ends of the two ramps would pass for a slower one.
    seen = end - begin - speed.missing(begin, end)
    has_run = (count >= 3) & (seen > 0.25 * (rest_of_start + rest_of_stop))
    # All that is left of a move that the recording cuts off may be a piece of its ramp.
    cut = np.isnan(rise_low) | np.isnan(fall_low)
    drift = np.abs(speed.at(end) - speed.at(begin))
    lasts = seen > np.maximum(1.5 * np.maximum(rest_of_start, rest_of_stop), _BRIEF)
    has_run &= ~cut | (lasts & (drift < np.minimum(0.03 * peak + 4 * speed.noise, 0.1 * peak)))
    return np.where(has_run, np.minimum(mean, peak), peak), has_run


def _last_fifth(from_20_to_80: Series, seen: Series, lowest_share: Series) -> Series:
    """How long a ramp takes from 80 to 100 %, also where only its upper part was recorded."""
    partly = 0.2 * np.nan_to_num(seen) / np.maximum(0.8 - lowest_share, 0.02)
    return np.where(np.isnan(from_20_to_80), partly, from_20_to_80 / 3)
