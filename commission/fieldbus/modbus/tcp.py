"""Modbus TCP framing, where a transaction id ties each reply to its request."""

import struct

from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU

from commission.fieldbus.modbus.framing import Unanswered
from commission.fieldbus.modbus.replies import answers
from commission.fieldbus.modbus.wire import Wire

_FRAMER = FramerSocket(DecodePDU(is_server=False))
_HEADER = struct.Struct(">HHHB")
_LONGEST_BODY = 254
# Both bytes of the id change each time, so one damaged byte cannot turn an old id into the new.
_ID_STEP = 257


class TcpFraming:
    silence = 0.0

    def __init__(self) -> None:
        self._transaction = 0

    def marker(self, unit: int, request: bytes) -> None:
        return None

    async def ask(self, wire: Wire, unit: int, request: bytes, timeout: float) -> bytes:
        self._transaction = (self._transaction + _ID_STEP) & 0xFFFF or _ID_STEP
        wire.send(_FRAMER.encode(request, unit, self._transaction))
        try:
            while await wire.more(wire.sent_at + timeout):
                if reply := self._take_reply(wire.received, unit, request):
                    return reply
            raise Unanswered("an incomplete reply" if wire.received else "")
        except BaseException:
            # Only a new connection shows again where a frame starts.
            wire.close()
            raise

    def _take_reply(self, received: bytearray, unit: int, request: bytes) -> bytes | None:
        while len(received) >= _HEADER.size:
            transaction, protocol, length, sender = _HEADER.unpack_from(received)
            if protocol != 0 or not 3 <= length <= _LONGEST_BODY:
                raise Unanswered("bytes that are not Modbus TCP")
            end = _HEADER.size - 1 + length
            if len(received) < end:
                break
            frame = bytes(received[:end])
            del received[:end]
            if transaction != self._transaction:
                continue
            reply = frame[_HEADER.size :]
            # A frame that was cut short has borrowed its end from whatever follows it.
            whole = not received or frame.startswith(received[: _HEADER.size])
            if whole and sender == unit and answers(request, reply):
                return reply
            raise Unanswered("a reply that does not match the request")
        return None
