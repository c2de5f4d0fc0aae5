"""Turns a drive's signals into samples that can be trusted."""

import math
from collections.abc import Mapping

from commission.drives.backend import Backend
from commission.drives.errors import NoAnswer, ParameterMissing
from commission.drives.points import Signal
from commission.drives.profile import Profile
from commission.drives.sample import Quality, Sample

# Readings that have not changed for this many seconds must prove that they are live.
_FROZEN_AFTER = 2.0
_STALE = "The readings do not change and the drive shows no sign of life: they come from a cache."
# No converter reaches these, so such a reading was decoded wrongly.
_ABSURD = {"speed_rpm": 210_000, "current_a": 10_000, "torque_nm": 1e6, "dc_link_v": 10_000}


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
        self._references = dict(axis_readings)
        self._all = list(profile.signals.values())
        self._fast = [signal for signal in self._all if not signal.slow]
        # What a register does past its range is not documented, so it is not waited for.
        self._too_narrow = {
            signal.name
            for signal in self._all
            if signal.clips_at and expected.get(signal.name, 0) >= signal.clips_at
        }
        self._previous: dict[str, float] = {}
        self._last_sign_of_life = -math.inf

    async def sample(self, *, slow: bool) -> Sample:
        signals = self._all if slow else self._fast
        time, raw = await self._backend.read_signals(signals)
        if not await self._is_live(time, raw):
            return Sample(time, quality=Quality.STALE, problem=_STALE)
        values = {}
        for signal in signals:
            if signal.name in raw and (value := await self._value(signal, raw)) is not None:
                values[signal.name] = value
        if "speed_rpm" not in self._profile.signals and "frequency_hz" in values:
            values["speed_rpm"] = values["frequency_hz"] * self._references["axis.rpm_per_hz"]
        return Sample(time, values)

    async def _is_live(self, time: float, raw: dict[str, float]) -> bool:
        frozen = raw == self._previous
        if frozen and time - self._last_sign_of_life < _FROZEN_AFTER:
            return True
        if frozen and not await self._backend.is_live():
            return False
        self._previous, self._last_sign_of_life = raw, time
        return True

    async def _value(self, signal: Signal, raw: Mapping[str, float]) -> float | None:
        value: float | None = raw[signal.name]
        clipped = signal.clips_at is not None and abs(raw[signal.name]) >= signal.clips_at - 1e-9
        if clipped or signal.name in self._too_narrow:
            wide = await self._from_fallback(signal)
            value = wide if wide is not None or clipped else value
        if value is None or not math.isfinite(value):
            return None
        if signal.reference:
            value *= await self._reference(signal.reference)
        if abs(value) > _ABSURD.get(signal.name, math.inf):
            raise NoAnswer(
                f"The drive gives {value:g} for {signal.name}, which cannot be. Check the "
                "profile's word_order first, then that signal's register, type and scale."
            )
        return round(value, 6)

    async def _from_fallback(self, signal: Signal) -> float | None:
        fallback = signal.at_fallback()
        try:
            return await self._backend.read(fallback) if fallback else None
        except ParameterMissing:
            self._too_narrow.discard(signal.name)
            return None

    async def _reference(self, name: str) -> float:
        if name not in self._references:
            self._references[name] = await self._backend.read(self._profile.points[name])
        return self._references[name]
