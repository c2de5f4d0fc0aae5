"""Cuts moves into short windows clear of their corners, where torque follows from the motion."""

from dataclasses import dataclass, fields

import numpy as np

from commission.analysis.expected import RUN, START, STOP
from commission.analysis.observed import Observed
from commission.analysis.recording import Indices, Mask, Series
from commission.analysis.signal import UNEVEN_PERIODS, Signal

_MOST_MOVES = 60
_PIECES = 4
_SETTLING = 0.3
"""s that a speed controller gets after a corner."""


@dataclass(frozen=True)
class Windows:
    """Speed and acceleration are counted in the direction of motion."""

    move: Indices
    phase: Indices
    """Start, run or stop."""
    begin: Series
    end: Series
    direction: Series
    speed: Series
    acceleration: Series

    def __len__(self) -> int:
        return len(self.move)

    def where(self, keep: Mask) -> "Windows":
        return Windows(*(getattr(self, field.name)[keep] for field in fields(self)))


def windows_of(observed: Observed, effort: Signal) -> Windows:
    moves, speed = observed.moves, observed.channels.speed
    chosen = _spread_out(len(moves))
    begin, end = (edges[:, chosen].ravel() for edges in _phases(observed))
    move, phase = np.tile(chosen, 3), np.repeat([START, RUN, STOP], len(chosen))
    period = max(speed.period, effort.period)
    # Corners are kept clear by the usual step. A longer one would reach round them.
    begin, end = _within_samples(speed, begin, end, UNEVEN_PERIODS * period)
    usable = end - begin >= 0.5 * period
    if observed.channels.too_slow:
        usable &= phase == RUN
    begin, end, move = begin[usable], end[usable], move[usable]
    pieces = np.clip((end - begin) // (3 * period), 1, _PIECES).astype(np.intp)
    length = np.repeat((end - begin) / pieces, pieces)
    place = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    begin, move = np.repeat(begin, pieces) + place * length, np.repeat(move, pieces)
    end, sign = begin + length, moves.sign[move]
    windows = Windows(
        move,
        np.repeat(phase[usable], pieces),
        begin,
        end,
        observed.match.direction[move],
        sign * speed.mean(begin, end),
        sign * speed.slope(begin, end),
    )
    whole = (speed.missing(begin, end) == 0) & (effort.missing(begin, end) == 0)
    return windows.where(whole & (windows.speed > 0.1 * moves.top[move]))


def _within_samples(
    signal: Signal, begin: Series, end: Series, reach: float
) -> tuple[Series, Series]:
    """Moves an edge inwards to the next sample, if the one outside it is beyond `reach`."""
    time = signal.time
    first, last = (np.clip(np.searchsorted(time, edge), 1, len(time) - 1) for edge in (begin, end))
    return (
        np.where(begin - time[first - 1] > reach, np.maximum(begin, time[first]), begin),
        np.where(time[last] - end > reach, np.minimum(end, time[last - 1]), end),
    )


def _phases(observed: Observed) -> tuple[Series, Series]:
    moves, blur = observed.moves, observed.channels.blur
    start, stop = moves.start, moves.stop
    after_start, after_stop = (
        blur + np.minimum(0.2 * np.nan_to_num(ramp.duration), _SETTLING) for ramp in (start, stop)
    )
    before_stop = blur + np.minimum(0.1 * np.nan_to_num(stop.duration), _SETTLING)
    # Where the recording cuts a ramp off, its 90 % point may still be there.
    run_begins = np.fmax(np.fmax(start.shoulder, start.high), moves.begin)
    run_ends = np.fmin(np.fmin(stop.shoulder, stop.high), moves.end)
    # Even a short run is precious, since it alone tells friction from inertia.
    spare = np.maximum(run_ends - run_begins - 2 * blur, 0)
    run_begins = run_begins + np.minimum(after_start, blur + 0.4 * spare)
    run_ends = run_ends - np.minimum(before_stop, blur + 0.2 * spare)
    begin = (
        np.maximum(start.low, start.foot + after_start),
        np.where(moves.topped, run_begins, np.nan),
        np.maximum(stop.high, stop.shoulder + after_stop),
    )
    end = (
        np.minimum(start.high, start.shoulder - blur),
        run_ends,
        np.minimum(stop.low, stop.foot - blur),
    )
    return np.array(begin), np.array(end)


def _spread_out(count: int) -> Indices:
    """Runs of neighbours, since every n-th move might always be the same designed one."""
    if count <= _MOST_MOVES:
        return np.arange(count)
    run = 15
    firsts = np.linspace(0, count - run, _MOST_MOVES // run).astype(np.intp)
    return np.unique(firsts[:, None] + np.arange(run))
