"""Samples a drive at a steady rate. A sample that fails is a gap, not an error."""

import asyncio
import itertools
import time
from collections.abc import AsyncGenerator
from contextlib import aclosing

from commission.drives.drive import Drive
from commission.drives.sample import Quality, Sample
from commission.errors import CommissionError

LOWEST_RATE, HIGHEST_RATE = 0.01, 200.0
_GROUP = 40
_GOLDEN = 0.618034


class Beat:
    """Wakes drives in groups. One timer and one waking for each is a third of a sample's cost,
    and all at once would delay each other's replies."""

    def __init__(self) -> None:
        self._began, self._joined = time.monotonic(), itertools.count()
        self._waiting: dict[float, list[asyncio.Future[None]]] = {}

    def join(self, period: float) -> float:
        """A time at which the newcomer's group was due."""
        return self._began - next(self._joined) // _GROUP * _GOLDEN % 1 * period

    def at(self, due: float) -> asyncio.Future[None]:
        loop = asyncio.get_running_loop()
        if due not in self._waiting:
            self._waiting[due] = []
            loop.call_later(due - time.monotonic(), self._wake, due)
        self._waiting[due].append(future := loop.create_future())
        return future

    def _wake(self, due: float) -> None:
        for future in self._waiting.pop(due):
            if not future.done():
                future.set_result(None)


async def poll(drive: Drive, rate: float, beat: Beat | None = None) -> AsyncGenerator[Sample, None]:
    if pushed := drive.subscription(rate):
        async with aclosing(pushed):
            async for sample in pushed:
                yield sample
        return
    beat, period = beat or Beat(), 1 / rate
    origin, number = beat.join(period), 0.0
    while True:
        # After a stall, what was missed is skipped: catching up in a burst would flood the line.
        number = max(number, (time.monotonic() - origin) // period) + 1
        try:
            sample = await drive.sample()
        except CommissionError as error:
            sample = Sample(time.monotonic(), quality=Quality.LOST, problem=str(error))
        yield sample
        await beat.at(origin + number * period)
