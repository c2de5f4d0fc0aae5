"""Finds the present duty: the latest stretch of samples that would go on if it were repeated."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Series
from commission.sizing.design import Design
from commission.thermal.model import Samples

STEADY_SECONDS = 60.0
"""A steady load is averaged over so long, and short cycles are taken together up to it."""
IRREGULAR_SECONDS = 600.0
_SURELY_STEADY = 1800.0
"""A load that has held for so long is the duty, even where the designed cycle is longer."""
_MOVING, _RESTING = 0.05, 0.02
"""Shares of the designed speed, with a band between them against noise."""
_LOAD_SWING = 0.2
_ALIKE = 0.1
_MOST_MOVES, _CONVINCING_MOVES = 64, 8
_OVERDUE = 1.3


@dataclass(frozen=True)
class Stretch:
    seconds: float
    """It ends with the last sample."""
    cycles: float
    """Designed cycles in it, by its moves. 0 if it is steady."""
    confirmed: bool
    """False while too little was seen to tell a steady load from a part of a cycle."""


def present_duty(design: Design, samples: Samples) -> Stretch:
    time, speed = samples[:2]
    cycle_time, top = design.figures.cycle_time, design.figures.motor_speed
    moves = max(1, sum(move.stops for move in design.moves))
    starts, stops = _edges(time, np.abs(speed), _RESTING * top, _MOVING * top)
    if found := _repeating(samples, starts, moves, cycle_time):
        return found
    # An axis that never stops may still be loaded in cycles.
    changed = max([time[0], *starts[-1:], *stops[-1:]])
    since = samples[:, np.searchsorted(time, changed) :]
    low, high = since[2].min(), since[2].max()
    if abs(speed[-1]) > _RESTING * top and high - low > _LOAD_SWING * high:
        rises, falls = _edges(since[0], since[2], (2 * low + high) / 3, (low + 2 * high) / 3)
        if found := _repeating(since, rises, moves, cycle_time):
            return found
        changed = max([changed, *rises[-1:], *falls[-1:]])
    steady = float(time[-1] - changed)
    if steady >= min(cycle_time, _SURELY_STEADY):
        return Stretch(min(steady, STEADY_SECONDS), 0.0, True)
    seen = float(time[-1] - time[0])
    if len(stops) and seen >= cycle_time:
        return Stretch(cycle_time, 1.0, False)
    # What came before a change of load is over, and so is the ramp that led to it.
    return Stretch(min(steady, STEADY_SECONDS) / 2 or float(time[-1] - time[-2]), 0.0, False)


def last_seconds(samples: Samples, seconds: float) -> Samples:
    """Begins with a sample that is put in between, so that the length is exact."""
    begin = max(samples[0, -1] - seconds, samples[0, 0])
    first = min(int(np.searchsorted(samples[0], begin, "right")), samples.shape[1] - 1) - 1
    kept = samples[:, first:].copy()
    share = (begin - kept[0, 0]) / (kept[0, 1] - kept[0, 0])
    kept[:, 0] += min(share, 0.999) * (kept[:, 1] - kept[:, 0])
    return kept


def _edges(time: Series, value: Series, low: float, high: float) -> tuple[Series, Series]:
    """When the value rose through `high`, and when it had fallen below `low` again."""
    clear = np.flatnonzero((value > high) | (value < low))
    above = value[clear] > high
    turns = np.flatnonzero(above[1:] != above[:-1]) + 1
    rises, falls = clear[turns[above[turns]]], clear[turns[~above[turns]]]
    past = (value[rises] - high) / (value[rises] - value[rises - 1])
    return time[rises] - past * (time[rises] - time[rises - 1]), time[falls]


def _repeating(samples: Samples, starts: Series, moves: int, cycle_time: float) -> Stretch | None:
    """Whole repeats of the latest moves. None if there are none, or if they have ceased."""
    lengths = np.diff(starts)
    if len(lengths) < moves:
        return None
    if samples[0, -1] - starts[-1] > max(_OVERDUE * lengths[-_MOST_MOVES:].max(), cycle_time):
        return None
    back = np.cumsum(lengths[::-1])
    repeat, repeats = _repeat(_marks(samples, starts), moves)
    if repeat:
        enough = np.searchsorted(back[repeat - 1 :: repeat], 0.95 * STEADY_SECONDS) + 1
        count = repeat * min(int(enough), repeats)
    else:
        count = moves * max(1, int(np.searchsorted(back, IRREGULAR_SECONDS)) // moves)
    return Stretch(float(back[count - 1]), count / moves, True)


def _marks(samples: Samples, starts: Series) -> Series:
    """For each move and its pause, newest first: time, heat and distance, each as a share."""
    time, speed, current = samples[:3]
    steps = np.diff(time, prepend=time[0])
    sums = [np.interp(starts, time, np.cumsum(value * steps)) for value in (current**2, speed)]
    marks = np.diff([starts, *sums])[:, ::-1]
    usual = np.abs(marks[:, :_MOST_MOVES]).max(axis=1, keepdims=True)
    return np.asarray(marks / np.maximum(usual, 1e-12))


def _repeat(marks: Series, designed: int) -> tuple[int, int]:
    """After how many moves the latest ones repeat, and how often they have. 0 if they do not."""
    count = marks.shape[1]

    def alike(repeat: int) -> int:
        differs = np.abs(marks[:, repeat:] - marks[:, :-repeat]).max(axis=0) > _ALIKE
        return int(np.argmax(differs)) if differs.any() else len(differs)

    # A few like moves in a row may be part of a longer cycle, unless the design has no more.
    for repeat in range(1, min(count // 2, _MOST_MOVES) + 1):
        if (run := alike(repeat)) >= max(repeat, designed, _CONVINCING_MOVES):
            return repeat, 1 + run // repeat
    for repeat in range(designed, min(count // 2, _MOST_MOVES) + 1, designed):
        if (run := alike(repeat)) >= repeat:
            return repeat, 1 + run // repeat
    return 0, 0
