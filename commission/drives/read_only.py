"""Keeps every change from leaving the process, whatever the layers above decide."""

from collections.abc import Sequence

from commission.drives.backend import Backend, Feed, Measured, Range
from commission.drives.errors import ParameterRefused
from commission.drives.points import Point, Signal


class ReadOnly:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        raise ParameterRefused("this process is read-only")

    async def read(self, point: Point) -> float:
        return await self._backend.read(point)

    async def range_of(self, point: Point) -> Range | None:
        return await self._backend.range_of(point)

    async def read_signals(self, signals: Sequence[Signal]) -> Measured:
        return await self._backend.read_signals(signals)

    def feed(self, signals: Sequence[Signal], interval: float) -> Feed | None:
        return self._backend.feed(signals, interval)

    async def is_live(self) -> bool:
        return await self._backend.is_live()
