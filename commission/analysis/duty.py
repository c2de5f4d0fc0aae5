"""Sums up what a recording holds, and remarks on how it was read."""

import numpy as np

from commission.analysis.estimate import Estimate, rounded
from commission.analysis.machine import FittedMachine
from commission.analysis.observed import Observed
from commission.analysis.result import Duty

_POOR_FIT = 0.06


def duty_of(observed: Observed) -> Duty:
    speed, current, moves = observed.channels.speed, observed.channels.current, observed.moves
    time = speed.time
    steps = np.diff(time) - speed.missing(time[:-1], time[1:])
    begin, end = np.fmin(moves.start.foot, moves.begin), np.fmax(moves.stop.foot, moves.end)
    latest = np.searchsorted(np.maximum.accumulate(begin), time[:-1], "right") - 1
    moving = (latest >= 0) & (time[:-1] < end[latest])
    on = current.at(time[:-1]) > 0.1 * current.value.max() if current else np.zeros_like(moving)
    seconds = float(time[-1] - time[0])
    cycles = observed.cycles
    return Duty(
        seconds=seconds,
        rate=1 / speed.period,
        moves=len(moves),
        cycles=cycles.count * cycles.designed_cycles if cycles else 0,
        moving=float(steps[moving].sum()),
        holding=float(steps[~moving & on].sum()),
        paused=float(steps[~moving & ~on].sum()),
        missing=max(0.0, seconds - float(steps.sum())),
    )


def remarks(observed: Observed, duty: Duty, machine: FittedMachine | None) -> list[str]:
    expected, moves = observed.expected, observed.moves
    notes = list(observed.channels.notes)
    if observed.match.reversed_wiring:
        notes.append(_reversed(observed))
    if observed.cycles is None and duty.moves > 2 * len(expected.speed):
        notes.append("No cycle repeats, so rms and mean values are over the whole recording.")
    if observed.cycles and observed.cycles.moves % len(expected.speed):
        notes.append(
            f"The recorded cycle has {observed.cycles.moves} move(s), "
            f"and the designed one {len(expected.speed)}."
        )
    elif observed.lacks_a_move:
        notes.append("Not every designed move was found in the recording.")
    timed = [(ramps.stepped, np.isfinite(ramps.duration)) for ramps in (moves.start, moves.stop)]
    if not (expected.stepped or observed.channels.too_slow) and any(
        known.any() and stepped[known].all() for stepped, known in timed
    ):
        notes.append(
            "The ramps dwell at a lower speed, which counts into their times (see `creep`)."
        )
    if duty.missing > 0.02 * duty.seconds:
        notes.append(f"Gaps take up {rounded(duty.missing)} s of the recording, and are left out.")
    if duty.holding > 2 * duty.paused + 0.1 * duty.seconds and not any(
        move.hold for move in expected.design.moves
    ):
        notes.append("The motor stays on in the pauses, where the design has it off (see `hold`).")
    if machine is None:
        return notes
    if machine.misfit > _POOR_FIT:
        notes.append(
            f"The fitted machine misses the recording by {machine.misfit:.0%} of the highest load. "
            "The load varies in a way that the design does not describe."
        )
    found, nameplate = machine.no_load_current, expected.no_load_current
    if nameplate and isinstance(found, Estimate) and found.differs(nameplate, 0.15 * nameplate):
        each = found.value * (expected.motor.no_load_current or 0.0) / nameplate
        notes.append(
            f"The no-load current is {rounded(found.value)} A, and the design assumes "
            f'{rounded(nameplate)} A. Write no_load_current = "{rounded(each)} A" under [motor].'
        )
    return notes + list(machine.notes)


def _reversed(observed: Observed) -> str:
    note = "The recorded speed has the opposite sign to the design's, as with swapped phases."
    if getattr(observed.expected.design.axis.machine, "counterweight", 0):
        note += " A counterweight that outweighs the load would look the same."
    return note
