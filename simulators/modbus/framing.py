"""The two ways in which Modbus wraps a request: the MBAP header, and RTU with its CRC."""

import struct
from typing import NamedTuple, Protocol

from simulators.modbus import pdu

_MBAP = struct.Struct(">HHHB")
_LONGEST_PDU = 253


class Frame(NamedTuple):
    raw: bytes
    unit: int
    pdu: bytes


class Garbled(Exception):
    """The bytes are no frame."""


class Framing(Protocol):
    def take(self, received: bytearray) -> Frame | None:
        """Removes the first frame, if it is complete."""

    def wrap(self, request: Frame, reply: bytes) -> bytes: ...

    def exposed(self, frame: bytes) -> int:
        """How many leading bytes a link can damage without a lower layer noticing."""


class Tcp:
    def take(self, received: bytearray) -> Frame | None:
        if len(received) < _MBAP.size:
            return None
        _, protocol, length, unit = _MBAP.unpack_from(received)
        if protocol or not 1 <= length - 1 <= _LONGEST_PDU:
            raise Garbled
        raw = _cut(received, _MBAP.size + length - 1)
        return Frame(raw, unit, raw[_MBAP.size :]) if raw else None

    def wrap(self, request: Frame, reply: bytes) -> bytes:
        return request.raw[:4] + struct.pack(">HB", len(reply) + 1, request.unit) + reply

    def exposed(self, frame: bytes) -> int:
        return _MBAP.size


class Rtu:
    def take(self, received: bytearray) -> Frame | None:
        raw = _cut(received, _rtu_length(received)) if len(received) >= 4 else b""
        if not raw:
            return None
        if with_crc(raw[:-2]) != raw:
            raise Garbled
        return Frame(raw, raw[0], raw[1:-2])

    def wrap(self, request: Frame, reply: bytes) -> bytes:
        return with_crc(bytes([request.unit]) + reply)

    def exposed(self, frame: bytes) -> int:
        return len(frame)


def _crc_of_byte(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ 0xA001 * (value & 1)
    return value


_CRC_TABLE = [_crc_of_byte(value) for value in range(256)]


def with_crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return data + crc.to_bytes(2, "little")


def _cut(received: bytearray, length: int) -> bytes:
    if len(received) < length:
        return b""
    raw = bytes(received[:length])
    del received[:length]
    return raw


def _rtu_length(received: bytearray) -> int:
    """A stream keeps no silences, so the length has to come from the frame's own fields."""
    head = bytes(received[:13]).ljust(13, b"\0")
    function = head[1]
    if 1 <= function <= pdu.WRITE_ONE:
        return 8
    if function == pdu.WRITE_MANY:
        return 9 + head[6]
    if function == pdu.READ_WRITE:
        return 13 + head[10]
    if function == pdu.ENCAPSULATED and head[2] == 0x0D:
        return 15 + (int.from_bytes(head[11:13]) if head[3] & 1 else 0)
    return len(received)
