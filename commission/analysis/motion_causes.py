"""A wrong speed, a cycle that is run faster than designed, and a move that never starts."""

import numpy as np

from commission.analysis.estimate import Estimate, Measured, rounded
from commission.analysis.observed import Observed
from commission.analysis.recording import Indices
from commission.analysis.result import Finding
from commission.axis.units import RPM


def speed_finding(
    observed: Observed, speeds: list[tuple[Indices, Estimate]], start_limited: bool
) -> Finding | None:
    expected, moves = observed.expected, observed.moves
    known = moves.top[moves.topped]
    # An operator who picks the speeds is free to stay below the designed one.
    steady = observed.cycles is not None or (len(known) > 0 and known.min() > 0.9 * known.max())
    wrong = []
    wanted = [float(abs(expected.speed[observed.match.designed[group[0]]])) for group, _ in speeds]
    offs = [speed.value - designed for (_, speed), designed in zip(speeds, wanted, strict=True)]
    # Slower lifting and faster lowering is the slip of a motor under V/f control.
    slip = max(0.0, min(max(offs, default=0.0), -min(offs, default=0.0), 0.05 * expected.top_speed))
    for (group, speed), designed in zip(speeds, wanted, strict=True):
        way = speed.differs(designed, expected.tolerance("speed") * designed + slip)
        never_got_there = start_limited and not moves.has_run[group].any()
        if not steady:
            way = max(0, speed.differs(expected.top_speed, expected.tolerance("speed") * designed))
        if way > 0 or (way and not never_got_there):
            wrong.append((abs(speed.value / designed - 1), speed.value, designed))
    if not wrong or observed.channels.speed_clipped:
        return None
    _, measured, designed = max(wrong)
    also = "Braking power and stopping distance grow with it. " if measured > designed else ""
    return Finding(
        "speed_differs",
        f"The motor runs at {rounded(measured / RPM, 4)} rpm, "
        f"designed {rounded(designed / RPM, 4)} rpm.",
        f"{also}Check the setpoint, the drive's reference and maximum speed, and the gear ratio.",
    )


def cycle_finding(observed: Observed, cycle: Measured) -> Finding | None:
    expected = observed.expected
    designed = expected.cycle_time
    if not isinstance(cycle, Estimate) or observed.cycles is None:
        return None
    # A cycle of fewer moves than designed is not faster for being shorter.
    moves = observed.cycles.moves / observed.cycles.designed_cycles
    pace = cycle.scaled(max(1.0, len(expected.speed) / moves))
    if pace.differs(designed, expected.tolerance("time") * designed) >= 0:
        return None
    return Finding(
        "cycle_faster",
        f"A cycle takes {rounded(cycle.value)} s, designed {rounded(designed)} s: "
        f"{rounded(3600 / cycle.value)} an hour instead of {rounded(3600 / designed)}.",
        "Motor and resistor get less time to cool. Lengthen the pauses, or size for this cycle.",
    )


def stall_finding(observed: Observed) -> Finding | None:
    """A move is missing from the cycle, and in its place the motor strains at rest."""
    expected, cycles, current = observed.expected, observed.cycles, observed.channels.current
    if not (cycles and current and expected.rated_current) or not observed.lacks_a_move:
        return None
    if any(move.hold for move in expected.design.moves):
        return None
    rows = slice(*np.searchsorted(current.time, [cycles.begin[0], cycles.end[0]]))
    amperes = current.value[rows]
    at_rest = np.abs(observed.channels.speed.at(current.time[rows])) < observed.moves.threshold / 3
    straining = at_rest & (amperes > 0.8 * expected.rated_current)
    seconds = np.count_nonzero(straining) * current.period
    if seconds <= max(0.5 * expected.length.min(), 2.0):
        return None
    return Finding(
        "start_limited",
        f"A designed move never starts: in each cycle the motor draws "
        f"{rounded(float(np.median(amperes[straining])), 2)} A for {rounded(seconds, 2)} s "
        "without turning.",
        "Stop the machine. Check that the brake opens, the load, and the drive's current and "
        "torque limits.",
    )
