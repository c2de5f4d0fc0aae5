"""SEW's 8-byte MOVILINK parameter channel, in four Modbus registers."""

import contextlib
import math
import struct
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


_FOUR_BYTES, _FAILED, _SERVICE_BITS = 0x30, 0x80, 0x0F
_QUANTITIES = {4: "s", 11: "rpm", 17: "°C", 21: "V", 22: "A", 24: "%", 28: "Hz"}
_SPECIAL_CONVERSIONS = {("rpm", 66): 0.001, ("s", 70): 60.0, ("°C", 100): 1.0}
_ACCESS_FAILED = 4


class Movilink:
    """Function 23 brings the answer with the job, so other masters cannot come between them."""

    def __init__(self, unit: Unit, address: int) -> None:
        self._unit = unit
        self._address = address
        self._scales: dict[str, float] = {}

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
        request = struct.pack(">BBH", _FOUR_BYTES | service, point.index, point.parameter) + data
        try:
            words = await self._unit.write_read(self._address, to_words(request), self._address, 4)
        except ExceptionReply as error:
            if error.code == _ACCESS_FAILED:
                raise NoAnswer(
                    f"The Ethernet card or gateway at {self._unit.address.line} did not reach the "
                    "drive. Check the unit id, the drive's power and the SBus."
                ) from error
            raise
        answer = to_bytes(words)
        if answer[0] & _SERVICE_BITS != service or answer[1:4] != request[1:4]:
            raise NoAnswer("The drive's parameter channel answered another job than ours.")
        if answer[0] & _FAILED:
            raise refusal(int.from_bytes(answer[4:]))
        return answer[4:]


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
