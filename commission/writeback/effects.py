"""What new settings do to the machine, in words."""

import math
from collections.abc import Iterator

from commission.axis.units import RPM
from commission.drives.points import RAMPS, Role, Setting
from commission.sizing.design import Design
from commission.writeback.quantities import NOTICEABLE, State

_NAMES = {
    Role.RAMP_UP: "start",
    Role.RAMP_DOWN: "stop",
    Role.QUICK_STOP: "quick stop",
    Role.MAX_SPEED: "maximum speed",
    Role.CURRENT_LIMIT: "current limit",
    Role.TORQUE_LIMIT: "torque limit",
    Role.MOTORING_POWER: "motoring power limit",
    Role.BRAKING_POWER: "braking power limit",
}


def effect_of(setting: Setting, design: Design, before: State, after: State) -> str:
    old, new = before.meaning(setting), after.meaning(setting)
    name = _NAMES[setting.role]
    if setting.role in RAMPS:
        speed = design.settings.speed
        text = f"{name} {_time(speed, new):.3g} s, was {_time(speed, old):.3g} s"
        if setting.role is Role.RAMP_UP or design.travel_per_radian is None:
            return text
        half_speed = speed * design.travel_per_radian / 2
        distance, was = half_speed * _time(speed, new), half_speed * _time(speed, old)
        return f"{text}; stopping distance {distance:.3g} m, was {was:.3g} m"
    if setting.role is Role.MAX_SPEED:
        if design.travel_per_radian is None:
            return f"{name} {new / RPM:.0f} rpm at the motor, was {old / RPM:.0f} rpm"
        travel = design.travel_per_radian
        return f"{name} {new * travel:.3g} m/s, was {old * travel:.3g} m/s"
    return f"{name} {'raised' if new > old else 'lowered'}"


def call_outs(design: Design, before: State, after: State) -> Iterator[str]:
    """Gentler is not always safer: limit switches were placed for the present stop and speed."""
    for setting in before.settings(Role.RAMP_DOWN, Role.QUICK_STOP, Role.MAX_SPEED):
        old, new = before.meaning(setting), after.meaning(setting)
        effect = effect_of(setting, design, before, after)
        if setting.role is Role.MAX_SPEED:
            if new > old:
                yield f"Higher speed ({setting.name}): {effect}. Check the limit switches."
        elif old > new * NOTICEABLE:
            yield f"Longer stop ({setting.name}): {effect}. Check the limit switches and buffers."
    converter = design.parts.converter
    for setting in after.settings(Role.CURRENT_LIMIT):
        rule = setting.derating
        if not (rule and converter):
            continue
        if round(after.meaning(setting) / converter.base_current, 6) > rule.above:
            yield (
                f"With {setting.name} above {rule.above:.0%} of its rated current, the converter "
                f"carries only {rule.continuous * converter.base_current:.3g} A continuously."
            )


def _time(speed: float, slope: float) -> float:
    return speed / slope if slope else math.inf
