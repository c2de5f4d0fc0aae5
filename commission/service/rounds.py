"""Goes round the plant once a second, and keeps what comes of it."""

import asyncio
import contextlib
import heapq
import logging
import math
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from commission.analysis.recording import Series
from commission.monitor.alarms import SERVICE, AlarmBoard, Cause, Delays, Moment
from commission.monitor.historian import Historian
from commission.service.site import Site
from commission.service.ward import Ward
from commission.service.wear import wear_of
from commission.store.backup import recovered_at
from commission.store.database import StorageError
from commission.store.history import reading
from commission.store.history.retention import Retention

if TYPE_CHECKING:
    from commission.service.plant import PlantAxis

_THOROUGH_A_ROUND, _REVIEWS_A_ROUND = 25, 5
"""Axes. In a larger plant they take turns, and one that could get hot soon does not wait."""
_REVIEW_EVERY, _KEEP_HEAT_EVERY = 3.0, 10.0
_LONGEST_BLOCK = 0.005
"""s after which polling gets its turn."""
_FILE, _STORAGE = Delays(5.0, 0.0), Delays(0.0, 30.0)

log = logging.getLogger(__name__)


def this_moment() -> Moment:
    return Moment(time.monotonic(), time.time())


class Rounds:
    def __init__(self, site: Site, axes: Mapping[str, "PlantAxis"], retention: Retention) -> None:
        self.board = AlarmBoard(site.database)
        self.historian = Historian(site.folder, retention)
        self.has_broker = self.has_all_axes = False
        self.left_out = ""
        """Says which axis files there is no room for."""
        self._site, self._axes = site, axes
        self._wards: dict[str, Ward] = {}
        self._memories: dict[str, tuple[float, Series]] = {}
        """By axis name, with the monotonic time of each, for axes that are not watched now."""
        self._heat_kept = -math.inf
        self._recovered = recovered_at(site.folder)

    @contextlib.asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with contextlib.AsyncExitStack() as stack:
            stack.push_async_callback(self.historian.file.close)
            await self.load(this_moment())
            stack.push_async_callback(self._finish)
            for job in (self._next_round, self._next_save, self._next_write, self._next_wear):
                await stack.enter_async_context(in_background(job))
            yield

    async def load(self, now: Moment) -> None:
        await self.board.load(now)
        with contextlib.suppress(StorageError):
            for name, (taken, memory) in (await self.historian.file.read(reading.heat)).items():
                # After a clock that was set back, the gap may be of any length.
                gap = now.unix - taken if now.unix >= taken - 1 else math.inf
                self._memories[name] = now.monotonic - gap, memory

    def admit(self, axis: "PlantAxis", now: float) -> None:
        """Gives the axis a ward for its present watcher, which takes over the heat."""
        self._dismiss(axis.id)
        axis.ward = None
        if axis.watcher is not None:
            ward = Ward(axis.id, axis.watcher, self.board, self.historian)
            if ward.heat:
                taken, memory = self._memories.pop(ward.name, (now, None))
                ward.heat.resume(memory, taken, now)
            axis.ward = self._wards[axis.id] = ward

    async def go_round(self, now: Moment) -> None:
        for gone in self._wards.keys() - self._axes.keys():
            self._dismiss(gone)
        if self.has_all_axes:
            self.board.drop_absent(self._axes, now)
        began, wards = time.perf_counter(), self._wards.values()
        thorough = set(heapq.nsmallest(_THOROUGH_A_ROUND, wards, lambda ward: ward.due))
        for axis in list(self._axes.values()):
            self._visit(axis, now, thorough=axis.ward in thorough)
            if time.perf_counter() - began > _LONGEST_BLOCK:
                await asyncio.sleep(0)
                began = time.perf_counter()
        for ward in heapq.nsmallest(_REVIEWS_A_ROUND, thorough, lambda ward: ward.reviewed):
            if now.monotonic - ward.reviewed >= _REVIEW_EVERY:
                with _on_its_own(ward.name):
                    ward.review(now.monotonic)
        if now.monotonic - self._heat_kept >= _KEEP_HEAT_EVERY:
            self._keep_heat(now)
        self._report_on_itself(now)
        while self.board.raised:
            if (alarm := self.board.raised.pop()).axis != SERVICE:
                self.historian.capture(alarm, now)

    async def judge_wear(self) -> None:
        for axis_id, ward in list(self._wards.items()):
            if ward.wear_is_old:
                ward.wear_is_old = False
                warning, design = self.board.is_active(axis_id, "wear"), ward.watcher.setup.design
                with contextlib.suppress(StorageError):
                    ward.wear = await self.historian.file.read(wear_of, design, warning)

    def _report_on_itself(self, now: Moment) -> None:
        why = self.historian.problem or self.board.problem
        cause = Cause("critical", f"History is not being kept. {why}") if why else None
        self.board.report(SERVICE, "", "history_stopped", cause, _STORAGE, now)
        cause = Cause("warning", self.left_out) if self.left_out else None
        self.board.report(SERVICE, "", "too_many_axes", cause, _FILE, now)
        if not self.has_broker:
            self.board.report(SERVICE, "", "broker_lost", None, _STORAGE, now)

    def _visit(self, axis: "PlantAxis", now: Moment, *, thorough: bool) -> None:
        with _on_its_own(axis.path):
            if axis.ward and axis.ward.watcher is not axis.watcher:
                self.admit(axis, now.monotonic)
            if axis.ward:
                axis.ward.tick(now, thorough=thorough)
        # An axis that is only designed so far has no drive to be watched.
        connection = axis.design and axis.design.axis.connection
        broken = axis.problem and (axis.design is None or (connection and connection.url))
        cause = Cause("warning", f"It is not watched. {axis.problem}") if broken else None
        self.board.report(axis.id, axis.name, "axis_file", cause, _FILE, now)

    def _dismiss(self, axis_id: str) -> None:
        ward = self._wards.pop(axis_id, None)
        if ward and ward.heat:
            self._memories[ward.name] = ward.heat.tracker.time, ward.heat.tracker.memory()

    def _keep_heat(self, now: Moment) -> None:
        self._heat_kept = now.monotonic
        for ward in self._wards.values():
            ward.keep_heat(now)

    async def _next_round(self) -> None:
        # Some loops wake a little early, which must not give two rounds.
        await asyncio.sleep(1.1 - (time.monotonic() + 0.1) % 1.0)
        await self.go_round(this_moment())
        self.historian.due.set()
        if self.board.problem:
            self.board.changed.set()
        if (recovered := recovered_at(self._site.folder)) != self._recovered:
            self._recovered = recovered
            await self.board.load(this_moment())

    async def _next_save(self) -> None:
        await self.board.changed.wait()
        await self.board.save()

    async def _next_write(self) -> None:
        await self.historian.due.wait()
        await self.historian.write(this_moment())

    async def _next_wear(self) -> None:
        await asyncio.sleep(10)
        await self.judge_wear()

    async def _finish(self) -> None:
        now = this_moment()
        for ward in self._wards.values():
            with _on_its_own(ward.name):
                ward.tick(now, thorough=True)
        self._keep_heat(now)
        await self.board.save()
        await self.historian.write(now)


@contextlib.contextmanager
def _on_its_own(axis: object) -> Iterator[None]:
    """A fault in one axis costs the others neither their round nor their last save."""
    try:
        yield
    except Exception:
        log.exception("%s", axis)


@contextlib.asynccontextmanager
async def in_background(job: Callable[[], Awaitable[None]]) -> AsyncIterator[None]:
    """Does the job again and again, whatever became of it the last time. It must wait first."""

    async def forever() -> None:
        while True:
            try:
                await job()
            except Exception:
                log.exception("A job in the background failed, and is tried again.")

    task = asyncio.create_task(forever())
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task])
