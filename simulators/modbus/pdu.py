"""Register requests and replies, from the function code on."""

import enum
import struct
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

READ_HOLDING, READ_INPUT, WRITE_ONE, WRITE_MANY, READ_WRITE, ENCAPSULATED = 3, 4, 6, 16, 23, 43
_MOST_READ, _MOST_WRITTEN = 125, 123


class Code(enum.IntEnum):
    FUNCTION = 0x01
    ADDRESS = 0x02
    VALUE = 0x03
    FAILURE = 0x04
    BUSY = 0x06
    NO_PATH = 0x0A
    NO_RESPONSE = 0x0B


class ModbusError(Exception):
    def __init__(self, code: Code) -> None:
        super().__init__(code.name)
        self.code = code


class Access(NamedTuple):
    """A register request. Function 23 both writes and reads."""

    function: int
    read: range = range(0)
    written: range = range(0)
    words: tuple[int, ...] = ()

    def reply(self, words: Sequence[int] = ()) -> bytes:
        if self.read:
            return bytes([self.function, 2 * len(words)]) + to_bytes(words)
        echoed = self.words[0] if self.function == WRITE_ONE else len(self.words)
        return struct.pack(">BHH", self.function, self.written.start, echoed)


def parse(pdu: bytes, offered: Collection[int]) -> Access:
    function = pdu[0]
    if function not in offered:
        raise ModbusError(Code.FUNCTION)
    if function == WRITE_MANY:
        return Access(function, range(0), *_written(pdu[1:]))
    if function == READ_WRITE:
        return Access(function, _span(pdu[1:5], _MOST_READ), *_written(pdu[5:]))
    if len(pdu) != 5:
        raise ModbusError(Code.VALUE)
    if function == WRITE_ONE:
        address, word = to_words(pdu[1:])
        return Access(function, written=range(address, address + 1), words=(word,))
    return Access(function, read=_span(pdu[1:], _MOST_READ))


def exception(pdu: bytes, code: Code) -> bytes:
    return bytes([pdu[0] | 0x80, code])


def to_bytes(words: Sequence[int]) -> bytes:
    return struct.pack(f">{len(words)}H", *words)


def to_words(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f">{len(data) // 2}H", data)


def signed(word: int) -> int:
    return word - 0x10000 if word & 0x8000 else word


def to_word(value: float, lowest: int = -0x8000, highest: int = 0x7FFF) -> int:
    """Rounded, and clipped to the register's range."""
    return max(lowest, min(round(value), highest)) & 0xFFFF


def bit_field(bits: Mapping[int, object]) -> int:
    return sum(1 << bit for bit, is_set in bits.items() if is_set)


def _span(data: bytes, most: int) -> range:
    if len(data) != 4:
        raise ModbusError(Code.VALUE)
    start, count = to_words(data)
    if not 1 <= count <= most:
        raise ModbusError(Code.VALUE)
    return range(start, start + count)


def _written(data: bytes) -> tuple[range, tuple[int, ...]]:
    span = _span(data[:4], _MOST_WRITTEN)
    if len(data) != 5 + 2 * len(span) or data[4] != 2 * len(span):
        raise ModbusError(Code.VALUE)
    return span, to_words(data[5:])
