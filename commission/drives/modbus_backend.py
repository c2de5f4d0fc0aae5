"""A drive on Modbus: plain registers, and a parameter channel where it has one."""

import contextlib
import time
from collections.abc import Sequence

from commission.drives.backend import Channel, Range
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.points import Point, Signal
from commission.drives.profile import Profile
from commission.drives.registers import Registers
from commission.fieldbus.errors import ExceptionReply


class ModbusBackend:
    def __init__(self, profile: Profile, registers: Registers, channel: Channel | None) -> None:
        self._profile = profile
        self._registers = registers
        self._channel = channel
        self._last_beat: float | None = None

    async def read(self, point: Point) -> float:
        return await self._route(point).read(point)

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        await self._route(point).write(point, value, persist=persist)

    async def range_of(self, point: Point) -> Range | None:
        return await self._route(point).range_of(point)

    async def read_signals(self, signals: Sequence[Signal]) -> tuple[float, dict[str, float]]:
        plain = [signal for signal in signals if signal.address is not None]
        measured, values = await self._registers.read_many(plain) if plain else (None, {})
        for signal in signals:
            if signal.address is None:
                with contextlib.suppress(*((ParameterRefused,) if signal.optional else ())):
                    values[signal.name] = await self.read(signal)
                measured = measured or time.monotonic()
        assert measured is not None
        return measured, values

    async def is_live(self) -> bool:
        if self._profile.heartbeat:
            beat = await self.read(self._profile.points[self._profile.heartbeat])
            before, self._last_beat = self._last_beat, beat
            return beat != before
        # A cache cannot answer a new job on the parameter channel.
        probe = next((p for p in self._profile.points.values() if p.parameter is not None), None)
        try:
            if probe:
                await self.read(probe)
        except ParameterRefused:
            pass
        except (NoAnswer, ExceptionReply):
            return False
        return True

    def _route(self, point: Point) -> Channel:
        if point.address is not None:
            return self._registers
        if self._channel is None:
            raise ParameterMissing("this link has no parameter channel")
        return self._channel
