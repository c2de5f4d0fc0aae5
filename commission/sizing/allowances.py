"""What the chosen parts allow: the shortest ramps, the highest payload, the most cycles."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from commission.sizing import rules
from commission.sizing.criterion import FAIL, Criterion
from commission.sizing.design import Design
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
def first_failure(job: Job, parts: Parts) -> str | None:
    for finding in rules.findings(Train.of(job, parts)):
        if isinstance(finding, Criterion) and finding.applies and finding.grade() == FAIL:
            return finding.id
    return None


def edge(harder: Callable[[float], Job], parts: Parts, hardest: float = _WIDEST_SEARCH) -> Edge:
    """The largest factor by which a job can be made harder with no check failing."""
    good, bad = 1.0, hardest
    check = first_failure(harder(good), parts)
    if check is None:
        if (check := first_failure(harder(bad), parts)) is None:
            return Edge(bad, None)
    else:
        while check and good > 1 / _WIDEST_SEARCH:
            good, bad, failed = good / 2, good, check
            check = first_failure(harder(good), parts)
        if check:
            return Edge(None, check)
        check = failed
    while bad > good * _PRECISION:
        middle = (good * bad) ** 0.5
        if failure := first_failure(harder(middle), parts):
            bad, check = middle, failure
        else:
            good = middle
    return Edge(good, check)


def ramp_edges(design: Design) -> tuple[Edge, Edge]:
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

    both = edge(lambda factor: steeper(factor, factor), parts, hardest=1.0)
    if both.factor is None:
        return both, both
    other = both.factor
    return edge(lambda f: steeper(f, other), parts), edge(lambda f: steeper(other, f), parts)


def shortest_ramps(design: Design) -> Ramps:
    start, stop = ramp_edges(design)
    return Ramps(
        start.factor and design.settings.start_time / start.factor,
        stop.factor and design.settings.stop_time / stop.factor,
    )
