"""Values that lie in plain Modbus registers."""

import struct
from collections.abc import Sequence
from time import monotonic
from typing import NamedTuple

import numpy as np

from commission.drives.backend import Range
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.points import Point
from commission.drives.profile import Modbus
from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.modbus.blocks import Span, merge
from commission.fieldbus.modbus.unit import Table, Unit

_LAYOUTS = {"u16": ">H", "s16": ">h", "u32": ">I", "s32": ">i", "f32": ">f"}
_INTEGER_RANGES = {
    "u16": (0, 2**16 - 1),
    "s16": (-(2**15), 2**15 - 1),
    "u32": (0, 2**32 - 1),
    "s32": (-(2**31), 2**31 - 1),
}
ILLEGAL_ADDRESS = 2
_REFUSALS = (1, 2, 3, 4)


def to_bytes(words: Sequence[int]) -> bytes:
    return struct.pack(f">{len(words)}H", *words)


def to_words(data: bytes) -> list[int]:
    return list(struct.unpack(f">{len(data) // 2}H", data))


def as_typed(float32: float) -> float:
    """The shortest number that is the same float32: 12.15, not 12.149999618."""
    return float(str(np.float32(float32)))


def width(point: Point) -> int:
    return struct.calcsize(_LAYOUTS[point.type]) // 2


class _Read(NamedTuple):
    table: Table
    span: Span
    members: list[tuple[Point, slice]]


class Registers:
    def __init__(self, unit: Unit, modbus: Modbus) -> None:
        self._unit = unit
        self._modbus = modbus
        self._order = -1 if modbus.word_order == "low-first" else 1
        self._reads: dict[tuple[str, ...], list[_Read]] = {}

    async def read(self, point: Point) -> float:
        try:
            words = await self._unit.read(self._address(point), width(point), point.table)
        except ExceptionReply as error:
            if error.code == ILLEGAL_ADDRESS:
                raise ParameterMissing(f"the drive has no register {point.address}") from error
            raise
        return self._decode(point, words)

    async def read_many(self, points: Sequence[Point]) -> tuple[float, dict[str, float]]:
        """When the first of them was on the wire, and their values by name."""
        names = tuple(point.name for point in points)
        if names not in self._reads:
            self._reads[names] = self._plan_reads(points)
        times, values = list[float](), dict[str, float]()
        for table, span, members in self._reads[names]:
            try:
                words, time = await self._unit.read_timed(span.address, span.length, table)
            except ExceptionReply as error:
                if error.code != ILLEGAL_ADDRESS:
                    raise
                values |= await self._read_singly([point for point, _ in members])
                times.append(monotonic())
                continue
            times.append(time)
            for point, place in members:
                values[point.name] = self._decode(point, words[place])
        return times[0], values

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        address, words = self._address(point), self._encode(point, value)
        try:
            if self._modbus.write_function == 16:
                await self._unit.write_registers(address, words)
            else:
                await self._unit.write_register(address, words[0])
        except ExceptionReply as error:
            if error.code in _REFUSALS:
                raise ParameterRefused(str(error)) from error
            raise

    async def range_of(self, point: Point) -> Range | None:
        if point.type not in _INTEGER_RANGES:
            return None
        least, largest = _INTEGER_RANGES[point.type]
        return least * point.scale, largest * point.scale

    def _plan_reads(self, points: Sequence[Point]) -> list[_Read]:
        base = self._modbus.address_base
        readable = [(first - base, last - first + 1) for first, last in self._modbus.blocks]
        reads = []
        for table in dict.fromkeys(point.table for point in points):
            placed = [(p, self._address(p), width(p)) for p in points if p.table == table]
            wanted = [(address, length) for _, address, length in placed]
            for span in merge(wanted, readable, self._unit.longest_read):
                members = [
                    (point, slice(address - span.address, address - span.address + length))
                    for point, address, length in placed
                    if span.address <= address <= span.address + span.length - length
                ]
                reads.append(_Read(table, span, members))
        return reads

    async def _read_singly(self, points: Sequence[Point]) -> dict[str, float]:
        """One optional register that the drive lacks must not cost the others."""
        values = {}
        for point in points:
            try:
                values[point.name] = await self.read(point)
            except ParameterMissing as missing:
                if not point.optional:
                    raise NoAnswer(
                        f"{self._unit.address.identity}: {missing}, which the profile gives for "
                        f"{point.name}. Check the profile, its address_base and the unit number."
                    ) from missing
        return values

    def _address(self, point: Point) -> int:
        assert point.address is not None
        return point.address - self._modbus.address_base

    def _decode(self, point: Point, words: Sequence[int]) -> float:
        (raw,) = struct.unpack(_LAYOUTS[point.type], to_bytes(words[:: self._order]))
        return round((as_typed(raw) if point.type == "f32" else raw) * point.scale, 9)

    def _encode(self, point: Point, value: float) -> list[int]:
        raw = value / point.scale
        try:
            data = struct.pack(_LAYOUTS[point.type], raw if point.type == "f32" else round(raw))
        except (struct.error, OverflowError) as error:
            raise ParameterRefused(f"{value:g} does not fit a {point.type} register") from error
        return to_words(data)[:: self._order]
