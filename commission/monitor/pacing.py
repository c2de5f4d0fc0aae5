"""Keeps heavy work that can wait to a small share of the processor, however many axes ask."""

import asyncio
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_SHARE, _MOST_SAVED = 0.01, 0.5
_SMALL_PLANT = 25


class Pacer:
    def __init__(self) -> None:
        self.axes = 0
        self._turn = asyncio.Lock()
        self._saved, self._counted = _MOST_SAVED, time.monotonic()

    def stretched(self, seconds: float) -> float:
        """The time between two runs of a job that each axis has. Longer in a large plant."""
        return seconds * max(1.0, self.axes / _SMALL_PLANT)

    async def __aenter__(self) -> None:
        """Waits for a turn, in the order of asking."""
        await self._turn.acquire()
        try:
            now = time.monotonic()
            self._saved = min(self._saved + _SHARE * (now - self._counted), _MOST_SAVED)
            self._counted = now
            await asyncio.sleep(max(0.0, -self._saved / _SHARE))
        except BaseException:
            self._turn.release()
            raise

    async def __aexit__(self, *_: object) -> None:
        self._turn.release()

    async def in_thread(self, job: Callable[[], Result]) -> Result:
        def counted() -> Result:
            began = time.thread_time()
            try:
                return job()
            finally:
                self._saved -= time.thread_time() - began

        return await asyncio.to_thread(counted)
