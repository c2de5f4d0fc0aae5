"""The CPU that polling 200 G120 at 10 Hz takes, beside a bare pymodbus loop."""

import argparse
import asyncio
import contextlib
import dataclasses
import logging
import multiprocessing
import statistics
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from multiprocessing.connection import Connection
from typing import Any

from pymodbus.client import AsyncModbusTcpClient

from benchmarks.line import GANTRY
from commission.drives.connect import Links
from commission.drives.sample import Quality
from commission.fieldbus.url import parse_url
from commission.monitor.poller import poll
from commission.service.setup import load_setup
from commission.store.folder import lock_folder

DRIVES, RATE = 200, 10.0

Watch = Callable[[int, list[int]], Coroutine[Any, Any, None]]
"""Polls a port for ever, and counts its samples in the list."""


class Responder(asyncio.Protocol):
    """Answers any read with a speed that keeps changing. A simulator would need a core itself."""

    def connection_made(self, transport: Any) -> None:
        self._transport, self._speed = transport, 0

    def data_received(self, request: bytes) -> None:
        self._speed, size = self._speed % 1500 + 1, 2 * request[11]
        body = request[6:8] + bytes([size]) + self._speed.to_bytes(2).ljust(size, b"\0")
        self._transport.write(request[:4] + len(body).to_bytes(2) + body)


def respond(pipe: Connection) -> None:
    async def serve() -> None:
        loop = asyncio.get_running_loop()
        servers = [await loop.create_server(Responder, "127.0.0.1", 0) for _ in range(DRIVES)]
        pipe.send([server.sockets[0].getsockname()[1] for server in servers])
        await asyncio.Future()

    asyncio.run(serve())


@contextlib.asynccontextmanager
async def commission() -> AsyncIterator[Watch]:
    target = load_setup(GANTRY).target
    async with Links(lock_folder(), read_only=True) as links:

        async def watch(port: int, count: list[int]) -> None:
            address = parse_url(f"modbus+tcp://127.0.0.1:{port}")
            drive = links.drive(dataclasses.replace(target, address=address))
            async for sample in poll(drive, RATE):
                count[0] += sample.quality is Quality.GOOD

        yield watch


@contextlib.asynccontextmanager
async def pymodbus() -> AsyncIterator[Watch]:
    async def watch(port: int, count: list[int]) -> None:
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            due = time.monotonic()
            while True:
                reply = await client.read_holding_registers(340, count=6)
                count[0] += not reply.isError()
                due += 1 / RATE
                await asyncio.sleep(due - time.monotonic())

    yield watch


async def measure(client: Any, ports: list[int], seconds: float) -> tuple[float, float]:
    """Samples a second, and µs of CPU for each."""
    count, tasks = [0], []
    async with client() as watch:
        for port in ports:
            tasks.append(asyncio.create_task(watch(port, count)))
            await asyncio.sleep(1 / RATE / DRIVES)
        await asyncio.sleep(1)
        count[0], began = 0, time.process_time()
        await asyncio.sleep(seconds)
        result = count[0] / seconds, 1e6 * (time.process_time() - began) / count[0]
        while tasks := [task for task in tasks if task.cancel()]:
            await asyncio.wait(tasks, timeout=0.5)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="for each of three rounds")
    seconds = parser.parse_args().seconds
    logging.disable()  # pymodbus complains of the replies that are under way when a round ends.
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.Process(target=respond, args=(theirs,), daemon=True).start()
    ports = ours.recv()
    clients = (commission, pymodbus)
    rounds = [[asyncio.run(measure(each, ports, seconds)) for each in clients] for _ in range(3)]
    print("| Client | Samples/s | CPU for a sample |\n|---|---|---|")
    for client, results in zip(clients, zip(*rounds, strict=True), strict=True):
        rate, cost = map(statistics.median, zip(*results, strict=True))
        print(f"| {client.__name__} | {rate:.0f} | {cost:.0f} µs |")


if __name__ == "__main__":
    main()
