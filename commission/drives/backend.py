"""The small interfaces behind which every protocol and parameter channel sits."""

from collections.abc import AsyncGenerator, Sequence
from typing import Protocol

from commission.drives.points import Point, Signal
from commission.errors import CommissionError

Range = tuple[float, float]
Measured = tuple[float, dict[str, float]]
"""A time on `time.monotonic`, and signals by name."""
Feed = AsyncGenerator[tuple[float, dict[str, float] | CommissionError], None]
"""Measurements as they arrive, and the failures between them. It goes on after a failure."""


class Channel(Protocol):
    """Reads and writes one value at a time, in the point's own unit."""

    async def read(self, point: Point) -> float:
        """Raises ParameterMissing if the drive does not have it."""

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        """Sends it once. `persist` asks for non-volatile memory, where a write can do that."""

    async def range_of(self, point: Point) -> Range | None:
        """The least and the largest value, where the drive tells them."""


class Backend(Channel, Protocol):
    async def read_signals(self, signals: Sequence[Signal]) -> Measured:
        """Leaves out optional signals that the drive does not have."""

    def feed(self, signals: Sequence[Signal], interval: float) -> Feed | None:
        """None where the signals must be polled."""

    async def is_live(self) -> bool:
        """False when it can be shown that the answers come from a gateway's cache."""
