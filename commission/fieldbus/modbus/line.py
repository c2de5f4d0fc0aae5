"""One serial port or gateway, on which units take turns."""

import asyncio
from collections import defaultdict
from pathlib import Path
from time import perf_counter

from commission.fieldbus.address import Host, ModbusAddress
from commission.fieldbus.errors import LinkError, NoReply, NotSent
from commission.fieldbus.modbus import diagnosis
from commission.fieldbus.modbus.connection import Connection
from commission.fieldbus.modbus.framing import Unanswered
from commission.fieldbus.modbus.replies import EXCEPTION_BIT, exception_reply, is_from_gateway
from commission.fieldbus.modbus.sharing import Sharing
from commission.fieldbus.modbus.wire import Wire

# A connection whose other end lost power looks open for minutes.
_SILENCES_BEFORE_RECONNECT = 3


class Line:
    def __init__(self, address: ModbusAddress, lock_folder: Path) -> None:
        self._lock_folder = lock_folder
        self._connection = Connection(address, lock_folder)
        self._sharing = Sharing()
        self._turn = asyncio.Lock()
        self._unit_turns: defaultdict[int, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._silences = 0
        self._closed = False

    async def ask(
        self, address: ModbusAddress, settings: str, request: bytes
    ) -> tuple[bytes, float]:
        """The reply PDU, and the `perf_counter` time midway between sending and receiving."""
        # A unit holds one place in the queue, so a busy one cannot crowd the others out.
        async with self._unit_turns[address.unit]:
            if settings == self._connection.settings:
                self._sharing.check(address.unit)
            async with self._turn:
                if settings != self._connection.settings:
                    await self._change_settings(address, settings)
                while marker := self._connection.framing.marker(address.unit, request):
                    try:
                        await self._exchange(address, marker)
                    except LinkError as error:
                        raise NotSent(error.step, error.cause) from None
                reply, midway = await self._exchange(address, request)
        if reply[0] & EXCEPTION_BIT:
            raise exception_reply(diagnosis.name(address), request, reply)
        return reply, midway

    async def close(self) -> None:
        self._closed = True
        await self._connection.close()

    async def _change_settings(self, address: ModbusAddress, settings: str) -> None:
        """Someone who is looking for the right baud rate may try another, unless one works."""
        if self._sharing.anyone_answers():
            raise diagnosis.other_settings(address, settings, self._connection.settings)
        await self._connection.close()
        self._connection = Connection(address, self._lock_folder)
        self._sharing = Sharing()

    async def _exchange(self, address: ModbusAddress, request: bytes) -> tuple[bytes, float]:
        wire = await self._ready_wire(address)
        try:
            reply = await self._connection.framing.ask(wire, address.unit, request, address.timeout)
        except Unanswered as failure:
            raise self._unanswered(wire, address, failure.instead) from None
        self._silences = 0
        self._connection.backoff.succeed()
        if is_from_gateway(reply):
            error = exception_reply(diagnosis.name(address), request, reply)
            self._sharing.failed(address, wire.sent_at, error)
            raise error
        self._sharing.answered(address, wire.sent_at)
        return reply, (wire.sent_at + wire.last_byte_at) / 2

    async def _ready_wire(self, address: ModbusAddress) -> Wire:
        """An open wire that has rested and is silent."""
        while (rest := self._sharing.rest_until - perf_counter()) > 0:  # noqa: ASYNC110
            await asyncio.sleep(rest)
        if not self._closed:
            wire = await self._connection.wire()
            silence = max(self._connection.framing.silence, address.frame_gap)
            if silence and not await wire.falls_silent(silence, address.timeout):
                raise diagnosis.never_silent(address)
            if wire.open and not self._closed:
                return wire
            wire.close()
        if self._closed:
            raise NotSent("connection", f"The link to {address.line} has been closed.")
        error = diagnosis.dropped(address)
        self._connection.backoff.fail(error)
        raise NotSent(error.step, error.cause)

    def _unanswered(self, wire: Wire, address: ModbusAddress, instead: str) -> NoReply:
        if wire.lost:
            error = diagnosis.dropped(address)
            self._connection.backoff.fail(error)
            return error
        error = diagnosis.no_reply(address, instead)
        self._sharing.failed(address, wire.sent_at, error)
        self._silences += 1
        if self._silences % _SILENCES_BEFORE_RECONNECT == 0 and isinstance(address.endpoint, Host):
            wire.close()
        return error
