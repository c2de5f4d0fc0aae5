"""Turns the changes that a server publishes into snapshots on our own clock."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from commission.fieldbus.opcua.readings import Reading, Snapshot

# Two quartz clocks drift apart by less than this.
_DRIFT = 200e-6
# A sample this many intervals overdue was taken and had not changed, rather than being late.
_OVERDUE = 2.5
# A server that does not date its messages sends the year 1601.
_UNDATED = -1e10


class Change(NamedTuple):
    """`stamps` are the source's and then the server's timestamp, where there are any."""

    node: int
    reading: Reading
    stamps: Sequence[float]
    after_overflow: bool = False


class Timeline:
    """A server reports only changes, so a value holds for as long as the server keeps reporting.

    `interval` is the seconds between its samples, and `heartbeat` the most between two messages
    of a server that is running.
    """

    def __init__(self, nodes: int, interval: float, heartbeat: float) -> None:
        self._interval = interval
        self._heartbeat = heartbeat
        self._held: list[Reading | None] = [None] * nodes
        self._latest = -math.inf
        self._published = -math.inf
        self._offset = math.inf
        self._gap = True
        self._steady = True

    def mark_gap(self) -> None:
        self._gap = True

    def add(self, changes: Sequence[Change], published: float, arrived: float) -> list[Snapshot]:
        """One message, `published` by the server's clock and `arrived` by ours."""
        if published <= _UNDATED:
            published = self._guess_published(changes, arrived)
        since = published - self._published
        steady = 0 <= since <= self._heartbeat
        stalled, self._steady = self._steady and not steady, steady
        self._set_clock(published, arrived, since)
        timed = [(self._time(change, published), change) for change in changes]
        self._published = published
        if None in self._held:
            # The first values may be days old, and still they are the present ones.
            groups = [(published + self._offset, list(changes))]
        elif changes:
            groups = list(self._simultaneous(sorted(timed, key=lambda pair: pair[0])))
        elif stalled:
            # A server that has stood still may send a message before it samples again.
            groups, self._gap = [], True
        else:
            groups = [(published + self._offset - self._interval, [])]
        snapshots: list[Snapshot] = []
        for time, group in groups:
            unobserved = not steady and time - self._latest > self._heartbeat
            self._gap |= unobserved or any(change.after_overflow for change in group)
            if steady and not self._gap:
                snapshots += self._hold_until(time)
            for change in group:
                self._held[change.node] = change.reading
            if None not in self._held and (group or time > self._latest + self._interval / 2):
                snapshots.append(self._snapshot(time))
        return snapshots

    def _guess_published(self, changes: Sequence[Change], arrived: float) -> float:
        """No earlier than its newest value, or than the earlier messages suggest."""
        guesses = [change.stamps[-1] for change in changes if change.stamps]
        if math.isfinite(self._offset):
            expected = arrived - self._offset
            guesses.append(expected - _DRIFT * (expected - self._published))
        return max(guesses, default=arrived)

    def _set_clock(self, published: float, arrived: float, since: float) -> None:
        """A PLC's clock can be years off. The quickest message so far shows by how much."""
        allowed = self._offset + _DRIFT * since if since >= 0 else math.inf
        self._offset = min(allowed, arrived - published)

    def _time(self, change: Change, published: float) -> float:
        """A timestamp far outside the message's period comes from another clock."""
        earliest = self._published - self._heartbeat
        latest = published + self._interval
        stamp = next((each for each in change.stamps if earliest <= each <= latest), published)
        return min(stamp, published) + self._offset

    def _simultaneous(
        self, timed: list[tuple[float, Change]]
    ) -> Iterator[tuple[float, list[Change]]]:
        """The nodes of one PLC cycle are stamped microseconds apart."""
        start = timed[0][0]
        group: list[Change] = []
        for time, change in timed:
            if time - start > self._interval / 2 or any(change.node == each.node for each in group):
                yield start, group
                start, group = time, []
            group.append(change)
        yield start, group

    def _hold_until(self, time: float) -> Iterator[Snapshot]:
        if time - self._latest > _OVERDUE * self._interval:
            while time - self._latest > 1.5 * self._interval:
                yield self._snapshot(self._latest + self._interval)

    def _snapshot(self, time: float) -> Snapshot:
        self._latest = max(time, self._latest + 1e-6)
        after_gap, self._gap = self._gap, False
        return Snapshot(self._latest, tuple(filter(None, self._held)), after_gap)
