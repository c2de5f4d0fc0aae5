"""The recordings that are kept with one axis, each compared with its design."""

import asyncio
import dataclasses
from functools import partial
from sqlite3 import Connection

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.analysis.result import Comparison
from commission.errors import InputError, Refused
from commission.service.capture import Capture
from commission.service.watcher import Watcher
from commission.sizing.design import Design
from commission.store import runs
from commission.store.database import Database, now
from commission.store.runs import Run

MOST_RUNS = 200
MOST_SAMPLES = 2_000_000


class Runs:
    def __init__(self, database: Database, design: Design) -> None:
        self.design = design
        self.capture: Capture | None = None
        self.latest: int | None = None
        """The last one that was kept since the axis was loaded."""
        self._database, self._axis = database, design.axis.name
        self._comparisons: dict[int, Comparison] = {}

    async def all(self) -> list[Run]:
        """Newest first."""
        return await self._database.run(runs.of_axis, self._axis)

    async def find(self, number: int) -> Run:
        for run in await self.all():
            if run.id == number:
                return run
        raise InputError(f"This axis has no run {number}.")

    async def recording(self, run: Run) -> Recording:
        samples = await self._database.run(runs.samples_of, run.id)
        if not samples:
            raise InputError(f"Run {run.id} has been removed.")
        return await asyncio.to_thread(runs.unpacked, samples)

    async def comparison(self, run: Run) -> Comparison:
        if run.id not in self._comparisons:
            recording = await self.recording(run)
            self._comparisons[run.id] = await asyncio.to_thread(compare, self.design, recording)
        return self._comparisons[run.id]

    async def keep(
        self,
        recording: Recording,
        label: str,
        who: str,
        notes: tuple[str, ...] = (),
        time: str | None = None,
    ) -> Run:
        if not 0 < len(recording.time) <= MOST_SAMPLES:
            raise InputError(
                f"A run holds 1 to {MOST_SAMPLES:,} samples. For more, use `commission check`."
            )
        recording = dataclasses.replace(recording, time=recording.time - recording.time[0])
        run = Run(0, label, who, time or now(), float(recording.time[-1]), notes)
        samples = await asyncio.to_thread(runs.packed, recording)
        run = await self._database.run(_add_if_room, self._axis, run, samples)
        self.latest = run.id
        return run

    async def remove(self, run: Run) -> None:
        await self._database.run(runs.remove, run.id)
        self._comparisons.pop(run.id, None)
        self.latest = None if self.latest == run.id else self.latest

    def arm(self, watcher: Watcher, label: str, who: str) -> Capture:
        if self.capture and self.capture.active:
            raise Refused("A capture is armed already.")
        self.capture = Capture(watcher, partial(self.keep, label=label, who=who))
        return self.capture

    async def disarm(self, why: str) -> None:
        if self.capture:
            await self.capture.cancel(why)


def _add_if_room(db: Connection, axis: str, run: Run, samples: bytes) -> Run:
    if len(runs.of_axis(db, axis)) >= MOST_RUNS:
        raise Refused(f"This axis has {MOST_RUNS} runs, which is the limit. Remove some.")
    return runs.add(db, axis, run, samples)
