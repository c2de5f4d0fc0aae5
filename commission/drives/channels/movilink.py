"""SEW's 8-byte MOVILINK parameter channel, in four Modbus registers."""

import asyncio
import contextlib
import math
import struct
import time
from enum import IntEnum

from commission.drives.backend import Range
from commission.drives.channels.movilink_codes import refusal
from commission.drives.errors import NoAnswer, ParameterRefused
from commission.drives.points import Point
from commission.drives.registers import to_bytes, to_words
from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.modbus.unit import Unit


class Service(IntEnum):
    READ = 1
    WRITE_AND_SAVE = 2
    WRITE_VOLATILE = 3
    MINIMUM = 4
    MAXIMUM = 5
    SCALE = 7


_FOUR_BYTES, _HANDSHAKE, _FAILED, _SERVICE_BITS = 0x30, 0x40, 0x80, 0x0F
_QUANTITIES = {4: "s", 11: "rpm", 17: "°C", 21: "V", 22: "A", 24: "%", 28: "Hz"}
_SPECIAL_CONVERSIONS = {("rpm", 66): 0.001, ("s", 70): 60.0, ("°C", 100): 1.0}
_ACCESS_FAILED = 4
_WRITES = (Service.WRITE_AND_SAVE, Service.WRITE_VOLATILE)
_POLL_PAUSE = 0.005
PATIENCE = 1.0


class Movilink:
    """Function 23 brings the answer with the job, so other masters cannot come between them.

    SEW's manuals differ on whether a card runs every job, or only one whose handshake bit has
    changed, and is done when it echoes the bit. Toggling it suits both kinds.
    """

    def __init__(self, unit: Unit, address: int) -> None:
        self._unit = unit
        self._address = address
        self._scales: dict[str, float] = {}
        self._turn = asyncio.Lock()
        self._last_answer = b""
        self._echoes_handshake = True

    async def read(self, point: Point) -> float:
        return await self._value(Service.READ, point)

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        raw = round(value / await self._scale(point))
        try:
            data = raw.to_bytes(4, signed=point.type != "u32")
        except OverflowError:
            raise ParameterRefused(f"{value:g} does not fit 32 bits") from None
        await self._job(Service.WRITE_AND_SAVE if persist else Service.WRITE_VOLATILE, point, data)

    async def range_of(self, point: Point) -> Range | None:
        with contextlib.suppress(ParameterRefused):
            least = await self._value(Service.MINIMUM, point)
            return least, await self._value(Service.MAXIMUM, point)
        return None

    async def _value(self, service: Service, point: Point) -> float:
        scale = await self._scale(point)
        raw = int.from_bytes(await self._job(service, point), signed=point.type != "u32")
        return round(raw * scale, 9)

    async def _scale(self, point: Point) -> float:
        """The drive's own, where it tells one. Codes and bit fields have no unit, and no scale."""
        if point.unit and point.name not in self._scales:
            try:
                quantity, conversion = struct.unpack(">2xBb", await self._job(Service.SCALE, point))
            except ParameterRefused:
                self._scales[point.name] = point.scale
            else:
                self._scales[point.name] = _told_scale(point, quantity, conversion)
        return self._scales.get(point.name, point.scale)

    async def _job(self, service: Service, point: Point, data: bytes = bytes(4)) -> bytes:
        job = struct.pack(">BBH", _FOUR_BYTES | service, point.index, point.parameter) + data
        try:
            async with self._turn:
                answer = await self._exchange(job)
                # The card may have seen this handshake last, from an earlier run or another master.
                if not _same_job(job, answer) and service not in _WRITES:
                    answer = await self._exchange(job)
        except ExceptionReply as error:
            if error.code == _ACCESS_FAILED:
                raise NoAnswer(
                    f"The Ethernet card or gateway at {self._unit.address.line} did not reach the "
                    "drive. Check the unit id, the drive's power and the SBus."
                ) from error
            raise
        if not _same_job(job, answer):
            raise NoAnswer("The drive's parameter channel answered another job than ours.")
        if answer[0] & _FAILED:
            raise refusal(int.from_bytes(answer[4:]))
        return answer[4:]

    async def _exchange(self, job: bytes) -> bytes:
        """Sends the job once, and gives what the channel holds when the card is done."""
        last = self._last_answer
        handshake = ~last[0] & _HANDSHAKE if last else 0
        words = to_words(bytes([job[0] | handshake]) + job[1:])
        answer = to_bytes(await self._unit.write_read(self._address, words, self._address, 4))
        deadline = time.monotonic() + PATIENCE
        while self._echoes_handshake and answer[0] & _HANDSHAKE != handshake:
            if last and _same_job(job, answer) and not _same_job(job, last):
                self._echoes_handshake = False
            elif time.monotonic() > deadline:
                self._last_answer = answer
                raise NoAnswer(f"The drive did not finish a parameter job in {PATIENCE:g} s.")
            else:
                await asyncio.sleep(_POLL_PAUSE)
                answer = to_bytes(await self._unit.read(self._address, 4))
        self._last_answer = answer
        return answer


def _same_job(one: bytes, other: bytes) -> bool:
    return (one[0] & _SERVICE_BITS, one[1:4]) == (other[0] & _SERVICE_BITS, other[1:4])


def _told_scale(point: Point, quantity: int, conversion: int) -> float:
    unit = _QUANTITIES.get(quantity)
    if unit is None:
        return point.scale
    if unit != point.unit:
        raise ParameterRefused(f"the drive gives it in {unit}, and the profile in {point.unit}")
    if special := _SPECIAL_CONVERSIONS.get((unit, conversion)):
        return special
    scale = 10.0**conversion
    # A plain power of ten on a speed may mean revolutions a second.
    if abs(conversion) > 9 or (unit == "rpm" and not math.isclose(scale, point.scale)):
        raise ParameterRefused(f"the drive gives it with the unknown conversion {conversion}")
    return scale
