"""The service without its page: in this process, also on a clock that jumps, or as a process."""

import asyncio
import contextlib
import math
import os
import re
import sys
import time
from unittest import mock

from commission.service.plant import watch
from commission.service.site import open_site
from tests.virtual_time import run_in_virtual_time


@contextlib.asynccontextmanager
async def watching(*places, folder=None, **options):
    async with open_site(folder) as site, watch(site, places, **options) as plant:
        yield plant


async def until(holds, seconds=120, every=0.05):
    async with asyncio.timeout(seconds):
        while not (found := holds()):  # noqa: ASYNC110
            await asyncio.sleep(every)
    return found


async def all_alarms(plant):
    return await plant.board.latest(None, math.inf, 1000)


class WallClock:
    """Follows the loop's clock, and can be stepped."""

    def __init__(self):
        self.offset = time.time() - time.monotonic()

    def __call__(self):
        return time.monotonic() + self.offset


def quickly(story):
    """Runs `story(clock)` with no waiting."""
    with mock.patch("time.time", WallClock()) as clock:
        return run_in_virtual_time(story(clock))


@contextlib.asynccontextmanager
async def service_process(*arguments, **environment):
    """Yields `commission serve`, with the address of its page as `url`, and kills it in the end."""
    command = [sys.executable, "-m", "commission", "serve", "--port", "0", *map(str, arguments)]
    process = await asyncio.create_subprocess_exec(
        *command, stdout=asyncio.subprocess.PIPE, env=os.environ | environment
    )
    try:
        greeting = (await process.stdout.readuntil(b"Ctrl-C")).decode()
        process.url = re.search(r"http://127\.0\.0\.1:\d+", greeting)[0]
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.communicate()
