"""Where a bus can be reached: a TCP port on loopback, or a pseudo-terminal."""

import asyncio
import contextlib
import os
import sys
from collections.abc import AsyncIterator

from simulators.modbus.bus import Bus

HOST = "127.0.0.1"


@contextlib.asynccontextmanager
async def tcp_port(bus: Bus, port: int, most_clients: float) -> AsyncIterator[int]:
    clients: dict[asyncio.Task[None], asyncio.StreamWriter] = {}

    async def attend(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        def send(data: bytes) -> None:
            if not writer.is_closing():
                writer.write(data)

        with contextlib.suppress(ConnectionError):
            await bus.converse(reader, send)

    def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(clients) >= most_clients or not server.is_serving():
            writer.close()
            return
        task = asyncio.create_task(attend(reader, writer))
        clients[task] = writer
        task.add_done_callback(lambda task: clients.pop(task).close())

    server = await asyncio.start_server(accept, HOST, port)
    try:
        yield server.sockets[0].getsockname()[1]
    finally:
        server.close()
        await cancel(*clients)
        # Connections that were accepted a moment ago need these turns of the loop to close.
        for _ in range(4):
            await asyncio.sleep(0)


@contextlib.asynccontextmanager
async def pseudo_terminal(bus: Bus) -> AsyncIterator[str]:
    if sys.platform == "win32":
        raise OSError("Windows has no pseudo-terminals; use RTU over TCP")
    import tty

    # Holding the client's end open too keeps the line alive between clients.
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    loop, reader = asyncio.get_running_loop(), asyncio.StreamReader()

    def send(data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(ours, data)

    def receive() -> None:
        with contextlib.suppress(BlockingIOError):
            reader.feed_data(os.read(ours, 4096))

    async def attend() -> None:
        # A serial line has no connection to drop, so a disconnect only loses the reply.
        while True:
            await bus.converse(reader, send)

    loop.add_reader(ours, receive)
    task = asyncio.create_task(attend())
    try:
        yield os.ttyname(theirs)
    finally:
        loop.remove_reader(ours)
        await cancel(task)
        os.close(ours)
        os.close(theirs)


async def cancel(*tasks: asyncio.Task[None]) -> None:
    """Waits for their end, and raises what went wrong in them."""
    for task in tasks:
        task.cancel()
    for result in await asyncio.gather(*tasks, return_exceptions=True):
        if isinstance(result, Exception):
            raise result
