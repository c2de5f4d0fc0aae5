"""Turns a drive's signals into samples that can be trusted."""

import contextlib
import math
from collections.abc import AsyncGenerator, Mapping, Sequence
from time import monotonic

from commission.drives.backend import Backend, Feed
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused, Stale
from commission.drives.points import Signal
from commission.drives.profile import Profile
from commission.drives.sample import Quality, Sample
from commission.errors import CommissionError

# Readings that have not changed for this many seconds must prove that they are live.
_FROZEN_AFTER = 2.0
_STALE = "The readings do not change and the drive shows no sign of life: they come from a cache."
# No converter reaches these, so such a reading was decoded wrongly.
_ABSURD = {"speed_rpm": 210_000, "current_a": 10_000, "torque_nm": 1e6, "dc_link_v": 10_000}
# A reference may be changed at the keypad.
_REFERENCE_KEPT_FOR = 60.0


class Sampler:
    def __init__(
        self,
        profile: Profile,
        backend: Backend,
        axis_readings: Mapping[str, float],
        expected: Mapping[str, float],
    ) -> None:
        self._profile = profile
        self._backend = backend
        self._references = {name: (value, math.inf) for name, value in axis_readings.items()}
        self._all = list(profile.signals.values())
        self._fast = [signal for signal in self._all if not signal.slow]
        self._rpm_per_hz = (
            None if "speed_rpm" in profile.signals else axis_readings["axis.rpm_per_hz"]
        )
        # What a register does past its range is not documented, so it is not waited for.
        self._too_narrow = {
            signal.name
            for signal in self._all
            if signal.clips_at and expected.get(signal.name, 0) >= signal.clips_at
        }
        self._plain_below = {signal.name: self._plain_limit(signal) for signal in self._all}
        self._previous: dict[str, float] = {}
        self._last_sign_of_life = -math.inf

    async def sample(self, *, slow: bool) -> Sample:
        signals = self._all if slow else self._fast
        try:
            return await self._interpret(signals, *await self._backend.read_signals(signals))
        except Stale as stale:
            return _gap(monotonic(), stale)

    def subscription(self, rate: float) -> AsyncGenerator[Sample, None] | None:
        feed = self._backend.feed(self._fast, 1 / rate)
        return self._follow(feed) if feed else None

    async def _follow(self, feed: Feed) -> AsyncGenerator[Sample, None]:
        async with contextlib.aclosing(feed):
            async for time, raw in feed:
                if isinstance(raw, CommissionError):
                    yield _gap(time, raw)
                    continue
                try:
                    sample = await self._interpret(self._fast, time, raw)
                except CommissionError as error:
                    sample = _gap(time, error)
                yield sample

    async def _interpret(
        self, signals: Sequence[Signal], time: float, raw: dict[str, float]
    ) -> Sample:
        frozen = raw == self._previous
        if not frozen or time - self._last_sign_of_life >= _FROZEN_AFTER:
            if frozen and not await self._backend.is_live():
                return Sample(time, quality=Quality.STALE, problem=_STALE)
            # The first reading has not changed from anything, so it shows no life.
            if self._previous:
                self._last_sign_of_life = time
            self._previous = raw
        values = {}
        for signal in signals:
            value = raw.get(signal.name)
            if value is not None and not abs(value) < self._plain_below[signal.name]:
                value = await self._worked_out(signal, value, time)
            if value is not None:
                values[signal.name] = value
        if self._rpm_per_hz and "frequency_hz" in values:
            values["speed_rpm"] = values["frequency_hz"] * self._rpm_per_hz
        return Sample(time, values)

    def _plain_limit(self, signal: Signal) -> float:
        """Below this size a reading is taken as it comes, which keeps polling cheap."""
        special = (signal.reference, signal.no_signal, signal.bits, signal.only_with_bit)
        if signal.name in self._too_narrow or any(each is not None for each in special):
            return 0.0
        return min((signal.clips_at or math.inf) - 1e-9, _ABSURD.get(signal.name, math.inf))

    async def _worked_out(self, signal: Signal, raw: float, time: float) -> float | None:
        value: float | None = raw
        clipped = signal.clips_at is not None and abs(raw) >= signal.clips_at - 1e-9
        if clipped or signal.name in self._too_narrow:
            wide = await self._from_fallback(signal)
            value = wide if wide is not None or clipped else value
        if value is None or not math.isfinite(value) or value == signal.no_signal:
            return None
        value = signal.extract(value)
        if signal.reference:
            value *= await self._reference(signal, signal.reference, time)
        if abs(value) > _ABSURD.get(signal.name, math.inf):
            raise NoAnswer(
                f"The drive gives {value:g} for {signal.name}, which cannot be. Check "
                "word_order first, then that signal's register, type and scale."
            )
        return round(value, 6)

    async def _from_fallback(self, signal: Signal) -> float | None:
        fallback = signal.at_fallback()
        try:
            return await self._backend.read(fallback) if fallback else None
        except ParameterMissing:
            self._too_narrow.discard(signal.name)
            return None

    async def _reference(self, signal: Signal, name: str, time: float) -> float:
        value, until = self._references.get(name, (math.nan, -math.inf))
        if time >= until:
            try:
                value = await self._backend.read(self._profile.points[name])
            except ParameterRefused as refusal:
                raise NoAnswer(
                    f"{signal.name} refers to {name}, which cannot be read: {refusal}."
                ) from refusal
            self._references[name] = value, time + _REFERENCE_KEPT_FOR
        return value


def _gap(time: float, cause: CommissionError) -> Sample:
    quality = Quality.STALE if isinstance(cause, Stale) else Quality.LOST
    return Sample(time, quality=quality, problem=str(cause))
