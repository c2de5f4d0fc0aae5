"""Sizes the machine as built, with the design's parts."""

from dataclasses import dataclass, replace

from commission.analysis.result import Comparison, Quantity
from commission.sizing.allowances import Ramps, shortest_ramps
from commission.sizing.check import Check, Verdict
from commission.sizing.design import Change, Design, resize
from commission.sizing.shaft import Shaft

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
    inertia, friction, weight = (_difference(q) for q in comparison.as_built.values())
    drag = 0.0
    if machine := comparison.machine:
        drag = _difference(comparison.machine_terms["speed_load"]) / machine.speed**2
    hoist, loaded = design.job.test_load is not None, design.shaft
    if hoist:
        inertia, friction, drag = (max(more, 0.0) for more in (inertia, friction, drag))

    def built(shaft: Shaft) -> Shaft:
        pulls = shaft.weight_torque + weight
        return replace(
            shaft,
            load_inertia=_changed(shaft.load_inertia, inertia, loaded.load_inertia),
            friction_torque=_changed(shaft.friction_torque, friction, loaded.friction_torque),
            # Either the load or the counterweight may have changed, so the worse one counts.
            weight_torque=max(pulls, shaft.weight_torque, key=abs) if hoist else pulls,
            drag=max(0.0, shaft.drag + drag),
        )

    as_built = resize(design, built)
    if any(finding.code == "cycle_faster" for finding in comparison.findings):
        return resize(as_built, Change(cycle_time=comparison.figures["cycle_time_s"].measured))
    return as_built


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


def longer_ramps_needed(design: Design, built: Design) -> Ramps | None:
    """None if the designed ones hold. An overload that the design warned of is no news."""
    if built.axis.on_line or all((check.margin or 0.0) >= 0 for check in built.checks):
        return None
    known = [check.id for check in design.checks if check.overloaded]
    start, stop = ramps = shortest_ramps(built, accepted=known)
    if start is None or stop is None:
        return ramps
    holds = start <= built.settings.start_time and stop <= built.settings.stop_time
    return None if holds else ramps


def _difference(quantity: Quantity) -> float:
    """0 unless it stands out from its uncertainty."""
    if quantity.measured is None or quantity.verdict is Verdict.UNKNOWN:
        return 0.0
    difference = quantity.measured - (quantity.designed or 0.0)
    return difference if abs(difference) > (quantity.uncertainty or 0.0) else 0.0


def _changed(figure: float, difference: float, loaded: float) -> float:
    """Less is taken as a share, or the empty machine might be left with less than nothing."""
    if difference >= 0 or loaded <= 0:
        return figure + max(difference, 0.0)
    return figure * max(0.0, 1 + difference / loaded)
