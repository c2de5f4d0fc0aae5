"""Says which designed move each recorded move is, and which way it really went."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.channels import Channels
from commission.analysis.expected import Expected
from commission.analysis.moves import Moves
from commission.analysis.recording import Indices, Series
from commission.analysis.signal import Signal

_NEIGHBOURS = 4
_CELLS_AT_ONCE = 500_000
_WRONG_WAY = 20.0


@dataclass(frozen=True)
class Match:
    designed: Indices
    direction: Series
    """1 or -1, in the design's sense."""
    reversed_wiring: bool


def match_moves(moves: Moves, channels: Channels, expected: Expected) -> Match:
    """By speed, timing and load, and by what the neighbours are. No cycle needs to repeat."""
    matcher = _Matcher(moves, channels, expected)
    if np.all(moves.sign == moves.sign[0]):
        designed, _ = matcher.best(None)
        return Match(designed, matcher.likely_direction(designed), reversed_wiring=False)
    designed, cost = matcher.best(moves.sign)
    mirrored, mirrored_cost = matcher.best(-moves.sign)
    if mirrored_cost < 0.8 * cost - 0.05:
        return Match(mirrored, -moves.sign, reversed_wiring=True)
    return Match(designed, moves.sign, reversed_wiring=False)


def phase_means(signal: Signal, moves: Moves) -> Series:
    """The mean in each move's start, run and stop, one row for each. NaN where not recorded."""
    start, stop = moves.start, moves.stop
    begin = np.array([start.low, np.fmax(start.shoulder, moves.begin), stop.high])
    end = np.array([start.high, np.fmin(stop.shoulder, moves.end), stop.low])
    end[1, ~moves.has_run] = np.nan
    end[~(end > begin) | (signal.missing(begin, end) > 0)] = np.nan
    return signal.mean(begin, end)


class _Matcher:
    def __init__(self, moves: Moves, channels: Channels, expected: Expected) -> None:
        self.moves, self.expected = moves, expected
        self.way = np.sign(expected.speed)
        self.length = moves.arrives - moves.leaves
        self.pause = np.append(moves.leaves[1:], np.nan) - moves.arrives
        self.loads = {way: np.abs(expected.phase_torques(way)) for way in (1, -1)}
        self.load = np.full((3, len(moves)), np.nan)
        if channels.torque:
            self.load = np.abs(phase_means(channels.torque, moves))
        elif channels.current and expected.rated_current:
            self.load = phase_means(channels.current, moves)
            speeds = np.abs(expected.speed) * np.array([[0.5], [1], [0.5]])
            self.loads = {way: expected.current(t, speeds) for way, t in self.loads.items()}
        designed = np.where(self.way > 0, self.loads[1], self.loads[-1])
        self.scale = 0.15 * max(float(designed.max()), 1e-9)
        # A machine that is heavier throughout must not look like its own heavier moves.
        known = np.isfinite(self.load)
        if known.any() and self.load[known].mean() > 0:
            usual = np.broadcast_to(designed.mean(axis=1, keepdims=True), known.shape)
            self.load = self.load * usual[known].mean() / self.load[known].mean()

    def best(self, direction: Series | None) -> tuple[Indices, float]:
        """`direction` is None where the speed has no sign."""
        count = len(self.moves)
        at_once = max(_CELLS_AT_ONCE // len(self.way), 4 * _NEIGHBOURS)
        chosen, total = [], 0.0
        for first in range(0, count, at_once):
            rows = slice(first, first + at_once)
            own = self._costs(rows, None if direction is None else direction[rows])
            best = (own + _in_sequence(own) + 1e-3 * _out_of_turn(own)).argmin(axis=1)
            chosen.append(best)
            total += float((own[np.arange(len(own)), best] % _WRONG_WAY).sum())
            total += 0.5 * np.count_nonzero(own[np.arange(len(own)), best] >= _WRONG_WAY)
        return np.concatenate(chosen), total / count

    def likely_direction(self, designed: Indices) -> Series:
        """A design may describe only the way up, while the machine also comes down."""
        way = self.way[designed]
        if np.any(self.way != self.way[0]):
            return way
        as_designed, opposite = (
            self._load_cost(self.load, self.loads[int(sign * way[0])][:, designed])
            for sign in (1, -1)
        )
        return np.where(opposite < 0.5 * as_designed - 0.1, -way, way)

    def _costs(self, rows: slice, direction: Series | None) -> Series:
        moves, expected = self.moves, self.expected
        too_fast = np.log(moves.top[rows, None] / np.abs(expected.speed))
        off = np.where(moves.topped[rows, None], too_fast, np.maximum(too_fast, 0))
        cost = 4 * _softened(off / 0.3)
        for measured, designed in ((self.length, expected.length), (self.pause, expected.pause)):
            slack = 0.05 * expected.cycle_time / len(self.way)
            ratio = (np.maximum(measured[rows, None], 0) + slack) / (designed + slack)
            cost += _softened(np.nan_to_num(np.log(ratio)) / 0.5)
        way = self.way if direction is None else direction[:, None]
        loads = np.where(way > 0, self.loads[1][:, None], self.loads[-1][:, None])
        cost += self._load_cost(self.load[:, rows, None], loads)
        return np.asarray(cost + _WRONG_WAY * (way != self.way))

    def _load_cost(self, measured: Series, designed: Series) -> Series:
        off = np.nan_to_num(measured - designed) / self.scale
        return 4 * _softened(np.sqrt((off**2).mean(axis=0)) / 2)


def _softened(off: Series) -> Series:
    """Like a square for small differences, but never above 1, so no single clue rules."""
    return off**2 / (1 + off**2)


def _in_sequence(own: Series) -> Series:
    """What the neighbours cost if they are the designed moves before and after."""
    capped = np.minimum(own - own.min(axis=1, keepdims=True), 0.5)
    total = np.zeros_like(own)
    reach = min(_NEIGHBOURS, own.shape[1])
    for step in range(1, reach + 1):
        total[:-step] += np.roll(capped[step:], -step, axis=1)
        total[step:] += np.roll(capped[:-step], step, axis=1)
    return total / (2 * reach)


def _out_of_turn(own: Series) -> Series:
    """Breaks the tie between designed moves that look alike, so that they come in turn."""
    count, designed = own.shape
    offset = (np.arange(designed) - np.arange(count)[:, None]) % designed
    likeliest = np.bincount(offset.ravel(), own.ravel()).argmin()
    return np.asarray(offset != likeliest, dtype=float)
