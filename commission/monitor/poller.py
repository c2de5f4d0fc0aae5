"""Samples a drive at a steady rate. A sample that fails is a gap, not an error."""

import asyncio
import time
from collections.abc import AsyncGenerator
from contextlib import aclosing

from commission.drives.drive import Drive
from commission.drives.sample import Quality, Sample
from commission.errors import CommissionError

LOWEST_RATE, HIGHEST_RATE = 0.01, 200.0


async def poll(drive: Drive, rate: float) -> AsyncGenerator[Sample, None]:
    if pushed := drive.subscription(rate):
        async with aclosing(pushed):
            async for sample in pushed:
                yield sample
        return
    period = 1 / rate
    due = time.monotonic()
    while True:
        try:
            sample = await drive.sample()
        except CommissionError as error:
            sample = Sample(time.monotonic(), quality=Quality.LOST, problem=str(error))
        yield sample
        now = time.monotonic()
        # After a stall, skip what was missed: catching up in a burst would flood the line.
        due += period * max(1, (now - due) // period)
        await asyncio.sleep(due - now)
