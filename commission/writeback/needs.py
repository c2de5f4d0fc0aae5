"""What the design asks of each limit, given the quick stop that the drive has."""

import math
from dataclasses import dataclass

from commission.drives.points import Role, Setting
from commission.sizing.design import Design
from commission.sizing.settings import MARGIN, quick_stop_demand
from commission.writeback.quantities import State

LIMITS = (Role.CURRENT_LIMIT, Role.TORQUE_LIMIT, Role.MOTORING_POWER, Role.BRAKING_POWER)


@dataclass(frozen=True)
class Need:
    """In A, Nm or W."""

    wanted: float
    least: float
    """Below this the limit could not hold or stop the load."""
    floor: float
    """It is not lowered below this, though it need not be raised to it."""
    cap: float
    reason: str
    floor_reason: str


def need_of(setting: Setting, design: Design, state: State) -> Need:
    settings = design.settings
    if setting.role is Role.CURRENT_LIMIT and settings.current_limit is None:
        unknown = settings.reasons["current_limit"]
        return Need(0, 0, math.inf, settings.current_cap, unknown, "the motor has no rated_current")
    slope = state.quick_stop_slope()
    torque, current, braking = quick_stop_demand(design, slope) if slope < math.inf else (0, 0, 0)
    name, needed, quick_stop, cap = {
        Role.CURRENT_LIMIT: (
            "current_limit",
            settings.current_needed or 0.0,
            current,
            min(settings.current_cap, _without_derating(setting, design)),
        ),
        Role.TORQUE_LIMIT: ("torque_limit", settings.torque_needed, torque, settings.torque_cap),
        Role.MOTORING_POWER: ("motoring_power", settings.motoring_power / MARGIN, 0, math.inf),
        Role.BRAKING_POWER: ("braking_power", settings.braking_power / MARGIN, braking, math.inf),
    }[setting.role]
    wanted: float = getattr(settings, name)
    floor, floor_reason = MARGIN * quick_stop, "the drive's quick stop needs more"
    if slope == math.inf:
        floor, floor_reason = math.inf, "the drive's quick stop has no ramp, and needs all of it"
    if setting.role is Role.BRAKING_POWER and settings.keeps_braking_limit:
        floor, floor_reason = math.inf, "a hoist's regenerative limit is never lowered"
    return Need(wanted, min(needed, wanted), floor, cap, settings.reasons[name], floor_reason)


def _without_derating(setting: Setting, design: Design) -> float:
    """The highest limit that leaves the converter enough continuous current for the cycle."""
    converter, rule = design.parts.converter, setting.derating
    if rule is None or converter is None:
        return math.inf
    rms = design.figures.current_rms
    if rms is not None and rms <= rule.continuous * converter.base_current:
        return math.inf
    return rule.above * converter.base_current
