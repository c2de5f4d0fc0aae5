"""Sizes the machine as built, with the design's parts."""

from dataclasses import dataclass, replace

from commission.analysis.result import Comparison, Quantity
from commission.sizing.check import Check, Verdict
from commission.sizing.design import Design, design_of, with_cycle_time
from commission.sizing.job import Job
from commission.sizing.load import ByPayload

_NOTICEABLE = 0.02


@dataclass(frozen=True)
class MovedMargin:
    designed: Check
    built: Check


def resized(design: Design, comparison: Comparison) -> Design:
    """What the recording could not tell stays as designed, and so do speeds and ramps.

    A hoist never comes out lighter: a trial run with half the payload says nothing about the
    test load, which its limits must still hold.
    """
    job, ratio = design.job, design.ratio
    inertia, friction, weight = (_difference(q) for q in comparison.as_built.values())
    speed_load = _difference(comparison.machine_terms.get("speed_load"))
    hoist = job.test_load is not None
    if hoist:
        inertia, friction, speed_load = (max(d, 0.0) for d in (inertia, friction, speed_load))
    load = replace(
        job.load,
        inertia=_changed(job.load.inertia, inertia * ratio**2, job.payload),
        friction=_changed(job.load.friction, friction * ratio, job.payload),
        weight=job.load.weight.plus(weight * ratio),
    )
    if hoist:
        load = replace(load, weight=_worse_of(job.load.weight, load.weight, job.payload))
    if comparison.machine and speed_load:
        more_drag = speed_load * ratio**3 / comparison.machine.speed**2
        load = replace(load, drag=max(0.0, load.drag + more_drag))
    moves, cycle = job.moves, comparison.figures["cycle_time_s"].measured
    if cycle and any(finding.code == "cycle_faster" for finding in comparison.findings):
        moves = with_cycle_time(job, cycle)
    return design_of(Job(design.axis, load, moves), design.parts)


def moved_margins(design: Design, built: Design) -> list[MovedMargin]:
    """The thinnest first."""
    before = {check.id: check for check in design.checks}
    moved = [
        MovedMargin(before[check.id], check)
        for check in built.checks
        if check.id in before
        and (
            check.verdict is not before[check.id].verdict
            or abs((check.margin or 0.0) - (before[check.id].margin or 0.0)) >= _NOTICEABLE
        )
    ]
    return sorted(moved, key=lambda pair: pair.built.margin or 0.0)


def _difference(quantity: Quantity | None) -> float:
    """0 unless it stands out from its uncertainty."""
    if quantity is None or quantity.measured is None or quantity.verdict is Verdict.UNKNOWN:
        return 0.0
    difference = quantity.measured - (quantity.designed or 0.0)
    return difference if abs(difference) > (quantity.uncertainty or 0.0) else 0.0


def _changed(figure: ByPayload, difference: float, payload: float) -> ByPayload:
    """Less is taken as a share, or the empty machine might be left with less than nothing."""
    loaded = figure.at(payload)
    if difference >= 0 or loaded <= 0:
        return figure.plus(max(difference, 0.0))
    return figure.times(max(0.0, 1 + difference / loaded))


def _worse_of(designed: ByPayload, built: ByPayload, payload: float) -> ByPayload:
    """Empty and loaded, since either the load or the counterweight may have changed."""
    empty, loaded = (max(designed.at(kg), built.at(kg), key=abs) for kg in (0.0, payload))
    return ByPayload(empty, (loaded - empty) / payload if payload else designed.per_kg)
