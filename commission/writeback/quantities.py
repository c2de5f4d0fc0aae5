"""Between a setting's value in the drive and what it means at the motor shaft.

Meanings are SI and never negative. A ramp means its slope in rad/s², infinite for a time of 0.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from commission.axis.units import RPM
from commission.drives.points import Role, Setting
from commission.drives.profile import Profile

NOTICEABLE = 1.01
"""A slope that differs by a smaller factor was only rounded to the drive's step."""
_FIXED_UNITS = {"rpm": RPM, "rpm/s": RPM, "A": 1.0, "Nm": 1.0, "kW": 1000.0}
_PER_AMPERE = "axis.torque_per_ampere"


@dataclass(frozen=True)
class State:
    """Values that a drive holds or would hold. One of them can change what another means."""

    profile: Profile
    values: Mapping[str, float]

    def replacing(self, values: Mapping[str, float]) -> "State":
        return State(self.profile, {**self.values, **values})

    def acting(self) -> "State":
        """Without the settings that have no effect in the drive's present mode."""
        idle = {n for c in self.profile.conditions if c.holds(self.values) for n in c.skips}
        return State(self.profile, {n: v for n, v in self.values.items() if n not in idle})

    def settings(self, *roles: Role) -> list[Setting]:
        return [
            setting
            for setting in self.profile.settings.values()
            if setting.role in roles and setting.name in self.values and self._can_tell(setting)
        ]

    def size(self, setting: Setting) -> float:
        return size_of(setting, self.values[setting.name])

    def meaning(self, setting: Setting) -> float:
        value = self.size(setting)
        if setting.unit == "s":
            return self._span(setting) / value if value else math.inf
        return value * self._unit_of(setting)

    def value_for(self, setting: Setting, meaning: float) -> float:
        """Without its sign, and not yet on the drive's grid."""
        if setting.unit == "s":
            return self._span(setting) / meaning if meaning else math.inf
        return meaning / self._unit_of(setting)

    def quick_stop_slope(self) -> float:
        """The hardest one. A quick stop that cannot be read is taken to have no ramp."""
        slopes = [self.meaning(setting) for setting in self.settings(Role.QUICK_STOP)]
        if self.profile.quick_stop and self.profile.quick_stop in self.values:
            slopes.append(abs(self.values[self.profile.quick_stop]) * RPM)
        return max(slopes, default=math.inf)

    def _can_tell(self, setting: Setting) -> bool:
        return not self.profile.limits_active_current(setting) or bool(self.values.get(_PER_AMPERE))

    def _unit_of(self, setting: Setting) -> float:
        unit = self._unit(setting.unit, setting.reference)
        by_current = self.profile.limits_active_current(setting)
        return unit * self.values[_PER_AMPERE] if by_current else unit

    def _span(self, ramp: Setting) -> float:
        if ramp.reference is None:
            assert ramp.reference_rpm is not None
            return ramp.reference_rpm * RPM
        in_hertz = self.profile.points[ramp.reference].unit == "Hz"
        return abs(self.values[ramp.reference]) * self._unit("Hz" if in_hertz else "rpm", None)

    def _unit(self, unit: str, reference: str | None) -> float:
        if unit == "%":
            assert reference is not None
            return self.values[reference] / 100
        if unit == "Hz":
            return self.values["axis.rpm_per_hz"] * RPM
        return _FIXED_UNITS[unit]


def size_of(setting: Setting, value: float) -> float:
    """A limit with the wrong sign allows nothing in its own direction."""
    return max(0.0, -value if setting.negative else value)


def step_at(setting: Setting, value: float) -> float:
    coarser = [grid.step for grid in setting.coarser if abs(value) > grid.above]
    return max([setting.step, *coarser])


def on_grid(setting: Setting, size: float, *, up: bool) -> float:
    """The next value that the drive takes, with the sign it wants."""
    step = step_at(setting, size)
    # Rounded first, or 1.1 / 0.1 would take a whole step more.
    steps = round(size / step, 6)
    size = round((math.ceil(steps) if up else math.floor(steps)) * step, 9)
    return -size if setting.negative and size else size


def same(setting: Setting, one: float, other: float) -> bool:
    return abs(one - other) < step_at(setting, min(abs(one), abs(other))) / 2
