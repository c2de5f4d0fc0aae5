"""Fits the design's model to a recording: the machine as built."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from commission.analysis.estimate import Estimate, Measured, Untold
from commission.analysis.expected import RUN
from commission.analysis.least_squares import Solution, solve
from commission.analysis.load_model import LoadModel, MotorTraits
from commission.analysis.machine import Change, FittedMachine
from commission.analysis.no_load import magnetising_current, no_load_beside_torque
from commission.analysis.observed import Observed
from commission.analysis.recording import Series
from commission.analysis.signal import Signal
from commission.analysis.windows import Windows, windows_of
from commission.sizing.arrays import Values

_FEWEST_WINDOWS = 3
_TORQUE_READING = 0.015
"""Standard deviation of a drive's torque reading, as a share of it."""
_TORQUE_FROM_CURRENT = 0.04
_LEAST_MISFIT = 0.004
"""No real machine follows the model more closely than this share of its highest load."""
_CLEARLY_BETTER = 12.0
"""The fall in cost that a speed-dependent load must bring to be believed."""
_AS_GOOD = 4.0
_MIXED_LOADS = "The moves carry different loads. The machine is given with the heaviest."


@dataclass(frozen=True)
class _Fit:
    model: LoadModel
    best: Solution
    rivals: list[Solution]
    """Other machines that explain the recording about as well."""
    off: Series
    """Measured less modelled, for each window."""
    misfit: float


def fit_machine(observed: Observed) -> FittedMachine | Untold:
    channels, expected = observed.channels, observed.expected
    effort = channels.effort
    if effort is None or not (channels.torque or expected.rated_current):
        return Untold("Record the torque, or the current with the motor's rated_current given.")
    if channels.speed_clipped:
        return Untold("The speed is clipped. Record it with a wider range.")
    windows = windows_of(observed, effort)
    if len(windows) < _FEWEST_WINDOWS:
        return Untold("Too few samples lie within moves. Record whole moves, at a higher rate.")
    standing = magnetising_current(observed, windows)
    fit = _fit(observed, windows, effort, standing)
    heavy = _heaviest_moves(fit)
    if heavy is None:
        return _machine(observed, fit, standing)
    machine = _machine(observed, _fit(observed, heavy, effort, standing), standing)
    return replace(machine, notes=(_MIXED_LOADS,))


def _fit(observed: Observed, windows: Windows, effort: Signal, standing: float | None) -> _Fit:
    """A speed-dependent load blurs the friction, so it is fitted only where it shows."""
    data = _Data(observed, windows, effort)
    plain, full = (
        LoadModel(observed, windows, speed_load=wanted, no_load=standing)
        for wanted in (False, True)
    )
    rough = data.deviations(np.full(len(windows), 0.02 * data.scale))
    tries = [data.solved(plain, guess, rough) for guess in _guesses(plain)]
    first = min(tries, key=lambda one: one.cost + plain.surprise(one.parameters))
    model, (best, deviation) = plain, data.refined(plain, first)
    with_drag, closer = data.refined(full, data.solved(full, _without_drag(first), rough))
    if data.solved(plain, best.parameters, closer).cost > with_drag.cost + _CLEARLY_BETTER:
        model, best, tries = full, with_drag, []
    others = [t for t in tries if np.abs(t.parameters - first.parameters)[:3].max() > 0.005]
    limit = best.cost + model.surprise(best.parameters) + _AS_GOOD
    rivals = [data.solved(model, other.parameters, deviation) for other in others]
    rivals = [rival for rival in rivals if rival.cost + model.surprise(rival.parameters) < limit]
    off = data.shown - model.shown(best.parameters)
    return _Fit(model, best, rivals, off, float(np.sqrt(np.mean(off**2))) / data.scale)


class _Data:
    """The torque or current in each window, and how far to trust it."""

    def __init__(self, observed: Observed, windows: Windows, effort: Signal) -> None:
        self.shown = np.abs(effort.mean(windows.begin, windows.end))
        self.scale = max(float(self.shown.max()), 1e-9)
        self.noise = effort.noise * np.sqrt(effort.period / (windows.end - windows.begin))
        moves = np.unique(windows.move)
        self.repeats = len(moves) / min(len(np.unique(observed.kind[moves])), 4)

    def deviations(self, off: Series) -> Series:
        """What the model gets wrong in one move it gets wrong in all, so repeats do not help."""
        usual = 1.48 * float(np.median(np.abs(off)))
        beyond_noise = max(usual**2 - float(np.median(self.noise)) ** 2, 0)
        misfit = math.sqrt(beyond_noise + (_LEAST_MISFIT * self.scale) ** 2)
        outlier = np.maximum(np.abs(off) / (2 * np.hypot(self.noise, misfit)), 1)
        return np.asarray(np.sqrt(self.noise**2 + 2 * self.repeats * misfit**2) * outlier)

    def solved(self, model: LoadModel, guess: Series, deviation: Series) -> Solution:
        return solve(lambda rows: (model.shown(rows) - self.shown) / deviation, guess)

    def refined(self, model: LoadModel, solution: Solution) -> tuple[Solution, Series]:
        for _ in range(3):
            deviation = self.deviations(self.shown - model.shown(solution.parameters))
            solution = self.solved(model, solution.parameters, deviation)
        return solution, deviation


def _guesses(model: LoadModel) -> list[Series]:
    """Only the size of the torque is seen, so more than one machine may nearly fit."""
    heaviest, rated = model.expected.heaviest, model.expected.rated_torque
    inertia = heaviest.load_inertia
    return [
        model.guess(0, 0.01 * rated, 0),
        model.guess(2 * inertia, 0.02 * rated, 0.3 * heaviest.weight_torque),
        model.guess(-0.6 * inertia, 0.6 * rated, -0.6 * heaviest.weight_torque),
        model.guess(0, 0.02 * rated, math.copysign(0.5 * rated, heaviest.weight_torque)),
    ]


def _without_drag(solution: Solution) -> Series:
    parameters = solution.parameters.copy()
    parameters[3:5] = 0
    return parameters


def _heaviest_moves(fit: _Fit) -> Windows | None:
    """Where the payload changes from move to move, and the design does not say so."""
    model, windows = fit.model, fit.model.windows
    change, motor = model.meaning(fit.best.parameters)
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


def _machine(observed: Observed, fit: _Fit, standing: float | None) -> FittedMachine:
    model, expected, windows = fit.model, observed.expected, fit.model.windows
    heaviest, speed = expected.heaviest, model.top_speed
    change, motor = model.meaning(fit.best.parameters)
    reading = _TORQUE_READING
    if not model.from_torque:
        by_power_factor = MotorTraits(expected.no_load_current).active_current(expected)
        reading = math.hypot(
            _TORQUE_FROM_CURRENT, motor.active_current(expected) / by_power_factor - 1
        )

    def estimate(figure: Callable[[Change, MotorTraits], Values], share: float) -> Estimate:
        value = float(figure(change, motor))
        nudged = fit.best.parameters + 1e-4 * np.eye(model.size)
        slopes = (np.ravel(figure(*model.meaning(nudged))) - value) / 1e-4
        deviation = math.sqrt(slopes @ fit.best.covariance @ slopes + (share * value) ** 2)
        apart = [abs(figure(*model.meaning(rival.parameters)) - value) for rival in fit.rivals]
        return Estimate(value, 2 * deviation + float(max(apart, default=0)))

    inertia: Measured = estimate(lambda c, _: heaviest.inertia + c.inertia, reading)
    friction: Measured = estimate(lambda c, _: heaviest.friction_torque + c.friction, reading)
    weight: Measured = estimate(lambda c, _: heaviest.weight_torque + c.weight, reading)
    assert isinstance(friction, Estimate)
    friction = replace(friction, value=max(friction.value, 0.0))
    if model.one_way:
        untold = Untold("In one direction friction and weight act alike. Record a move each way.")
        friction, weight = (untold, weight) if model.weight_rules else (friction, untold)
    if np.all(windows.phase == RUN):
        inertia = Untold("No ramp was caught. Record a start and a stop, at a higher rate.")
    hardest = int(np.argmin(model.torque(change) * windows.speed))
    designed_load = float(heaviest.speed_load(speed))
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
        speed,
        no_load,
        model.from_torque,
        model.one_way,
        fit.misfit,
        estimate(lambda c, _: -model.torque(c)[..., hardest], reading),
    )
