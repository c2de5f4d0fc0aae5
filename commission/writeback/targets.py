"""The value that each of a drive's settings should have for a design."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from commission.drives.backend import Range
from commission.drives.points import RAMPS, Role, Setting
from commission.sizing.design import Design
from commission.writeback.needs import LIMITS, need_of
from commission.writeback.quantities import State, on_grid, same


@dataclass
class Targets:
    values: dict[str, float] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    kept: dict[str, str] = field(default_factory=dict)
    """Limits that stay above what the design wants, and why."""


def derive(
    design: Design, present: State, ranges: Mapping[str, Range], fixed: Mapping[str, float]
) -> Targets:
    """`fixed` values are the user's. The others are derived around them."""
    targets = Targets(dict(fixed), dict.fromkeys(fixed, "Set by the user."))
    # Ramps refer to the maximum speed, and limits depend on the quick stop.
    for roles in ((Role.MAX_SPEED,), RAMPS, LIMITS):
        state = present.replacing(targets.values)
        for setting in present.settings(*roles):
            if setting.name in fixed:
                continue
            if setting.role in LIMITS:
                value, reason = _limit(setting, design, state, ranges[setting.name], targets)
            else:
                value, reason = _motion(setting, design, present, state)
            old = present.values[setting.name]
            targets.values[setting.name] = old if same(setting, old, value) else value
            targets.reasons[setting.name] = reason
    return targets


def _motion(setting: Setting, design: Design, present: State, state: State) -> tuple[float, str]:
    settings = design.settings
    if setting.role is Role.QUICK_STOP:
        meaning = present.meaning(setting)
        if state.meaning(setting) == meaning:
            return present.values[setting.name], ""
        reason = f"Keeps the quick stop's slope, as {setting.reference} changes."
    elif setting.role is Role.MAX_SPEED:
        meaning, reason = settings.max_speed, settings.reasons["max_speed"]
    else:
        name = "start_time" if setting.role is Role.RAMP_UP else "stop_time"
        time = getattr(settings, name)
        meaning, reason = settings.speed / time if time else math.inf, settings.reasons[name]
    # Rounding makes a ramp gentler: a longer time, or a smaller acceleration.
    return on_grid(setting, state.value_for(setting, meaning), up=setting.unit != "rpm/s"), reason


def _limit(
    setting: Setting, design: Design, state: State, allowed: Range, targets: Targets
) -> tuple[float, str]:
    need, old = need_of(setting, design, state), state.values[setting.name]
    value, reason = on_grid(setting, state.value_for(setting, need.wanted), up=True), need.reason
    if abs(value) < state.size(setting) and need.floor > need.wanted:
        reason = (
            f"Not lowered{f' to {value:g} {setting.unit}' if value else ''}: {need.floor_reason}."
        )
        targets.kept[setting.name] = reason
        floor = state.value_for(setting, need.floor)
        value = old if floor >= abs(old) else min(on_grid(setting, floor, up=True), old, key=abs)
    least, largest = (-allowed[1], -allowed[0]) if setting.negative else allowed
    cap = min(state.value_for(setting, need.cap), largest)
    if abs(value) > cap:
        targets.kept.pop(setting.name, None)
        by = "the drive takes" if cap == largest else "the motor, gearbox and converter allow"
        return on_grid(setting, cap, up=False), f"Capped at the most that {by}."
    return (on_grid(setting, least, up=True) if abs(value) < least else value), reason
