"""A capture that starts with the next move, and ends when a whole cycle has been seen."""

import asyncio
import dataclasses
import time
from collections.abc import Awaitable, Callable
from typing import Literal

import numpy as np
from pydantic import Field

from commission.analysis.live import whole_cycles
from commission.analysis.recording import Recording
from commission.errors import CommissionError
from commission.service.drive_limits import with_drive_limits
from commission.service.measuring import longest_measurement
from commission.service.views import View
from commission.service.watcher import Watcher
from commission.store.runs import Run

_LOOK_EVERY = 0.5
_LEAD_IN = 2.0
_LONGEST_WAIT = 3600.0
_AT_REST = 0.02
"""Of the designed speed."""


class CaptureStatus(View):
    state: Literal["armed", "recording", "done", "failed"]
    seconds: float = 0.0
    run: Run | None = None
    problem: str = Field("", description="Why it failed.")


class Capture:
    def __init__(self, watcher: Watcher, keep: Callable[[Recording], Awaitable[Run]]) -> None:
        self.status = CaptureStatus(state="armed")
        self._watcher, self._keep = watcher, keep
        self._enough = False
        self._task = asyncio.create_task(self._run())

    @property
    def active(self) -> bool:
        return not self._task.done()

    async def finish(self) -> None:
        """Ends it now, and keeps what it has."""
        self._enough = True
        await asyncio.wait([self._task])

    async def cancel(self, why: str) -> None:
        if self.active:
            self._task.cancel()
            await asyncio.wait([self._task])
            self.status = CaptureStatus(state="failed", problem=why)

    async def _run(self) -> None:
        try:
            recording = await self._record(await self._next_move())
            design, drive = self._watcher.setup.design, self._watcher.drive
            run = await self._keep(await with_drive_limits(recording, design, drive))
        except CommissionError as error:
            self.status = CaptureStatus(state="failed", problem=str(error))
        else:
            self.status = CaptureStatus(state="done", seconds=run.seconds, run=run)

    async def _next_move(self) -> float:
        """When it began. A move that is under way does not count, since its start is missed."""
        least = _AT_REST * self._watcher.setup.design.settings.speed
        armed = seen = time.monotonic()
        was_at_rest = False
        while not self._enough and time.monotonic() - armed < _LONGEST_WAIT:
            await asyncio.sleep(_LOOK_EVERY)
            fresh = self._watcher.recent.since(seen)
            for seen, speed in zip(fresh.time.tolist(), np.abs(fresh.speed), strict=True):
                if was_at_rest and speed > least:
                    return float(seen)
                was_at_rest = bool(speed <= least)
        raise CommissionError("The drive did not start a move, so nothing was captured.")

    async def _record(self, began: float) -> Recording:
        design, recent = self._watcher.setup.design, self._watcher.recent
        recording = recent.since(began - _LEAD_IN)
        while True:
            seconds = time.monotonic() - began
            self.status = CaptureStatus(state="recording", seconds=round(seconds, 1))
            if self._enough or seconds > longest_measurement(design):
                return recording
            if await asyncio.to_thread(whole_cycles, design, recording):
                return recording
            await asyncio.sleep(_LOOK_EVERY)
            recording = _joined(recording, recent.since(recording.time[-1]))


def _joined(first: Recording, second: Recording) -> Recording:
    def column(name: str) -> np.ndarray:
        parts = [(getattr(one, name), len(one.time)) for one in (first, second)]
        return np.concatenate([np.full(n, np.nan) if part is None else part for part, n in parts])

    torque = column("torque")
    return dataclasses.replace(
        first,
        time=column("time"),
        speed=column("speed"),
        current=column("current"),
        torque=torque if np.isfinite(torque).any() else None,
    )
