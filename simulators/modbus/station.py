"""One drive as a Modbus client meets it, faults included."""

import asyncio
import math
import time
from typing import NamedTuple, Protocol

from simulators.faults import Fault
from simulators.modbus import pdu
from simulators.modbus.framing import Frame, Framing
from simulators.modbus.pdu import Code, ModbusError
from simulators.rig import Rig

_REPLIES_CACHED = 256


class Outcome(NamedTuple):
    reply: bytes | None
    faults: frozenset[str] = frozenset()


class Face(Protocol):
    """What speaks for a drive: the drive itself, or a gateway with a register map."""

    def answer(self, request: bytes, client: object) -> bytes: ...

    def writes_in(self, request: bytes) -> tuple[str, ...]: ...


class Station:
    def __init__(self, rig: Rig, gateway: Face | None = None) -> None:
        self.rig = rig
        self._face = gateway or rig.drive
        self._cache: dict[bytes, bytes] = {}
        self._spoke_at = -math.inf

    async def handle(self, request: bytes, client: object) -> Outcome:
        rig = self.rig
        try:
            writes = self._face.writes_in(request)
        except ModbusError:
            writes = ()
        faults = rig.receive(writes, request).faults
        if Fault.LOSE_REQUEST in faults or time.monotonic() < self._spoke_at + rig.drive.frame_gap:
            return Outcome(None, faults)
        if Fault.DELAY_REQUEST in faults:
            await asyncio.sleep(rig.faults.delay)
        if Fault.CACHED in faults and self._face is rig.drive:
            reply = self._from_cache(request)
        elif Fault.REFUSE in faults and not writes:
            reply = pdu.exception(request, Code.FAILURE)
        else:
            reply = self._from_drive(request, client, faults)
        if Fault.DELAY_REPLY in faults:
            await asyncio.sleep(rig.faults.delay)
        return Outcome(None if Fault.LOSE_REPLY in faults else reply, faults)

    def on_the_wire(self, request: Frame, outcome: Outcome, framing: Framing) -> bytes:
        """The bytes that reach the client."""
        faults, chance = outcome.faults, self.rig.faults.random
        echo = request.raw if Fault.ECHO in faults else b""
        if outcome.reply is None:
            return echo
        self._spoke_at = time.monotonic()
        frame = bytearray(framing.wrap(request, outcome.reply))
        if Fault.CORRUPT in faults:
            frame[chance.randrange(framing.exposed(bytes(frame)))] ^= 1 << chance.randrange(8)
        if Fault.TRUNCATE in faults:
            del frame[chance.randrange(1, len(frame)) :]
        return echo + bytes(frame) * (2 if Fault.DUPLICATE in faults else 1)

    def _from_drive(self, request: bytes, client: object, faults: frozenset[str]) -> bytes:
        self.rig.catch_up()
        try:
            with self.rig.drive.sabotaged(faults):
                reply = self._face.answer(request, client)
        except ModbusError as error:
            reply = pdu.exception(request, error.code)
        if len(self._cache) >= _REPLIES_CACHED:
            del self._cache[next(iter(self._cache))]
        self._cache.pop(request, None)
        self._cache[request] = reply
        return reply

    def _from_cache(self, request: bytes) -> bytes:
        if request[0] in (pdu.WRITE_ONE, pdu.WRITE_MANY):
            return request[:5]
        return self._cache.get(request) or pdu.exception(request, Code.NO_RESPONSE)
