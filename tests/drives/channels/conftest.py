import asyncio
import contextlib

import pytest

from commission.fieldbus.modbus.lines import Lines
from commission.fieldbus.url import parse_url


@pytest.fixture
def transcript(tmp_path):
    """A unit whose other end expects these requests byte for byte, and gives these replies.

    On Modbus TCP the frames are written without their transaction id.
    """

    @contextlib.asynccontextmanager
    async def play(scheme, unit, *exchanges):
        skipped, heard, tasks = 2 * (scheme == "modbus+tcp"), [], []

        async def converse(reader, writer):
            tasks.append(asyncio.current_task())
            with contextlib.closing(writer):
                for _, reply in exchanges:
                    request = await reader.read(300)
                    heard.append(request[skipped:].hex(" ").upper())
                    writer.write(request[:skipped] + bytes.fromhex(reply))
                await reader.read()

        async with await asyncio.start_server(converse, "127.0.0.1", 0) as server:
            port = server.sockets[0].getsockname()[1]
            async with Lines(tmp_path) as lines:
                url = f"{scheme}://127.0.0.1:{port}?unit={unit}&line=own&timeout=10"
                yield lines.unit(parse_url(url))
            await asyncio.gather(*tasks)
        assert heard == [request for request, _ in exchanges]

    return play
