"""A drive of any family behind a PLC: signals from nodes, parameters through a job block."""

import asyncio
import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from commission.drives import fitting
from commission.drives.backend import Feed, Measured, Range
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.link_options import LinkOptions, Node, entry_named
from commission.drives.opcua.heartbeat import Heartbeat
from commission.drives.opcua.job_block import JobBlock
from commission.drives.opcua.values import number
from commission.drives.points import Command, Point, Signal
from commission.drives.profile import Profile
from commission.errors import CommissionError, Unreachable
from commission.fieldbus.opcua.readings import Reading, Snapshot

if TYPE_CHECKING:
    from commission.fieldbus.opcua.session import Session

_BITS = {"s16": 16, "s32": 32}
_BEAT_PAUSE = 0.02
_RETRY_PAUSE = 0.2


class OpcUaBackend:
    def __init__(
        self, profile: Profile, session: "Session", options: LinkOptions, job: JobBlock | None
    ) -> None:
        self._session = session
        self._job = job
        self._nodes = dict(_nodes_by_entry(profile, options))
        self._heartbeat = options.heartbeat and options.qualified(options.heartbeat)
        self._heart = Heartbeat()
        self.profile = self._fitted(profile, options)
        self.drive = self._nodes["current_a"].node
        """Tells it from the PLC's other drives."""

    async def read(self, point: Point) -> float:
        node = self._nodes.get(point.name)
        # The job block asks the drive itself, where a node shows what the PLC has.
        if self._job and (node is None or point.name in self.profile.settings):
            return await self._job.read(point)
        if node is None:
            raise ParameterMissing("the axis file gives no node for it, and no job block")
        return _value(node, (await self._read_live([node.node])).readings[0])

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        if self._job:
            return await self._job.write(point, value, persist=persist)
        node = self._nodes.get(point.name)
        if node is None or node.write is None:
            raise ParameterMissing("the axis file gives no node to write it to")
        return await self._session.write(node.write, round(value / (node.scale or 1), 6))

    async def range_of(self, point: Point) -> Range | None:
        return None

    async def read_signals(self, signals: Sequence[Signal]) -> Measured:
        own = [signal for signal in signals if signal.name in self._nodes]
        snapshot = await self._read_live([self._nodes[signal.name].node for signal in own])
        values = self._values(own, snapshot)
        for signal in signals:
            if signal.name not in self._nodes:
                with contextlib.suppress(ParameterRefused):
                    values[signal.name] = await self.read(signal)
        return snapshot.time, values

    async def feed(self, signals: Sequence[Signal], interval: float) -> Feed:
        nodes = self._with_heartbeat([self._nodes[signal.name].node for signal in signals])
        latest = due = -math.inf
        async with self._session.subscribe(nodes, interval) as subscription:
            while True:
                try:
                    snapshots = await subscription.take()
                except Unreachable as error:
                    latest = max(latest, time.monotonic())
                    yield latest, error
                    await asyncio.sleep(max(interval, _RETRY_PAUSE))
                    continue
                for snapshot in snapshots:
                    if snapshot.after_gap and -math.inf < latest < snapshot.time:
                        latest = (latest + snapshot.time) / 2
                        yield latest, NoAnswer("The PLC skipped some values.")
                    # Some servers report every change, whatever interval was asked for.
                    if snapshot.time <= max(latest, due - interval / 2):
                        continue
                    if found := self._values_or_failure(signals, snapshot):
                        latest = snapshot.time
                        due = max(due, latest) + interval
                        yield latest, found

    async def is_live(self) -> bool:
        return True  # Each read has looked at the heartbeat.

    async def _read_live(self, nodes: list[str]) -> Snapshot:
        self._heart.forget_if_old(time.monotonic())
        while True:
            snapshot = await self._session.read(self._with_heartbeat(nodes))
            if self._has_beaten(snapshot):
                return snapshot
            await asyncio.sleep(_BEAT_PAUSE)

    def _has_beaten(self, snapshot: Snapshot) -> bool:
        node = self._heartbeat
        return not node or self._heart.moves(number(snapshot.readings[-1], node), snapshot.time)

    def _with_heartbeat(self, nodes: list[str]) -> list[str]:
        return [*nodes, self._heartbeat] if self._heartbeat else nodes

    def _values_or_failure(
        self, signals: Sequence[Signal], snapshot: Snapshot
    ) -> dict[str, float] | CommissionError | None:
        try:
            return self._values(signals, snapshot) if self._has_beaten(snapshot) else None
        except CommissionError as error:
            return error

    def _values(self, signals: Sequence[Signal], snapshot: Snapshot) -> dict[str, float]:
        return {
            signal.name: _value(self._nodes[signal.name], reading)
            for signal, reading in zip(signals, snapshot.readings, strict=False)
            if reading.quality == "good" or not signal.optional
        }

    def _fitted(self, profile: Profile, options: LinkOptions) -> Profile:
        profile = fitting.with_signals(profile, self._signals(profile))
        if options.job:
            can_save = isinstance(profile.save, Command) or options.job.save
            return profile if can_save else profile.replacing(save=None)
        writable = [name for name, node in self._nodes.items() if node.write]
        profile = fitting.with_reach(profile, self._nodes, writable, "[connection.nodes]")
        if mirrors := [name for name, node in self._nodes.items() if node.write == node.node]:
            text = (
                f"Reading {', '.join(mirrors)} back shows only the PLC's memory. "
                "Check at the keypad that the drive has taken the values."
            )
            profile = fitting.with_note(profile, text)
        return profile.replacing(save=None)

    def _signals(self, profile: Profile) -> Iterator[Signal]:
        speed = "speed_rpm" if "speed_rpm" in profile.signals else "frequency_hz"
        for signal in profile.signals.values():
            if node := self._nodes.get(signal.name):
                yield signal.model_copy(
                    update={
                        **dict.fromkeys(("clips_at", "fallback", "bits", "only_with_bit")),
                        "reference": node.reference if isinstance(node.reference, str) else None,
                        "optional": signal.name not in (speed, "current_a"),
                        "slow": False,
                    }
                )
            elif self._job and signal.slow:
                by_job = signal if signal.parameter is not None else signal.at_fallback()
                if by_job:
                    yield by_job


def _nodes_by_entry(profile: Profile, options: LinkOptions) -> Iterator[tuple[str, Node]]:
    for name, node in options.nodes.items():
        point = entry_named(profile, name)
        assert point is not None
        write = node.write and options.qualified(node.write)
        names = {"node": options.qualified(node.node), "write": write}
        yield point.name, node.model_copy(update=names)
    if options.pulses_on and options.pulses_on.node:
        yield fitting.PULSES, Node(node=options.qualified(options.pulses_on.node))


def _value(node: Node, reading: Reading) -> float:
    """A telegram word comes out as a fraction if its reference is a parameter."""
    value = number(reading, node.node)
    is_word = node.reference is not None
    bits = _BITS.get(node.type or ("s16" if is_word else ""))
    if bits and isinstance(reading.value, int):
        if not -(2 ** (bits - 1)) <= value < 2**bits:
            raise NoAnswer(f"'{node.node}' holds {value:.0f}, which is more than {bits} bits.")
        value -= 2**bits if value >= 2 ** (bits - 1) else 0
    value *= node.scale or (4 / 2**bits if bits and is_word else 1.0)
    return round(value * node.reference if isinstance(node.reference, float) else value, 12)
