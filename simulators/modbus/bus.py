"""Hands each request on a connection to the drive it is meant for."""

import asyncio
import time
from collections.abc import Callable, Mapping

from simulators.faults import Fault
from simulators.modbus.addressing import Addressing
from simulators.modbus.framing import Frame, Framing, Garbled, Rtu
from simulators.modbus.line import Line
from simulators.modbus.station import Outcome, Station

_FRAME_TIMEOUT = 0.1
"""s of silence after which half an RTU frame is forgotten."""


class Bus:
    def __init__(
        self,
        stations: Mapping[int, Station],
        addressing: Addressing,
        framing: Framing,
        line: Line | None,
    ) -> None:
        self._stations = stations
        self._addressing = addressing
        self._framing = framing
        self._serial = isinstance(framing, Rtu)
        self._line = line

    async def converse(self, reader: asyncio.StreamReader, send: Callable[[bytes], object]) -> None:
        """Answers in order, until the client leaves or the connection is to be dropped."""
        received, heard_at = bytearray(), 0.0
        while data := await reader.read(4096):
            if self._serial and time.monotonic() - heard_at > _FRAME_TIMEOUT:
                received.clear()
            received += data
            try:
                while frame := self._framing.take(received):
                    if not await self._answer(frame, reader, send):
                        return
            except Garbled:
                if not self._serial:
                    return
                received.clear()
            heard_at = time.monotonic()

    async def _answer(self, frame: Frame, client: object, send: Callable[[bytes], object]) -> bool:
        station = self._stations.get(self._addressing.target(frame, self._stations))
        outcome = await station.handle(frame.pdu, client) if station else Outcome(None)
        if self._line is not None:
            reply = None if outcome.reply is None else len(outcome.reply)
            await asyncio.sleep(self._line.exchange(len(frame.pdu), reply) - time.monotonic())
        if Fault.DISCONNECT in outcome.faults:
            return False
        if station is not None:
            send(station.on_the_wire(frame, outcome, self._framing))
        elif excuse := self._addressing.absent(frame, serial=self._serial):
            send(self._framing.wrap(frame, excuse))
        return True
