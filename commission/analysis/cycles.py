"""Finds the cycle that a recording repeats."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.moves import Moves
from commission.analysis.recording import Series

_LONGEST_OTHER_PATTERN = 12
_PACE_VARIES = 0.08
_SHARE_THAT_REPEATS = 0.7


@dataclass(frozen=True)
class Cycles:
    """Every stretch from a point of one move to the same point one repeat later. They overlap."""

    begin: Series
    end: Series
    moves: int
    """In one repeat."""
    designed_cycles: int
    """In one repeat: two where the design describes the way there, but not the way back."""
    count: int

    @property
    def lengths(self) -> Series:
        return self.end - self.begin


def find_cycles(moves: Moves, designed_moves: int) -> Cycles | None:
    """The design's own number of moves is tried first, and needs the least evidence."""
    others = range(1, _LONGEST_OTHER_PATTERN + 1)
    for step in dict.fromkeys((designed_moves, 2 * designed_moves, *others)):
        as_designed = step % designed_moves == 0
        expected = step in (designed_moves, 2 * designed_moves)
        if len(moves) <= (step if expected else max(2 * step, 2 * designed_moves)):
            continue
        if found := _repeats(moves, step):
            return Cycles(*found[:2], step, step // designed_moves if as_designed else 1, found[2])
    return None


def _repeats(moves: Moves, step: int) -> tuple[Series, Series, int] | None:
    early, late = slice(None, -step), slice(step, None)
    top = np.where(moves.topped, moves.top, np.nan)
    length = moves.arrives - moves.leaves
    alike = moves.sign[early] == moves.sign[late]
    for trait, varies in ((top, 0.05), (length, 0.15)):
        alike &= ~(np.abs(trait[late] - trait[early]) > varies * trait[early])
    marks = np.array([moves.leaves, moves.arrives])
    begin, end = marks[:, early], marks[:, late]
    timed = np.isfinite(end - begin)
    if not (timed & alike).any():
        return None
    usual = np.median((end - begin)[timed & alike])
    regular = timed & alike & (np.abs(end - begin - usual) <= _PACE_VARIES * usual)
    # Moves that were lost in a gap are no sign of irregular duty.
    whole = moves.lost_before[late] == moves.lost_before[early]
    if not regular.any() or regular.sum() < _SHARE_THAT_REPEATS * (regular | timed & whole).sum():
        return None
    count = (int(regular.sum(axis=1).max()) - 1) // step + 1
    return begin[regular], end[regular], count
