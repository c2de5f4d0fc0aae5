"""Fits the design's model to a recording: the machine as built."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from commission.analysis.estimate import Estimate, Measured, Untold
from commission.analysis.expected import RUN
from commission.analysis.fit_search import Outcome, best_fit
from commission.analysis.load_model import MotorTraits
from commission.analysis.machine import Change, FittedMachine
from commission.analysis.no_load import magnetising_current, no_load_beside_torque
from commission.analysis.observed import Observed
from commission.analysis.windows import Windows, windows_of
from commission.sizing.arrays import Values

_FEWEST_WINDOWS = 3
_TORQUE_READING = 0.015
"""Standard deviation of a drive's torque reading, as a share of it."""
_TORQUE_FROM_CURRENT = 0.04
_HOPELESS = 0.2
_MIXED_LOADS = "The moves carry different loads. The machine is given with the heaviest."


def fit_machine(observed: Observed) -> FittedMachine | Untold:
    channels, expected = observed.channels, observed.expected
    effort = channels.effort
    if effort is None or not (channels.torque or expected.rated_current):
        return Untold("Record the torque, or the current with the motor's rated_current given.")
    if channels.speed_clipped:
        return Untold("The speed is clipped. Record it with a wider range.")
    if channels.current_clipped and not channels.torque:
        # Without its highest loads, a light machine that drags fits as well as the true one.
        return Untold("The current is clipped. Record it with a wider range, or the torque too.")
    if np.ptp(effort.value) == 0:
        return Untold("The load reads the same in every row. Check the column.")
    windows = windows_of(observed, effort)
    # Without a ramp there is no telling which of the designed moves a run belongs to.
    unplaced = len(expected.speed) > 1 and len(observed.moves) == 1 and np.all(windows.phase == RUN)
    if len(windows) < _FEWEST_WINDOWS or unplaced:
        return Untold("Too few samples lie within moves. Record whole moves, at a higher rate.")
    if not np.any(effort.mean(windows.begin, windows.end)):
        return Untold("The current is zero while the machine moves. Check the column.")
    standing = magnetising_current(observed, windows)
    fit = best_fit(observed, windows, effort, standing)
    heavy = _heaviest_moves(fit)
    if heavy is not None:
        fit = best_fit(observed, heavy, effort, standing)
    if fit.misfit > _HOPELESS or expected.heaviest.inertia + fit.best.meaning[0].inertia < 0:
        return Untold(
            "The load does not follow the motion as a rigid machine's would. "
            "Check the columns, or record the machine without its process."
        )
    machine = _machine(observed, fit, standing)
    return machine if heavy is None else replace(machine, notes=(_MIXED_LOADS,))


def _heaviest_moves(fit: Outcome) -> Windows | None:
    """Where the payload changes from move to move, and the design does not say so."""
    model, windows = fit.best.model, fit.best.model.windows
    change, motor = fit.best.meaning
    shaft = model.expected.heaviest
    more = replace(
        change,
        inertia=change.inertia + 0.01 * shaft.load_inertia,
        friction=change.friction + 0.01 * shaft.friction_torque,
        weight=change.weight + 0.01 * shaft.weight_torque,
    )
    per_load = 100 * (model.shown_by(more, motor) - model.shown_by(change, motor))
    move = np.unique(windows.move, return_inverse=True)[1]
    leverage = np.bincount(move, per_load**2) + 1e-12
    extra = np.bincount(move, per_load * fit.off) / leverage
    telling = leverage > 0.1 * np.median(leverage)
    left = fit.off - extra[move] * per_load
    mixed = np.ptp(extra[telling]) > 0.15 and np.std(left) < 0.6 * np.std(fit.off)
    heavy = telling & (extra >= extra[telling].max() - 0.08)
    kept = windows.where(heavy[move])
    return kept if mixed and len(kept) >= 2 * _FEWEST_WINDOWS else None


def _slope_doubt(observed: Observed) -> float:
    """Readings that grow older or younger along a ramp tilt it, and may do so in every ramp."""
    ramps = np.concatenate((observed.moves.start.duration, observed.moves.stop.duration))
    timed = ramps[ramps > 0]
    return 0.7 * observed.channels.age / float(np.median(timed)) if len(timed) else 0.0


def _machine(observed: Observed, fit: Outcome, standing: float | None) -> FittedMachine:
    model, expected, windows = fit.best.model, observed.expected, fit.best.model.windows
    heaviest, speed = expected.heaviest, model.top_speed
    change, motor = fit.best.meaning
    reading = _TORQUE_READING
    if not model.from_torque:
        by_power_factor = MotorTraits(expected.no_load_current).active_current(expected)
        reading = math.hypot(
            _TORQUE_FROM_CURRENT, motor.active_current(expected) / by_power_factor - 1
        )

    def estimate(figure: Callable[[Change, MotorTraits], Values], share: float) -> Estimate:
        value = float(figure(change, motor))
        nudged = fit.best.solution.parameters + 1e-4 * np.eye(model.size)
        slopes = (np.ravel(figure(*model.meaning(nudged))) - value) / 1e-4
        deviation = math.sqrt(slopes @ fit.best.solution.covariance @ slopes + (share * value) ** 2)
        apart = [abs(figure(*rival.meaning) - value) for rival in fit.rivals]
        return Estimate(value, 2 * deviation + float(max(apart, default=0)))

    by_slope = math.hypot(reading, _slope_doubt(observed))
    inertia: Measured = estimate(lambda c, _: heaviest.inertia + c.inertia, by_slope)
    friction: Measured = estimate(lambda c, _: heaviest.friction_torque + c.friction, reading)
    weight: Measured = estimate(lambda c, _: heaviest.weight_torque + c.weight, reading)
    assert isinstance(friction, Estimate)
    friction = replace(friction, value=max(friction.value, 0.0))
    if model.one_way:
        untold = Untold("In one direction friction and weight act alike. Record a move each way.")
        friction, weight = (untold, weight) if model.weight_rules else (friction, untold)
    if model.runs_only:
        inertia = Untold("No ramp was caught. Record a start and a stop, at a higher rate.")
    hardest = int(np.argmin(model.torque(change) * windows.speed))
    designed_load = float(heaviest.speed_load(speed))
    steady = heaviest.friction_torque + designed_load
    no_load: Measured = estimate(lambda _, m: m.no_load_current, 0.0)
    if model.from_torque:
        no_load = no_load_beside_torque(observed, windows)
        if standing and isinstance(no_load, Untold):
            no_load = Estimate(standing, 0.08 * standing)
    return FittedMachine(
        change,
        heaviest,
        inertia,
        friction,
        weight,
        estimate(lambda c, _: designed_load + c.speed_load(speed), reading),
        estimate(lambda c, _: steady + c.friction + c.speed_load(speed), reading),
        speed,
        no_load,
        model.from_torque,
        model.one_way,
        fit.misfit,
        estimate(lambda c, _: -model.torque(c)[..., hardest], reading),
    )
