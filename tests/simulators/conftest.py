import asyncio
import contextlib
import struct

import pytest


class Client:
    """Raw bytes to a simulator, with no Modbus library in between."""

    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer

    async def frame(self, request, reply_length):
        self.writer.write(bytes.fromhex(request))
        return (await self.reader.readexactly(reply_length)).hex(" ").upper()

    def send(self, pdu, unit=1):
        pdu = bytes.fromhex(pdu)
        self.writer.write(struct.pack(">HHHB", 1, 0, len(pdu) + 1, unit) + pdu)

    async def ask(self, pdu, unit=1):
        self.send(pdu, unit)
        header = await self.reader.readexactly(7)
        return (await self.reader.readexactly(header[5] - 1)).hex(" ").upper()

    async def read(self, address, count=1, unit=1, function=3):
        reply = bytes.fromhex(await self.ask(f"{function:02X}{address:04X}{count:04X}", unit))
        return list(struct.unpack(f">{count}H", reply[2:]))


@pytest.fixture
def connect():
    @contextlib.asynccontextmanager
    async def connected(server):
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        try:
            yield Client(reader, writer)
        finally:
            writer.close()
            with contextlib.suppress(ConnectionError):
                await writer.wait_closed()

    return connected
