"""Values that lie in plain Modbus registers."""

import struct
from collections.abc import Callable, Sequence
from time import monotonic
from typing import NamedTuple

import numpy as np

from commission.drives.backend import Range
from commission.drives.errors import ParameterMissing, ParameterRefused
from commission.drives.points import Point
from commission.drives.profile import Modbus
from commission.fieldbus.errors import ExceptionReply, LinkError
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

Decoder = Callable[[Sequence[int]], float]


def to_bytes(words: Sequence[int]) -> bytes:
    return struct.pack(f">{len(words)}H", *words)


def to_words(data: bytes) -> list[int]:
    return list(struct.unpack(f">{len(data) // 2}H", data))


def as_typed(float32: float) -> float:
    """The shortest number that is the same float32: 12.15, not 12.149999618."""
    return float(str(np.float32(float32)))


def width(point: Point) -> int:
    return struct.calcsize(_LAYOUTS[point.type]) // 2


def pack(point: Point, value: float) -> bytes:
    """High byte first."""
    raw = value / point.scale
    try:
        return struct.pack(_LAYOUTS[point.type], raw if point.type == "f32" else round(raw))
    except (struct.error, OverflowError) as error:
        raise ParameterRefused(f"{value:g} does not fit a {point.type}") from error


def _decoder(point: Point, at: int, order: int) -> Decoder:
    """Takes the point's value from the words of a reply. Polling runs little else."""
    # Dividing by 100 gives 0.07, where multiplying by 0.01 gives 0.07000000000000001.
    divisor = float(f"{1 / point.scale:.15g}")
    if point.type == "u16":
        return lambda words: words[at] / divisor
    if point.type == "s16":
        return lambda words: ((words[at] ^ 0x8000) - 0x8000) / divisor

    def two_words(words: Sequence[int]) -> float:
        (raw,) = struct.unpack(_LAYOUTS[point.type], to_bytes(words[at : at + 2][::order]))
        return float(as_typed(raw) if point.type == "f32" else raw) / divisor

    return two_words


class _Read(NamedTuple):
    table: Table
    span: Span
    members: list[tuple[Point, Decoder]]


class Registers:
    def __init__(
        self, unit: Unit, modbus: Modbus, readable: Sequence[tuple[Table, int, int]] = ()
    ) -> None:
        """`readable` adds to the profile's blocks: each a table, a register and a length."""
        self._readable = readable
        self._unit = unit
        self._modbus = modbus
        self._order = -1 if modbus.word_order == "low-first" else 1
        self._reads: dict[tuple[str, ...], list[_Read]] = {}

    async def read(self, point: Point) -> float:
        first, before = self._modbus.read_from, 0
        if first is not None and point.address in range(first, first + 64):
            before = self._address(point) + self._modbus.address_base - first
        try:
            start, count = self._address(point) - before, before + width(point)
            words = await self._unit.read(start, count, point.table)
        except ExceptionReply as error:
            if error.code == ILLEGAL_ADDRESS:
                raise ParameterMissing(f"the drive has no register {point.address}") from error
            raise
        return _decoder(point, before, self._order)(words)

    async def read_many(self, points: Sequence[Point]) -> tuple[float, dict[str, float]]:
        """When the first of them was on the wire, and their values by name."""
        names = tuple([point.name for point in points])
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
            for point, decode in members:
                values[point.name] = decode(words)
        return times[0], values

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        address, words = self._address(point), to_words(pack(point, value))[:: self._order]
        try:
            if self._modbus.write_function == 16:
                await self._unit.write_registers(address, words)
            else:
                await self._unit.write_register(address, words[0])
        except ExceptionReply as error:
            if error.code in _REFUSALS:
                raise ParameterRefused(error.cause) from error
            raise

    async def range_of(self, point: Point) -> Range | None:
        if point.type not in _INTEGER_RANGES:
            return None
        least, largest = _INTEGER_RANGES[point.type]
        return least * point.scale, largest * point.scale

    def _plan_reads(self, points: Sequence[Point]) -> list[_Read]:
        base = self._modbus.address_base
        blocks = [(first - base, last - first + 1) for first, last in self._modbus.blocks]
        reads = []
        for table in dict.fromkeys(point.table for point in points):
            placed = [(p, self._address(p), width(p)) for p in points if p.table == table]
            wanted = [(address, length) for _, address, length in placed]
            known = [(at - base, length) for where, at, length in self._readable if where == table]
            for span in merge(wanted, blocks + known, self._unit.longest_read):
                members = [
                    (point, _decoder(point, address - span.address, self._order))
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
                    raise LinkError(
                        "address",
                        f"{self._unit.address.identity}: {missing}, which the profile gives for "
                        f"{point.name}. Check the profile, its address_base and the unit number.",
                    ) from missing
        return values

    def _address(self, point: Point) -> int:
        assert point.address is not None
        return point.address - self._modbus.address_base
