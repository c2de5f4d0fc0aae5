"""Guards on the values that a drive would hold, whoever chose them."""

import math
from collections.abc import Iterator, Mapping

from commission.drives.backend import Range
from commission.drives.points import Role, Setting
from commission.drives.sample import Snapshot
from commission.sizing.design import Design
from commission.writeback.needs import LIMITS, need_of
from commission.writeback.plan import Refusal
from commission.writeback.quantities import State, on_grid, step_at

_ROUNDING = 1 + 1e-6
# Rounding a ramp time up can cost it this much of its slope.
_COARSEST_STEP = 0.9


def range_of(setting: Setting, snapshot: Snapshot) -> Range:
    """The narrowest of what the profile states and what the drive tells."""
    least, largest = snapshot.ranges.get(setting.name, (-math.inf, math.inf))
    if setting.minimum is not None:
        least = max(least, setting.minimum)
    if setting.maximum is not None:
        largest = min(largest, setting.maximum)
    # A ceiling of 0 is a reading that the drive does not fill in.
    largest = min(largest, snapshot.values.get(setting.ceiling or "") or math.inf)
    return (least, min(largest, 0)) if setting.negative else (max(least, 0), largest)


def outside_range(before: State, after: State, ranges: Mapping[str, Range]) -> Iterator[Refusal]:
    for setting in after.settings(*Role):
        value, (least, largest) = after.values[setting.name], ranges[setting.name]
        if value != before.values[setting.name] and not least <= value <= largest:
            yield Refusal(
                "range",
                f"{setting.name} would be {value:g} {setting.unit}, and the drive takes "
                f"{least:g} to {largest:g}. Change the cycle in the axis file, or the value.",
            )


def shortfalls(design: Design, before: State, after: State) -> Iterator[Refusal]:
    """Limits that could not hold or stop the load."""
    for setting in after.settings(*LIMITS):
        need = need_of(setting, design, after)
        least = after.value_for(setting, need.least)
        # At its cap a limit is rounded down, which may take it just under what is needed.
        slack = step_at(setting, least) if need.wanted * _ROUNDING >= need.cap >= need.least else 0
        if (after.size(setting) + slack) * _ROUNDING < least:
            yield Refusal(
                "load",
                f"{setting.name} at {after.values[setting.name]:g} {setting.unit} could not hold "
                f"or stop the load, which needs {on_grid(setting, least, up=True):g}. "
                "Let it rise, lengthen the ramps or choose larger parts.",
            )
    for setting in after.settings(Role.RAMP_DOWN, Role.QUICK_STOP):
        if after.meaning(setting) == 0 < before.meaning(setting):
            yield Refusal("load", f"With {setting.name} as planned the drive would never stop.")


def under_floor(design: Design, before: State, after: State) -> Iterator[Refusal]:
    """Limits lowered further than the quick stop or a hoist allows."""
    for setting in after.settings(*LIMITS):
        need = need_of(setting, design, after)
        least = after.value_for(setting, min(before.meaning(setting), need.floor, need.cap))
        if after.size(setting) + step_at(setting, least) <= least:
            yield Refusal("load", f"{setting.name} may not go so low: {need.floor_reason}.")


def excesses(design: Design, before: State, after: State) -> Iterator[Refusal]:
    """Values that go beyond both the design and what the drive holds now."""
    settings = design.settings
    for setting in after.settings(Role.RAMP_UP, Role.RAMP_DOWN, Role.MAX_SPEED, *LIMITS):
        if setting.role in LIMITS:
            bound, fault = need_of(setting, design, after).cap, "is more than the parts allow"
        elif setting.role is Role.MAX_SPEED:
            rounded = on_grid(setting, after.value_for(setting, settings.max_speed), up=True)
            bound = after.replacing({setting.name: rounded}).meaning(setting)
            fault = "is faster than designed"
        else:
            time = settings.start_time if setting.role is Role.RAMP_UP else settings.stop_time
            bound = settings.speed / time if time else math.inf
            fault = "ramps harder than designed"
        if after.meaning(setting) > max(bound, before.meaning(setting)) * _ROUNDING:
            yield Refusal(
                "load",
                f"{setting.name} at {after.values[setting.name]:g} {setting.unit} {fault}. "
                "To go further, change the axis file, so that it is sized.",
            )


def overlong_stops(design: Design, before: State, after: State) -> Iterator[Refusal]:
    """Stops that would take more travel than the cycle's longest move has."""
    settings = design.settings
    travel = max(abs(m.speed) * (m.run + (m.accelerate + m.decelerate) / 2) for m in design.moves)
    if not travel:
        return
    designed = settings.speed / settings.stop_time if settings.stop_time else math.inf
    for setting in after.settings(Role.RAMP_DOWN, Role.QUICK_STOP):
        gentlest = min(settings.speed**2 / (2 * travel), designed, before.meaning(setting))
        if after.meaning(setting) < gentlest * _COARSEST_STEP:
            yield Refusal(
                "load",
                f"With {setting.name} at {after.values[setting.name]:g} {setting.unit} a stop "
                "would take more travel than the longest move of the cycle.",
            )
