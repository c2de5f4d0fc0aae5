"""Turns conditions that come and go into few alarms."""

import asyncio
import math
import secrets
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from commission.errors import InputError
from commission.store import alarms
from commission.store.alarms import Alarm, Severity
from commission.store.database import Database, StorageError

SERVICE = ""
"""In place of an axis's id."""
SAME_WITHIN = 600.0
"""An alarm that comes again within so many seconds is the same one, counted once more."""
_MOST_UNSAVED = 10_000


class UnknownAlarm(InputError):
    pass


class Moment(NamedTuple):
    """Lengths of time are taken from `monotonic` alone. `unix` is only for people to read."""

    monotonic: float
    unix: float


class Cause(NamedTuple):
    severity: Severity
    text: str
    detail: object = None
    """When this changes, it is news, although the alarm is active already."""


class Delays(NamedTuple):
    """For how many seconds a condition must hold to raise its alarm, and be gone to clear it."""

    raising: float
    clearing: float


@dataclass(slots=True)
class _Latch:
    alarm: Alarm | None = None
    present: bool = False
    since: float = math.inf
    """When the condition last came or went."""
    detail: object = None

    @property
    def active(self) -> bool:
        return self.alarm is not None and self.alarm.cleared is None


class AlarmBoard:
    """An alarm is shown once it is on the disk, or once the disk has refused it."""

    def __init__(self, database: Database) -> None:
        self.problem = ""
        """Why alarms are not being saved."""
        self.changed = asyncio.Event()
        self.raised: list[Alarm] = []
        """New ones, for whoever captures the recording around them to take away."""
        self._database = database
        self._latches: dict[tuple[str, str], _Latch] = {}
        self._shown: dict[str, dict[str, Alarm]] = {}
        self._unsaved: dict[str, Alarm] = {}
        self._saving = asyncio.Lock()

    async def load(self, now: Moment) -> None:
        """Takes up the alarms that the database holds, in place of its own."""
        async with self._saving:
            found = await self._database.run(alarms.open_since, now.unix - SAME_WITHIN)
            self._latches = {(a.axis, a.kind): _Latch(a, True, now.monotonic) for a in found}
            self._shown, self._unsaved, self.raised = {}, {}, found
            for latch in self._latches.values():
                latch.present = latch.active
            self._show(found)

    def active(self, axis: str) -> list[Alarm]:
        return list(self._shown.get(axis, {}).values())

    def is_active(self, axis: str, kind: str) -> bool:
        latch = self._latches.get((axis, kind))
        return latch is not None and latch.active

    def report(
        self, axis: str, name: str, kind: str, cause: Cause | None, delays: Delays, now: Moment
    ) -> None:
        """A condition that cannot be told just now is not reported: its alarm stays as it is."""
        latch = self._latches.get((axis, kind))
        if latch is None:
            if cause is None:
                return
            latch = self._latches[axis, kind] = _Latch()
        if latch.present != (cause is not None):
            latch.present, latch.since = cause is not None, now.monotonic
        lasted, alarm = now.monotonic - latch.since, latch.alarm
        if cause is None:
            if alarm and latch.active and lasted >= delays.clearing:
                self._change(latch, replace(alarm, cleared=now.unix))
            elif not latch.active and lasted >= delays.clearing + SAME_WITHIN:
                del self._latches[axis, kind]
        elif latch.active:
            self._escalate(latch, cause)
        elif lasted >= delays.raising:
            latch.detail = cause.detail
            if alarm is None:
                alarm = Alarm(secrets.token_hex(8), axis, name, kind, *cause[:2], now.unix)
                self.raised.append(alarm)
                self._change(latch, alarm)
            else:
                self._change(latch, replace(_as_news(alarm, cause), count=alarm.count + 1))

    def drop_absent(self, axes: Container[str], now: Moment) -> None:
        """Clears the alarms of axes that are no longer there."""
        for key in [key for key in self._latches if key[0] != SERVICE and key[0] not in axes]:
            latch = self._latches.pop(key)
            if latch.alarm and latch.active:
                self._change(latch, replace(latch.alarm, cleared=now.unix))

    async def find(self, alarm_id: str) -> Alarm:
        stored = await self._database.run(alarms.find, alarm_id)
        held = (latch.alarm for latch in self._latches.values() if latch.alarm)
        found = next((a for a in held if a.id == alarm_id), self._unsaved.get(alarm_id, stored))
        if found is None:
            raise UnknownAlarm("There is no such alarm.")
        return found

    async def latest(self, axis: str | None, before: float, limit: int) -> list[Alarm]:
        """Newest first, active and past."""
        found = {a.id: a for a in await self._database.run(alarms.latest, axis, before, limit)}
        for alarm in self._unsaved.values() if self.problem else ():
            if alarm.raised < before and axis in (None, alarm.axis):
                found[alarm.id] = alarm
        return sorted(found.values(), key=lambda alarm: -alarm.raised)[:limit]

    async def acknowledge(self, alarm_id: str, who: str, time: float) -> Alarm:
        """Says that someone has seen it. It stays active for as long as its cause does."""
        alarm = await self.find(alarm_id)
        if alarm.acknowledged_by is None:
            alarm = replace(alarm, acknowledged_by=who, acknowledged_at=time)
            latch = self._latches.get((alarm.axis, alarm.kind), _Latch())
            self._change(latch if latch.alarm and latch.alarm.id == alarm_id else _Latch(), alarm)
            await self.save()
        return alarm

    async def save(self) -> None:
        async with self._saving:
            self.changed.clear()
            if not (changes := list(self._unsaved.values())):
                return
            try:
                await self._database.run(alarms.keep, changes)
            except (StorageError, InputError) as error:
                self.problem, done = str(error), changes[:-_MOST_UNSAVED]
            else:
                self.problem, done = "", changes
            for alarm in done:
                if self._unsaved[alarm.id] is alarm:
                    del self._unsaved[alarm.id]
            self._show(changes)

    def _escalate(self, latch: _Latch, cause: Cause) -> None:
        assert latch.alarm is not None
        worse = (latch.alarm.severity, cause.severity) == ("warning", "critical")
        if worse or latch.detail not in (None, cause.detail):
            self._change(latch, _as_news(latch.alarm, cause))
        latch.detail = cause.detail

    def _change(self, latch: _Latch, alarm: Alarm) -> None:
        latch.alarm = self._unsaved[alarm.id] = alarm
        self.changed.set()

    def _show(self, changes: Iterable[Alarm]) -> None:
        for alarm in changes:
            shown = self._shown.setdefault(alarm.axis, {})
            if alarm.cleared is None:
                shown[alarm.id] = alarm
            else:
                shown.pop(alarm.id, None)


def _as_news(alarm: Alarm, cause: Cause) -> Alarm:
    return replace(
        alarm,
        severity=cause.severity,
        text=cause.text,
        cleared=None,
        acknowledged_by=None,
        acknowledged_at=None,
    )
