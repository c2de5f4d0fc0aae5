"""A Modbus device on loopback whose replies a test can tamper with. It uses no Modbus library."""

import asyncio
import contextlib
import struct
import time


def crc(data):
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value.to_bytes(2, "little")


def content(address):
    """What a register holds. No two hold the same."""
    return (address * 40503 + 7) & 0xFFFF


class Request:
    def __init__(self, raw, rtu, writer):
        self.raw, self.time, self._rtu = raw, time.perf_counter(), rtu
        self.unit, self.pdu = (raw[0], raw[1:-2]) if rtu else (raw[6], raw[7:])
        self.function, self.address, self.count = struct.unpack_from(">BHH", self.pdu)
        self.send, self.hang_up = writer.write, writer.close

    def frame(self, pdu, unit=None):
        body = bytes([self.unit if unit is None else unit]) + pdu
        return body + crc(body) if self._rtu else self.raw[:4] + len(body).to_bytes(2) + body

    @property
    def reply(self):
        if self.function in (6, 16):
            return self.frame(self.pdu[:5])
        words = [content(self.address + offset) for offset in range(self.count)]
        return self.frame(struct.pack(f">BB{self.count}H", self.function, 2 * self.count, *words))


async def answer(request):
    request.send(request.reply)


class Device:
    """`script` handles the next requests, one each, and `otherwise` the rest."""

    def __init__(self, scheme):
        self.scheme = scheme
        self.requests = []
        self.script = []
        self.otherwise = answer
        self.port = 0
        self._conversations = {}

    def url(self, options="timeout=5"):
        return f"{self.scheme}://127.0.0.1:{self.port}?line=own&{options}"

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._converse, "127.0.0.1", self.port)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for _ in range(3):  # Lets a connection that has just been accepted begin.
            await asyncio.sleep(0)
        for writer in self._conversations.values():
            writer.transport.abort()
        await asyncio.gather(*self._conversations)

    async def _converse(self, reader, writer):
        self._conversations[asyncio.current_task()] = writer
        with contextlib.closing(writer), contextlib.suppress(EOFError, OSError):
            while not writer.is_closing():
                request = Request(await self._read(reader), self.scheme != "modbus+tcp", writer)
                self.requests.append(request)
                await (self.script.pop(0) if self.script else self.otherwise)(request)

    async def _read(self, reader):
        head = await reader.readexactly(7)
        if self.scheme == "modbus+tcp":
            return head + await reader.readexactly(head[5] - 1)
        return head + await reader.readexactly(head[6] + 2 if head[1] == 16 else 1)
