"""Takes what is to be kept to the history's file. If that fails, watching goes on without it."""

import asyncio
import contextlib
import math
from collections import deque
from functools import partial
from pathlib import Path
from sqlite3 import Connection

from commission.analysis.recording import Series
from commission.monitor.alarms import Moment
from commission.store.alarms import Alarm
from commission.store.database import StorageError
from commission.store.history import writing
from commission.store.history.file import HistoryFile
from commission.store.history.retention import Retention, prune
from commission.store.history.rows import MINUTE, Samples

BEFORE_ALARM, AFTER_ALARM = 60.0, 30.0
"""s of samples that are captured."""
_MOST_WAITING = 40_000
"""Rows, of one second and one axis. They are written if the file comes back in time."""
_LATE_SAMPLES = 3.0
_RETRY_AFTER = 5.0


class Historian:
    def __init__(self, folder: Path, retention: Retention) -> None:
        self.file = HistoryFile(folder)
        self.problem = ""
        """Why nothing is being kept."""
        self.due = asyncio.Event()
        self._prune = partial(prune, retention=retention)
        self._fresh: deque[writing.Fresh] = deque(maxlen=_MOST_WAITING)
        self._heat: dict[str, tuple[str, float, Series]] = {}
        self._wear: deque[tuple[str, float, float, float]] = deque(maxlen=_MOST_WAITING)
        self._captures: deque[tuple[float, Alarm]] = deque(maxlen=_MOST_WAITING)
        self._minute: float | None = None
        self._failed_at = -math.inf

    def add(self, axis: str, samples: Samples) -> None:
        self._fresh.extend(writing.fresh_rows(axis, samples))

    def add_heat(self, axis: str, time: float, memory: Series) -> None:
        self._heat[axis] = axis, time, memory

    def add_wear(self, axis: str, time: float, friction: float, inertia: float) -> None:
        self._wear.append((axis, time, friction, inertia))

    def capture(self, alarm: Alarm, now: Moment) -> None:
        self._captures.append((now.monotonic + AFTER_ALARM + _LATE_SAMPLES, alarm))

    async def write(self, now: Moment) -> None:
        self.due.clear()
        if now.monotonic - self._failed_at < _RETRY_AFTER:
            return
        try:
            await self._write_fresh()
            await self._tidy(now)
        except StorageError as error:
            self.problem, self._failed_at = str(error), now.monotonic
            # It may be the history itself that has filled the disk, under a higher limit.
            with contextlib.suppress(StorageError):
                await self.file.free(self._prune)
        else:
            self.problem = ""

    async def _write_fresh(self) -> None:
        fresh, heat, wear = list(self._fresh), list(self._heat.values()), list(self._wear)
        self._fresh.clear()
        self._heat.clear()
        self._wear.clear()

        def job(db: Connection) -> None:
            writing.append(db, fresh)
            writing.keep_heat(db, heat)
            for point in wear:
                writing.keep_wear(db, *point)

        try:
            if fresh or heat or wear or self.problem:
                await self.file.write(job)
        except StorageError:
            self._fresh = deque([*fresh, *self._fresh], _MOST_WAITING)
            self._wear = deque([*wear, *self._wear], _MOST_WAITING)
            raise

    async def _tidy(self, now: Moment) -> None:
        minute = (now.unix - _LATE_SAMPLES) // MINUTE
        if minute != self._minute:
            await self.file.write(writing.pack, now.unix)
            await self.file.free(self._prune)
            self._minute = minute
        # A few at a time: a gateway that fails raises many alarms at once.
        for _ in range(10):
            if self._captures and self._captures[0][0] <= now.monotonic:
                alarm = self._captures[0][1]
                span = alarm.raised - BEFORE_ALARM, alarm.raised + AFTER_ALARM
                await self.file.write(writing.capture, alarm.id, alarm.axis_name, *span)
                self._captures.popleft()
