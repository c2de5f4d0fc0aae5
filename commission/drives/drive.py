"""One drive, seen through its profile. Nothing here changes it."""

import math
from collections.abc import AsyncGenerator, Mapping
from functools import partial

from commission.drives.backend import Backend
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.patience import Patience
from commission.drives.points import Point
from commission.drives.profile import Profile
from commission.drives.sample import Quality, Sample, Snapshot
from commission.drives.sampler import Sampler

# An estimated speed is never quite zero.
_STANDSTILL_RPM = 10.0


class Drive:
    def __init__(
        self,
        profile: Profile,
        backend: Backend,
        address: str,
        axis_readings: Mapping[str, float],
        expected: Mapping[str, float],
    ) -> None:
        """`expected` holds the largest value that each signal can reach on this axis."""
        self.profile = profile
        self.address = address
        self._backend = backend
        self._axis_readings = axis_readings
        self._sampler = Sampler(profile, backend, axis_readings, expected)
        self._patience = Patience()

    async def sample(self, *, slow: bool = False) -> Sample:
        """With `slow`, also the signals that cost a request of their own."""
        return await self._sampler.sample(slow=slow)

    async def look(self, *, slow: bool = False) -> Sample:
        """A sample that is wanted once, so that a lost reply is worth asking again."""
        return await self._patience.ask(partial(self.sample, slow=slow))

    def subscription(self, rate: float) -> AsyncGenerator[Sample, None] | None:
        """Samples as they are pushed, failures as gaps. None where the drive must be polled."""
        return self._sampler.subscription(rate)

    async def read(self, name: str, data_set: int = 0) -> float:
        point = self.locate(self.profile.points[name], data_set)
        try:
            value = await self._backend.read(point)
        except ParameterMissing:
            fallback = point.at_fallback()
            if fallback is None:
                raise
            value = await self._backend.read(fallback)
        if not math.isfinite(value):
            raise ParameterRefused("what the drive gives is not a number")
        return value

    async def snapshot(self) -> Snapshot:
        profile = self.profile
        values, missing = dict(self._axis_readings), dict[str, str]()
        first = [profile.data_set] if profile.data_set else []
        data_set = 0
        readings = [name for name, point in profile.readings.items() if not point.on_demand]
        for name in dict.fromkeys([*first, *profile.nameplate, *readings, *profile.settings]):
            try:
                values[name] = await self._patience.ask(partial(self.read, name, data_set))
            except ParameterRefused as refusal:
                missing[name] = str(refusal)
            if name == profile.data_set:
                data_set = round(values.get(name, 0))
        ranges = {}
        for name, setting in profile.settings.items():
            range_of = partial(self._backend.range_of, self.locate(setting, data_set))
            if name in values and (told := await self._patience.ask(range_of)):
                ranges[name] = told
        return Snapshot(self.address, values, ranges, missing, data_set)

    async def why_not_at_rest(self) -> str | None:
        """None only at standstill with the pulses off. Holding a load at zero speed is running."""
        sample = await self.look()
        if sample.quality is not Quality.GOOD:
            raise NoAnswer(sample.problem)
        speed = sample.values.get("speed_rpm")
        if speed is None:
            return "its speed cannot be read"
        if abs(speed) > _STANDSTILL_RPM:
            return f"the motor turns at {speed:.0f} rpm"
        for way in self.profile.pulses_off:
            values = dict(sample.values)
            try:
                for name in {criterion.reading for criterion in way} - values.keys():
                    values[name] = await self._patience.ask(partial(self.read, name))
            except ParameterRefused:
                continue
            off = all(criterion.holds(values) for criterion in way)
            return None if off else "its pulses are on, so it runs or holds a load"
        return "it does not tell whether its pulses are off"

    @staticmethod
    def locate(point: Point, data_set: int) -> Point:
        return point.model_copy(update={"index": data_set}) if point.per_data_set else point
