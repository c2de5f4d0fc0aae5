"""The Siemens parameter tunnel: data set 47, carried in Modbus registers."""

import asyncio
import random
import time
from contextlib import AbstractAsyncContextManager

from commission.drives.backend import Range
from commission.drives.channels import ds47_frames as frames
from commission.drives.errors import NoAnswer, ParameterMissing
from commission.drives.points import Point
from commission.drives.registers import ILLEGAL_ADDRESS, to_bytes, to_words
from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.modbus.unit import Unit

_START, _FINISHED = 1, 2
_FUNCTION = 0x2F
_BAD_VALUE, _FAILURE = 3, 4
_TUNNEL_ERRORS = {
    1: "the job's length is wrong",
    2: "not allowed in its present state",
    3: "the function byte is wrong",
    5: "an internal error",
}
# Enough for any answer about one parameter. All 122 would outlast a 100 ms bus watchdog.
_ANSWER_REGISTERS = 7
_POLL_PAUSE = 0.01
PATIENCE = 3.0


class Ds47:
    """One parameter to a job, because a job with several can be applied in part."""

    def __init__(
        self,
        unit: Unit,
        address: int,
        turn: AbstractAsyncContextManager[object],
        first_reference: int | None = None,
    ) -> None:
        self._unit = unit
        self._address = address
        self._turn = turn
        # A random start keeps an answer left by an earlier run from passing for ours.
        self._reference = first_reference or random.randint(1, 255)
        self._formats: dict[int, int] = {}

    async def read(self, point: Point) -> float:
        assert point.parameter is not None
        request = frames.read_request(self._next_reference(), point.parameter, point.index)
        value = frames.value_of(await self.run_job(request))
        self._formats[point.parameter] = value.format
        return value.number * point.scale

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        assert point.parameter is not None
        if point.parameter not in self._formats:
            await self.read(point)
        typed = frames.Value(self._formats[point.parameter], value / point.scale)
        reference = self._next_reference()
        await self.run_job(frames.write_request(reference, point.parameter, point.index, typed))

    async def range_of(self, point: Point) -> Range | None:
        return None

    async def run_job(self, request: bytes) -> bytes:
        async with self._turn:
            await self._send(request)
            answer = await self._await_answer(request)
        frames.raise_if_failed(answer)
        return answer

    def _next_reference(self) -> int:
        reference, self._reference = self._reference, self._reference % 255 + 1
        return reference

    async def _send(self, request: bytes) -> None:
        words = [_START, _FUNCTION << 8 | len(request), *to_words(request)]
        try:
            await self._unit.write_registers(self._address, words)
        except ExceptionReply as error:
            if error.code <= ILLEGAL_ADDRESS or await self._is_absent(error):
                raise ParameterMissing("its firmware has no parameter tunnel") from error
            raise

    async def _is_absent(self, error: ExceptionReply) -> bool:
        """Old firmware may refuse function 16 in other ways, but it cannot show the register."""
        if error.code in (_BAD_VALUE, _FAILURE):
            try:
                await self._unit.read(self._address, 1)
            except ExceptionReply as unread:
                return unread.code == ILLEGAL_ADDRESS
        return False

    async def _await_answer(self, request: bytes) -> bytes:
        deadline = time.monotonic() + PATIENCE
        while True:
            state, header, *words = await self._unit.read(self._address, _ANSWER_REGISTERS)
            if header == _FUNCTION << 8 and words[0] in _TUNNEL_ERRORS:
                cause = _TUNNEL_ERRORS[words[0]]
                raise NoAnswer(f"The drive's parameter tunnel dropped a job: {cause}.")
            answer = to_bytes(words)[: header & 0xFF]
            if state == _FINISHED and header >> 8 == _FUNCTION and frames.answers(request, answer):
                return answer
            if time.monotonic() > deadline:
                raise NoAnswer(
                    f"The drive did not finish a parameter job in {PATIENCE:g} s. Check that no "
                    "other master uses its tunnel, and that no gateway answers from a cache."
                )
            await asyncio.sleep(_POLL_PAUSE)
