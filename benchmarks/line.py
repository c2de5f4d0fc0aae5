"""The sample rate on an RS-485 line at 19,200 baud, and what watching does to a PLC on it."""

import argparse
import asyncio
import contextlib
import multiprocessing
import os
import selectors
import sys
import time
from collections.abc import Awaitable, Callable, Iterator
from importlib import resources
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient

import simulators
from commission.drives.connect import Links
from commission.drives.drive import Drive
from commission.drives.sample import Quality
from commission.monitor.poller import HIGHEST_RATE, poll
from commission.service.setup import load_setup
from commission.store.folder import lock_folder
from simulators import examples

BAUD = 19_200
# A request of 8 characters, a reply of 17, and 3.5 of silence after each.
WIRE_RATE = BAUD / 11 / (8 + 17 + 7)
WATCHDOG_MS, PLC_PERIOD = 100, 0.06
GANTRY = Path(str(resources.files("commission") / "examples" / "gantry.toml"))

Client = Callable[[list[str], float], Awaitable[int]]
"""Samples the drives at these URLs for so many seconds, and tells how many samples it got."""


def simulate(pipe: Connection, drives: int, link: simulators.Link, plc: float | None) -> None:
    async def serve() -> None:
        # Without a PLC the machines stand still, so that simulating them delays no reply.
        options = {"parameters": {"p2040": WATCHDOG_MS}, "time_scale": 1 if plc else 0}
        rigs = {unit + 1: examples.gantry(**options) for unit in range(drives)}
        for rig in rigs.values():
            rig.advance(1.5)
        async with simulators.serve(rigs, link, baud=BAUD, plc_period=plc) as server:
            assert server.line
            pipe.send(list(server.urls.values()))
            await asyncio.to_thread(pipe.recv)
            trips = sum(rig.inverter.trip is not None for rig in rigs.values())
            pipe.send((server.line.client_time, server.line.longest_plc_gap, trips))

    # The default selector wakes in whole milliseconds, which would slow the simulated wire.
    precise = asyncio.SelectorEventLoop(selectors.SelectSelector())
    with asyncio.Runner(loop_factory=lambda: precise) as runner:
        runner.run(serve())


@contextlib.contextmanager
def simulated(drives: int, link: simulators.Link, plc: float | None = None) -> Iterator[Any]:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=simulate, args=(theirs, drives, link, plc))
    process.start()
    try:
        yield ours
    finally:
        process.terminate()
        process.join()


def commission(*, settings_too: bool = False) -> Client:
    async def run(urls: list[str], seconds: float) -> int:
        good = 0

        async def watch(drive: Drive) -> None:
            nonlocal good
            async for sample in poll(drive, HIGHEST_RATE):
                good += sample.quality is Quality.GOOD

        async def keep_reading_settings(drive: Drive) -> None:
            while True:
                await drive.snapshot()

        async with Links(lock_folder(), read_only=True) as links:
            drives = [links.drive(load_setup(GANTRY, url).target) for url in urls]
            jobs = [*map(watch, drives), *map(keep_reading_settings, drives * settings_too)]
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(asyncio.gather(*jobs), seconds)
        return good

    return run


def pymodbus(address: int, count: int) -> Client:
    async def run(urls: list[str], seconds: float) -> int:
        place = urls[0].partition("://")[2].partition("?")[0]
        client: AsyncModbusSerialClient | AsyncModbusTcpClient
        if place.startswith("/"):
            client = AsyncModbusSerialClient(place, baudrate=BAUD, parity="N", stopbits=2)
        else:
            client = AsyncModbusTcpClient("127.0.0.1", port=int(place.partition(":")[2]))
        done, end = 0, time.monotonic() + seconds
        async with client:
            while time.monotonic() < end:
                unit = done % len(urls) + 1
                reply = await client.read_holding_registers(address, count=count, device_id=unit)
                assert not reply.isError()
                done += 1
        return done

    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each row")
    seconds = parser.parse_args().seconds
    if sys.platform == "win32":
        sys.exit("This needs a pseudo-terminal, which Windows lacks.")
    print(f"Load {os.getloadavg()[0]:.1f}. The wire allows {WIRE_RATE:.1f} samples/s.\n")
    print("| Own line | Drives | Samples/s | Of the wire's |\n|---|---|---|---|")
    for drives in (1, 8):
        for name, client in (("Commission", commission()), ("pymodbus loop", pymodbus(340, 6))):
            with simulated(drives, "rtu") as pipe:
                rate = asyncio.run(client(pipe.recv(), seconds)) / seconds
            print(f"| {name} | {drives} | {rate:.1f} | {100 * rate / WIRE_RATE:.1f} % |")
    print("\n| Line shared with a PLC | Drives | Line held | Longest PLC gap | Drives tripped |")
    print("|---|---|---|---|---|")
    for drives in (1, 3):
        for name, client in (
            ("Commission, samples and settings", commission(settings_too=True)),
            ("pymodbus loop on the whole tunnel", pymodbus(600, 122)),
        ):
            with simulated(drives, "tcp", PLC_PERIOD) as pipe:
                asyncio.run(client(pipe.recv(), seconds))
                pipe.send("report")
                held, gap, trips = pipe.recv()
            share = f"{100 * held / seconds:.0f} %"
            print(f"| {name} | {drives} | {share} | {1000 * gap:.0f} ms | {trips} |")


if __name__ == "__main__":
    main()
