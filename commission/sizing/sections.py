"""Cuts moves into sections, in each of which the acceleration is constant or changes linearly."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from commission.axis.moves import Move


class Section(NamedTuple):
    duration: float
    speed: float
    """At its beginning, as is the acceleration."""
    acceleration: float
    jerk: float
    direction: float
    """1, -1, or 0 at rest."""
    powered: bool
    payload: float
    process: float


def sections_of(move: Move, payload: float) -> Iterator[Section]:
    sign = math.copysign(1, move.speed)
    starting, running, stopping = (
        Section(0.0, 0.0, 0.0, 0.0, sign, True, payload, process) for process in move.process
    )
    yield from _ramp(starting, move.start_speed, move.speed, move.accelerate, move.rounding)
    if move.run:
        yield running._replace(duration=move.run, speed=move.speed)
    if move.stops:
        # The two ramps around a creep keep the slope of the whole one.
        late = move.creep_speed / move.speed
        early = 1 - late
        stop, rounding = move.decelerate, move.rounding
        yield from _ramp(stopping, move.speed, move.creep_speed, early * stop, early * rounding)
        if move.creep:
            yield running._replace(duration=move.creep, speed=move.creep_speed)
        yield from _ramp(stopping, move.creep_speed, 0.0, late * stop, late * rounding)
    if move.pause:
        yield Section(move.pause, 0.0, 0.0, 0.0, 0.0, move.hold, payload, 0.0)


def sections_outside(move: Move, payload: float) -> Iterator[Section]:
    """The start and stop of a cycle that does not itself come to rest."""
    if move.first_start or move.last_stop:
        once = Move(move.speed, move.first_start, 0.0, move.last_stop, process=move.process)
        yield from sections_of(once, payload)


def _ramp(
    like: Section, begin: float, end: float, time: float, rounding: float
) -> Iterator[Section]:
    if not time:
        return
    rounding = min(rounding, time / 2)
    peak = (end - begin) / (time - rounding)
    gained = peak * rounding / 2
    if rounding:
        yield Section(rounding, begin, 0.0, peak / rounding, *like[4:])
    if time > 2 * rounding:
        yield Section(time - 2 * rounding, begin + gained, peak, 0.0, *like[4:])
    if rounding:
        yield Section(rounding, end - gained, peak, -peak / rounding, *like[4:])
