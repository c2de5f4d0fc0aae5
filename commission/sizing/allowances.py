"""What the chosen parts allow: the shortest ramps, the highest payload, the most cycles."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from commission.sizing import rules
from commission.sizing.criterion import FAIL, Criterion
from commission.sizing.design import Design, with_cycle_time
from commission.sizing.job import Job
from commission.sizing.parts import Parts
from commission.sizing.train import Train

_WIDEST_SEARCH = 100.0
_PRECISION = 1.002


class Ramps(NamedTuple):
    """Seconds between rest and top speed. None if no ramp makes the design hold."""

    start_time: float | None
    stop_time: float | None


class Edge(NamedTuple):
    factor: float | None
    check: str | None
    """What fails just past it. None if nothing does within the search."""


@np.errstate(all="ignore")
def _obstacle(job: Job, parts: Parts, tolerated: set[str]) -> str | None:
    for one in rules.findings(Train.of(job, parts)):
        if not (isinstance(one, Criterion) and one.applies):
            continue
        if one.grade() == FAIL or (one.overloaded and one.id not in tolerated):
            return one.id
    return None


def edge(
    harder: Callable[[float], Job],
    parts: Parts,
    hardest: float = _WIDEST_SEARCH,
    accepted: Collection[str] = (),
) -> Edge:
    """The largest factor by which a job can be made harder with no part overloaded.

    An overload that only warns is put up with if it is `accepted`, or stays however easy the
    job gets.
    """
    tolerated = set(accepted)
    while True:
        found = _bisect(lambda factor: _obstacle(harder(factor), parts, tolerated), hardest)
        if found.factor or found.check is None or found.check in tolerated:
            return found
        tolerated.add(found.check)


def _bisect(obstacle: Callable[[float], str | None], hardest: float) -> Edge:
    good, bad = 1.0, hardest
    check = obstacle(good)
    if check is None and (check := obstacle(bad)) is None:
        return Edge(bad, None)
    while in_the_way := obstacle(good):
        good, bad, check = good / 2, good, in_the_way
        if good < 1 / _WIDEST_SEARCH:
            return Edge(None, check)
    while bad > good * _PRECISION:
        middle = (good * bad) ** 0.5
        if in_the_way := obstacle(middle):
            bad, check = middle, in_the_way
        else:
            good = middle
    return Edge(good, check)


def ramp_edges(design: Design, accepted: Collection[str] = ()) -> tuple[Edge, Edge]:
    """How much steeper the starts may be, and the stops. Each holds with the other as designed,
    or as gentle as it must be."""
    job, parts = design.job, design.parts

    def steeper(start: float, stop: float) -> Job:
        moves = [
            replace(
                move,
                accelerate=move.accelerate / start,
                first_start=move.first_start / start,
                decelerate=move.decelerate / stop,
                last_stop=move.last_stop / stop,
            )
            for move in job.moves
        ]
        return Job(job.axis, job.load, moves)

    search = partial(edge, parts=parts, accepted=accepted)
    both = search(lambda factor: steeper(factor, factor), hardest=1.0)
    if both.factor is None:
        return both, both
    other = both.factor
    return search(lambda f: steeper(f, other)), search(lambda f: steeper(other, f))


def shortest_ramps(design: Design, accepted: Collection[str] = ()) -> Ramps:
    start, stop = ramp_edges(design, accepted)
    return Ramps(
        start.factor and design.settings.start_time / start.factor,
        stop.factor and design.settings.stop_time / stop.factor,
    )


class Allowance(NamedTuple):
    key: str
    title: str
    designed: float
    value: float | None
    """None if no value makes the design hold."""
    unit: str
    check: str | None
    """What limits it. None if no check does, as far as the search goes."""


def allowances_of(design: Design) -> Iterator[Allowance]:
    """Each holds with everything else as designed."""
    job, parts, settings = design.job, design.parts, design.settings
    if not design.axis.on_line:
        times = {"start": settings.start_time, "stop": settings.stop_time}
        for (name, time), (factor, check) in zip(times.items(), ramp_edges(design), strict=True):
            title = f"Shortest {name}"
            yield Allowance(f"{name}_time_s", title, time, factor and time / factor, "s", check)
    if job.full_load:
        factor, check = edge(lambda factor: _heavier(job, factor), parts)
        most = factor and job.full_load * factor
        yield Allowance("payload_kg", "Highest payload", job.full_load, most, "kg", check)
    if any(move.stops for move in job.moves):
        factor, check = edge(
            lambda factor: Job(job.axis, job.load, with_cycle_time(job, job.cycle_time / factor)),
            parts,
            hardest=job.cycle_time / job.moving_time,
        )
        rate = 3600 / job.cycle_time
        yield Allowance(
            "cycles_per_hour", "Most cycles", rate, factor and rate * factor, "1/h", check
        )


def _heavier(job: Job, factor: float) -> Job:
    test_load = job.load.test_load and job.load.test_load * factor
    load = replace(job.load, payload=job.load.payload * factor, test_load=test_load)
    moves = [replace(move, payload=move.payload and move.payload * factor) for move in job.moves]
    return Job(job.axis, load, moves)
