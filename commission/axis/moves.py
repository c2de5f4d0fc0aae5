"""Works out each move's speed and times from what its `[[cycle]]` entry gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from commission.axis.cycle import ROUNDING_ERROR, CycleEntry, too_short

CONTINUOUS_RUN = 600.0
"""Seconds that stand for a continuous move with no length of its own."""


@dataclass(frozen=True)
class Move:
    """One move and the pause after it. Times are in seconds, and speeds are signed."""

    speed: float
    accelerate: float
    run: float
    decelerate: float
    """From `speed` to rest, without the time spent creeping. 0 if the move does not stop."""
    pause: float = 0.0
    payload: float | None = None
    """None is the machine's own."""
    hold: bool = False
    start_speed: float = 0.0
    """Not 0 after a continuous move."""
    stops: bool = True
    rounding: float = 0.0
    creep_speed: float = 0.0
    creep: float = 0.0
    process: tuple[float, ...] = (0.0, 0.0, 0.0)
    """Force or torque at the load against the motion, while starting, running and stopping."""
    first_start: float = 0.0
    """In a cycle that never stops: the time from rest to `speed`, which is outside the cycle."""
    last_stop: float = 0.0

    @property
    def duration(self) -> float:
        return self.accelerate + self.run + self.decelerate + self.creep + self.pause

    def geared(self, factor: float) -> "Move":
        return replace(
            self,
            speed=self.speed * factor,
            start_speed=self.start_speed * factor,
            creep_speed=self.creep_speed * factor,
        )


class ImpossibleMove(ValueError):
    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


def move_of(entries: Sequence[CycleEntry], index: int, on_line: bool) -> Move:
    """In the load's units. The cycle repeats, so the first move follows the last."""
    entry, before = entries[index], entries[index - 1]
    flying = abs(before.speed or 0.0) if before.continuous else 0.0
    sign = math.copysign(1, entry.speed or entry.distance or 1)
    if flying and sign * (before.speed or 0) < 0:
        raise ImpossibleMove("speed", "the move before is continuous; stop it before reversing")
    speed = _top_speed(entry, flying)
    start = _ramp(entry.accelerate, entry.acceleration, abs(speed - flying))
    stop = _ramp(entry.decelerate, entry.deceleration, speed)
    endless = all(one.continuous for one in entries)
    first_start = 0.0
    if endless and index == 0:
        rise = abs(speed - flying) or speed
        first_start = _ramp(entry.accelerate, entry.acceleration, rise) * speed / rise
    last_stop, stop = (stop, 0.0) if entry.continuous else (0.0, stop)
    if speed == flying:
        start = 0.0
    if not on_line:
        _require_ramps(entry, speed != flying or (endless and index == 0))
        if endless and index == len(entries) - 1 and not last_stop:
            raise ImpossibleMove("decelerate", "missing; give the time in which the drive stops")
    creep_speed = entry.creep_speed or 0.0
    if creep_speed >= speed:
        raise ImpossibleMove("creep_speed", "must be less than the move's speed")
    if 2 * entry.rounding > min(start or math.inf, stop or math.inf) * ROUNDING_ERROR:
        raise ImpossibleMove("rounding", "may be at most half of each ramp, which includes it")
    ramps = (flying + speed) * start / 2 + speed * stop / 2 + creep_speed * entry.creep
    run = _run(entry, speed, ramps, start + stop + entry.creep)
    if start + run + stop == 0:
        raise ImpossibleMove("run", "this move takes no time; write more than 0")
    return Move(
        speed=sign * speed,
        accelerate=start,
        run=run,
        decelerate=stop,
        pause=entry.pause,
        payload=entry.payload,
        hold=entry.hold,
        start_speed=sign * flying,
        stops=not entry.continuous,
        rounding=entry.rounding,
        creep_speed=sign * creep_speed,
        creep=entry.creep,
        process=entry.force or entry.torque or (0.0, 0.0, 0.0),
        first_start=first_start,
        last_stop=last_stop if endless else 0.0,
    )


def _require_ramps(entry: CycleEntry, changes_speed: bool) -> None:
    if changes_speed and not (entry.accelerate or entry.acceleration):
        raise ImpossibleMove("accelerate", "missing; give accelerate or acceleration")


def _ramp(time: float | None, rate: float | None, change: float) -> float:
    return change / rate if rate else time or 0.0


def _top_speed(entry: CycleEntry, flying: float) -> float:
    """With ramps given as rates, a short distance makes the move triangular."""
    if entry.distance is None or (entry.speed and (flying or entry.continuous)):
        return abs(entry.speed or 0.0)
    if flying:
        raise ImpossibleMove("speed", "missing; a move after a continuous one needs it")
    distance = abs(entry.distance) - (entry.creep_speed or 0.0) * entry.creep
    if distance <= 0:
        raise ImpossibleMove("creep", "creeping alone covers the distance; shorten it")
    # The ramps cover fixed × v + by_rate × v².
    fixed = ((entry.accelerate or 0.0) + (entry.decelerate or 0.0)) / 2
    by_rate = sum(0.5 / rate for rate in (entry.acceleration, entry.deceleration) if rate)
    if entry.speed and not by_rate:
        return abs(entry.speed)
    peak = 2 * distance / (fixed + math.sqrt(fixed**2 + 4 * by_rate * distance))
    if entry.speed or entry.duration is None:
        return min(abs(entry.speed or peak), peak)
    shortest = 2 * distance / peak + entry.creep
    if entry.duration * ROUNDING_ERROR < shortest:
        raise ImpossibleMove("duration", f"these ramps need {shortest:.3g} s; allow that or more")
    time = entry.duration - entry.creep - fixed
    return 2 * distance / (time + math.sqrt(max(0.0, time**2 - 4 * by_rate * distance)))


def _run(entry: CycleEntry, speed: float, ramp_distance: float, ramp_time: float) -> float:
    if entry.distance is not None:
        if ramp_distance > abs(entry.distance) * ROUNDING_ERROR:
            raise ImpossibleMove("distance", too_short(ramp_distance, entry.distance))
        left = abs(entry.distance) - ramp_distance
        return left / speed if left > 1e-9 * ramp_distance else 0.0
    if entry.duration is not None:
        if ramp_time > entry.duration * ROUNDING_ERROR:
            raise ImpossibleMove(
                "duration", f"the ramps take {ramp_time:.3g} s; allow that or more"
            )
        return max(0.0, entry.duration - ramp_time)
    return CONTINUOUS_RUN if entry.run is None else entry.run
