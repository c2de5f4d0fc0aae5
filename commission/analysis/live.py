"""What a running measurement and a live view ask of the analysis."""

import numpy as np

from commission.analysis.channels import channels_of
from commission.analysis.expected import expected_of
from commission.analysis.observed import Observed, observe
from commission.analysis.recording import Recording, Series
from commission.sizing.design import Design

_TRACE_STEP = 0.01
"""Of the shortest ramp."""


def whole_cycles(design: Design, recording: Recording) -> int:
    """From 1 on, a recording holds all that a comparison needs."""
    observed = observed_in(design, recording)
    if observed is None:
        return 0
    expected, moves = observed.expected, observed.moves
    if expected.endless:
        return int((moves.end - moves.begin).sum() // expected.cycle_time)
    if observed.cycles is None:
        return 0
    timed = min(np.isfinite(ramps.duration).sum() for ramps in (moves.start, moves.stop))
    whole = min(observed.cycles.count, int(timed) // observed.cycles.moves)
    return whole * observed.cycles.designed_cycles


def design_overlay(design: Design, recording: Recording) -> Recording | None:
    """The designed curves at the recording's times, with the recording's signs.

    Each designed move begins where its recorded one does. None until something has moved.
    """
    observed = observed_in(design, recording)
    return overlay_at(observed, recording.time) if observed else None


def observed_in(design: Design, recording: Recording) -> Observed | None:
    channels = channels_of(recording)
    return observe(expected_of(design), channels) if channels else None


def overlay_at(observed: Observed, time: Series) -> Recording:
    expected, designed = observed.expected, observed.match.designed
    feet = np.maximum.accumulate(_feet(observed))
    move = np.maximum(np.searchsorted(feet, time, "right") - 1, 0)
    since = time - feet[move]
    if not expected.endless:
        # A designed move that ends early waits in its pause for the recorded one.
        since = np.minimum(since, (expected.length + 0.999 * expected.pause)[designed][move])
    ramps = np.concatenate((expected.accelerate, expected.decelerate))
    step = _TRACE_STEP * float(ramps[ramps > 0].min(initial=10.0))
    trace = expected.design.trace(max(step, expected.cycle_time / 100_000))
    place = (expected.begins[designed][move] + since) % expected.cycle_time
    at = np.maximum(np.searchsorted(trace.time, place, "right") - 1, 0)
    turned = (observed.moves.sign * np.sign(expected.speed[designed]))[move]
    speed = turned * np.interp(place, trace.time, trace.speed)
    if np.all(observed.moves.sign == observed.moves.sign[0]):
        speed = observed.moves.sign[0] * np.abs(speed)
    return Recording(time, speed, trace.current[at], turned * trace.torque[at])


def _feet(observed: Observed) -> Series:
    """When each move left rest. One that was under way already is placed by its stop."""
    moves, expected, designed = observed.moves, observed.expected, observed.match.designed
    length, accelerate, decelerate = (
        times[designed] for times in (expected.length, expected.accelerate, expected.decelerate)
    )
    foot = moves.threshold / np.abs(expected.speed[designed])
    feet = moves.begin - accelerate
    for better in (
        moves.arrives + foot * decelerate - length,
        moves.stop.shoulder + decelerate - length,
        moves.leaves - foot * accelerate,
        moves.start.foot,
    ):
        feet = np.where(np.isnan(better), feet, better)
    return feet
