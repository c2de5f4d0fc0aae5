"""A drive on Modbus: plain registers, and a parameter channel where it has one."""

import contextlib
import statistics
import time
from collections import deque
from collections.abc import Sequence

from commission.drives.backend import Channel, Feed, Measured, Range
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.points import Point, Signal
from commission.drives.profile import Profile
from commission.drives.registers import Registers
from commission.fieldbus.errors import ExceptionReply, LinkError
from commission.fieldbus.modbus.unit import Unit

_ASK_IDENTIFICATION = bytes.fromhex("2B 0E 01 00")
# The requests of one sample may lie so many seconds apart, or so many times what is usual.
_ONE_MOMENT, _TIMES_USUAL = 0.4, 3


class ModbusBackend:
    def __init__(self, profile: Profile, unit: Unit, channel: Channel | None) -> None:
        self._profile = profile
        self._unit = unit
        self._registers = Registers(unit, profile.modbus)
        self._channel = channel
        self._last_beat: float | None = None
        self._spans: deque[float] = deque(maxlen=9)

    async def read(self, point: Point) -> float:
        return await self._route(point).read(point)

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        await self._route(point).write(point, value, persist=persist)

    async def range_of(self, point: Point) -> Range | None:
        return await self._route(point).range_of(point)

    async def read_signals(self, signals: Sequence[Signal]) -> Measured:
        """A stall between two requests would pair a speed with the current of a later moment."""
        for _ in range(3):
            measured, values = await self._read_once(signals)
            self._spans.append(span := time.monotonic() - measured)
            if (
                span <= _ONE_MOMENT
                or span <= _TIMES_USUAL * statistics.median(self._spans)
                or any(signal.slow for signal in signals)
            ):
                return measured, values
        raise NoAnswer("The link stalls, so speed and current are not those of one moment.")

    async def _read_once(self, signals: Sequence[Signal]) -> Measured:
        plain = [signal for signal in signals if signal.address is not None]
        if len(plain) == len(signals):
            return await self._registers.read_many(plain)
        measured, values = await self._registers.read_many(plain) if plain else (0.0, {})
        for signal in signals:
            if signal.address is None:
                try:
                    values[signal.name] = await self.read(signal)
                except ParameterRefused as refusal:
                    if not signal.optional:
                        raise await self._stranger(signal, refusal) from refusal
                measured = measured or time.monotonic()
        return measured, values

    def feed(self, signals: Sequence[Signal], interval: float) -> Feed | None:
        return None

    async def is_live(self) -> bool:
        profile = self._profile
        if profile.heartbeat:
            before = self._last_beat
            self._last_beat = await self.read(profile.points[profile.heartbeat])
            return self._last_beat != before
        came_by_a_job = profile.signals["current_a"].address is None
        if came_by_a_job or self._unit.address.scheme == "modbus+rtu":
            return True
        # A gateway's cache cannot answer a new job on the parameter channel.
        probe = next((p for p in profile.points.values() if p.parameter is not None), None)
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

    async def _stranger(self, signal: Signal, refusal: ParameterRefused) -> LinkError:
        calls_itself = ""
        if self._unit.address.scheme == "modbus+tcp":
            with contextlib.suppress(LinkError):
                names = _identification(await self._unit.exchange(_ASK_IDENTIFICATION))
                calls_itself = f' It calls itself "{names}".'
        return LinkError(
            "identity",
            f"{self._unit.address.identity} answers, but not as a {self._profile.title}: for "
            f"{signal.title}, {refusal}.{calls_itself} Check the profile, and that the unit id "
            "and node reach the drive and not a controller or supply module.",
        )


def _identification(reply: bytes) -> str:
    """Function 43/14 lists objects, each with its id and length: vendor, product and revision."""
    names, at = [], 7
    while at < len(reply):
        end = at + 2 + reply[at + 1]
        names.append("".join(filter(str.isprintable, reply[at + 2 : end].decode("latin-1"))))
        at = end
    return ", ".join(names)
