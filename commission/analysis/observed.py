"""A recording taken apart into moves and cycles, and laid beside its design."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from commission.analysis.channels import Channels
from commission.analysis.cycles import Cycles, find_cycles
from commission.analysis.expected import Expected
from commission.analysis.matching import Match, match_moves
from commission.analysis.moves import Moves, find_moves
from commission.analysis.recording import Indices, Series
from commission.analysis.torque_check import with_vetted_torque


@dataclass(frozen=True)
class Observed:
    expected: Expected
    channels: Channels
    moves: Moves
    match: Match
    cycles: Cycles | None

    @cached_property
    def kind(self) -> Indices:
        """Moves of one kind repeat each other: the same designed move, way and place in a cycle."""
        repeat = self.cycles.moves if self.cycles else 1
        place = np.arange(len(self.moves)) % repeat
        if repeat == len(self.expected.speed):
            place[:] = 0
        key = (2 * self.match.designed + (self.match.direction > 0)) * repeat + place
        return np.unique(key, return_inverse=True)[1]

    @property
    def lacks_a_move(self) -> bool:
        """Whether a cycle repeats without one of the designed moves."""
        seen = len(np.unique(self.match.designed))
        return self.cycles is not None and seen < len(self.expected.speed)

    def alike(self, value: Series) -> list[Indices]:
        """For each kind, its moves that have this value. Of mixed speeds, only the fastest."""
        known = np.flatnonzero(np.isfinite(value))
        known = known[np.argsort(self.kind[known], kind="stable")]
        groups = np.split(known, np.flatnonzero(np.diff(self.kind[known])) + 1)
        top = self.moves.top
        if self.cycles:
            return [group for group in groups if len(group)]
        return [group[top[group] >= 0.95 * top[group].max()] for group in groups if len(group)]

    def shows(self, designed: Series, value: Series) -> bool:
        """Whether `value` is known for the move that the design expects to set the figure."""
        seen = self.match.designed[np.isfinite(value)]
        if self.cycles and self.cycles.count > 1:
            return len(seen) > 0
        return bool(np.any(designed[seen] >= designed.max() - 0.03 * abs(designed.max())))


def observe(expected: Expected, channels: Channels) -> Observed | None:
    """None if nothing moves."""
    speeds = np.abs(expected.speed)
    shortest_turn = float((speeds * expected.length / 2).min())
    slowest, noise = float(speeds.min()), channels.speed.noise
    if channels.too_slow:
        # Moves between two samples look like noise.
        noise = min(noise, 0.025 * slowest)
    moves = find_moves(channels.speed, slowest, shortest_turn, noise)
    if moves is None:
        return None
    channels = with_vetted_torque(channels, expected)
    match = match_moves(moves, channels, expected)
    cycles = None if expected.endless else find_cycles(moves, len(speeds))
    return Observed(expected, channels, moves, match, cycles)
