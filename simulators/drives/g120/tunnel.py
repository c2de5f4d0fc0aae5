"""Registers 40601 to 40722, through which parameter jobs pass. A drive has one such buffer."""

import time
from collections.abc import Sequence

from simulators.drives.drive import Drive
from simulators.drives.g120 import jobs
from simulators.modbus.pdu import to_bytes, to_words

ADDRESSES = range(600, 722)
_ACTIVE, _FINISHED = 1, 2
_FUNCTION = 0x2F
_BAD_LENGTH, _WRONG_STATE, _BAD_FUNCTION, _NOT_READY = 1, 2, 3, 4


class Tunnel:
    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._words = _padded([])
        self._busy_until = 0.0
        self._answer: list[int] | None = None

    def read(self, addresses: range) -> list[int]:
        if self._answer is not None and time.monotonic() >= self._busy_until:
            self._words, self._answer = self._answer, None
        return self._words[addresses.start - ADDRESSES.start : addresses.stop - ADDRESSES.start]

    def write(self, addresses: range, words: Sequence[int]) -> None:
        self._answer = None
        if time.monotonic() < self._busy_until:
            self._words = _error(_WRONG_STATE)
            return
        self._words = self._filled(addresses, words)
        if addresses.start == ADDRESSES.start and words[0] == _ACTIVE:
            self._answer = self._carry_out()
            self._words = _padded([_ACTIVE, _FUNCTION << 8, _NOT_READY])
            self._busy_until = time.monotonic() + self._drive.faults.channel_delay

    def writes_in(self, addresses: range, words: Sequence[int]) -> tuple[str, ...]:
        if addresses.start != ADDRESSES.start or words[0] != _ACTIVE:
            return ()
        try:
            return jobs.written_by(_job(self._filled(addresses, words)))
        except jobs.Malformed:
            return ()

    def _filled(self, addresses: range, words: Sequence[int]) -> list[int]:
        start = addresses.start - ADDRESSES.start
        return [*self._words[:start], *words, *self._words[start + len(words) :]]

    def _carry_out(self) -> list[int]:
        if self._words[1] >> 8 != _FUNCTION:
            return _error(_BAD_FUNCTION)
        try:
            result = jobs.carry_out(self._drive, _job(self._words))
        except jobs.Malformed:
            return _error(_BAD_LENGTH)
        return _padded([_FINISHED, _FUNCTION << 8 | len(result), *to_words(result)])


def _job(words: list[int]) -> bytes:
    length = words[1] & 0xFF
    if length > jobs.MOST_BYTES:
        raise jobs.Malformed
    return to_bytes(words[2:])[:length]


def _error(number: int) -> list[int]:
    return _padded([_FINISHED, _FUNCTION << 8, number])


def _padded(words: list[int]) -> list[int]:
    return words + [0] * (len(ADDRESSES) - len(words))
