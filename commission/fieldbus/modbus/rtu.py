"""RTU framing, on a serial port or over TCP, where nothing ties a reply to its request."""

import asyncio
import math
from collections import defaultdict
from time import perf_counter
from typing import NamedTuple

from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU

from commission.fieldbus.modbus.arrears import Arrears
from commission.fieldbus.modbus.framing import Unanswered
from commission.fieldbus.modbus.replies import (
    ENCAPSULATED,
    READ_HOLDING,
    READ_INPUT,
    WRITE_ONE,
    answers,
    reply_length,
)
from commission.fieldbus.modbus.wire import Wire

_FRAMER = FramerRTU(DecodePDU(is_server=False))
_BITS_PER_CHARACTER = 11
_SHORTEST_SILENCE = 0.00175
_LONGEST_FRAME = 256
# How long a line that has repeated a frame is expected to do it again.
_WARY_FOR = 60.0
_SHORTEST_LINGER = 0.02


class _Exchange(NamedTuple):
    sent: bytes
    reply: bytes
    seconds: float


_NO_EXCHANGE = _Exchange(b"", b"", 0.0)


class RtuFraming:
    def __init__(self, baud: int) -> None:
        self._character = _BITS_PER_CHARACTER / baud
        self.silence = max(3.5 * self._character, _SHORTEST_SILENCE)
        self._arrears: defaultdict[int, Arrears] = defaultdict(Arrears)
        self._echoes: bool | None = None
        self._last = _NO_EXCHANGE
        self._wary_until = -math.inf

    def marker(self, unit: int, request: bytes) -> bytes | None:
        function = request[0]
        # Function 6 is answered with a copy of the request, just as an adapter's echo would be.
        echo_unknown = function == WRITE_ONE and self._echoes is None
        if not echo_unknown and function not in self._arrears[unit]:
            return None
        other = READ_HOLDING if function == READ_INPUT else READ_INPUT
        address = bytes(2) if function == ENCAPSULATED else request[1:3]
        return bytes([other, *address, 0, 1])

    async def ask(self, wire: Wire, unit: int, request: bytes, timeout: float) -> bytes:
        sent = _FRAMER.encode(request, unit, 0)
        self._notice_repeats(wire.received)
        wire.received.clear()
        arrears = self._arrears[unit]
        arrears.asked(request[0], timeout)
        wire.send(sent)
        deadline = wire.sent_at + timeout + len(sent) * self._character
        try:
            reply = await self._receive(wire, sent, deadline)
            if reply == self._last.reply and sent != self._last.sent:
                reply = await self._second_reply(wire, sent, deadline) or reply
        except Unanswered:
            self._last = _NO_EXCHANGE  # A late reply with the same values is no duplicate.
            raise
        except asyncio.CancelledError:
            # The unit is about to talk, so the line counts as busy until it has.
            wire.last_byte_at = deadline
            raise
        self._last = _Exchange(sent, reply, wire.last_byte_at - wire.sent_at)
        arrears.answered(request[0])
        if perf_counter() < self._wary_until:
            arrears.asked(request[0], timeout)
        return reply[1:-2]

    async def _receive(self, wire: Wire, sent: bytes, deadline: float) -> bytes:
        received = wire.received
        echoed = False
        while await wire.more(deadline + min(len(received), _LONGEST_FRAME) * self._character):
            if self._echoes is not False and not echoed:
                if (echo := received.find(sent)) >= 0:
                    del received[: echo + len(sent)]
                    echoed = self._echoes = True
                elif sent.startswith(received):
                    continue
            if found := _take_reply(received, sent):
                skipped, reply = found
                self._notice_repeats(skipped)
                damaged_echo = bool(self._echoes) and len(skipped) >= len(sent)
                self._echoes = echoed or damaged_echo or sent in skipped
                return reply
            if _is_damaged_reply(received, sent):
                break
        if sent in received:
            self._echoes = True
        raise Unanswered("a damaged or unsuitable reply" if received.replace(sent, b"") else "")

    async def _second_reply(self, wire: Wire, sent: bytes, deadline: float) -> bytes | None:
        """A copy of the last reply is a duplicate if another reply follows it."""
        linger = max(2 * self._last.seconds, _SHORTEST_LINGER)
        until = min(perf_counter() + linger, deadline)
        while not (found := _take_reply(wire.received, sent)):
            if not await wire.more(deadline if wire.received else until):
                if wire.received:
                    raise Unanswered("a damaged or unsuitable reply")
                return None
        self._wary_until = perf_counter() + _WARY_FOR
        return found[1]

    def _notice_repeats(self, stray: bytes | bytearray) -> None:
        if self._last.reply and self._last.reply in stray:
            self._wary_until = perf_counter() + _WARY_FOR


def _take_reply(received: bytearray, sent: bytes) -> tuple[bytes, bytes] | None:
    """Removes the first frame that answers `sent`, and returns what came before it, and it."""
    unit, request = sent[0], sent[1:-2]
    start = -1
    while (start := received.find(unit, start + 1)) >= 0:
        length = reply_length(received[start + 1 :])
        if length is None or len(received) < (end := start + length + 3):
            continue
        frame = bytes(received[start:end])
        if answers(request, frame[1:-2]) and _FRAMER.encode(frame[1:-2], unit, 0) == frame:
            skipped = bytes(received[:start])
            del received[:end]
            return skipped, frame
    return None


def _is_damaged_reply(received: bytearray, sent: bytes) -> bool:
    """All of the expected frame is there but its CRC is wrong, so waiting longer is no use."""
    looks_right = received[:1] == sent[:1] and answers(sent[1:-2], bytes(received[1:-2]))
    return looks_right and not sent.startswith(received)
