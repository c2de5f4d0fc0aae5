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
_HOPELESS = 0.2
_MIXED_LOADS = "The moves carry different loads. The machine is given with the heaviest."


@dataclass(frozen=True)
class _Fit:
    model: LoadModel
    solution: Solution

    @property
    def meaning(self) -> tuple[Change, MotorTraits]:
        return self.model.meaning(self.solution.parameters)

    @property
    def doubt(self) -> float:
        further = _CLEARLY_BETTER if self.model.speed_load else 0.0
        return self.solution.cost + self.model.surprise(self.solution.parameters) + further


@dataclass(frozen=True)
class _Outcome:
    best: _Fit
    rivals: list[_Fit]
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
    # Without a ramp there is no telling which of the designed moves a run belongs to.
    unplaced = len(expected.speed) > 1 and len(observed.moves) == 1 and np.all(windows.phase == RUN)
    if len(windows) < _FEWEST_WINDOWS or unplaced:
        return Untold("Too few samples lie within moves. Record whole moves, at a higher rate.")
    if not np.any(effort.mean(windows.begin, windows.end)):
        return Untold("The current is zero while the machine moves. Check the column.")
    standing = magnetising_current(observed, windows)
    fit = _fit(observed, windows, effort, standing)
    heavy = _heaviest_moves(fit)
    if heavy is not None:
        fit = _fit(observed, heavy, effort, standing)
    if fit.misfit > _HOPELESS or expected.heaviest.inertia + fit.best.meaning[0].inertia < 0:
        return Untold(
            "The load does not follow the motion as a rigid machine's would. "
            "Check the columns, or record the machine without its process."
        )
    machine = _machine(observed, fit, standing)
    return machine if heavy is None else replace(machine, notes=(_MIXED_LOADS,))


def _fit(observed: Observed, windows: Windows, effort: Signal, standing: float | None) -> _Outcome:
    """A speed-dependent load blurs the friction, so it is fitted only where it shows."""
    data = _Data(observed, windows, effort)
    rough = data.deviations(np.full(len(windows), 0.02 * data.scale))
    fits = []
    for speed_load in (None, "viscous", "drag"):
        model = LoadModel(observed, windows, speed_load=speed_load, no_load=standing)
        fits += [data.solved(model, guess, rough) for guess in _guesses(model)]
    fits = _distinct(fits)
    # The closer the best machine comes, the less is left to put down to chance.
    for _ in range(3):
        best = min(
            fits, key=lambda fit: fit.solution.cost + fit.model.surprise(fit.solution.parameters)
        )
        deviation = data.deviations(data.off(best))
        fits = [data.solved(fit.model, fit.solution.parameters, deviation) for fit in fits]
    best = min(fits, key=lambda fit: fit.doubt)
    rivals = [fit for fit in fits if fit is not best and fit.doubt < best.doubt + _AS_GOOD]
    off = data.off(best)
    return _Outcome(best, rivals, off, float(np.sqrt(np.mean(off**2))) / data.scale)


def _distinct(fits: list[_Fit]) -> list[_Fit]:
    kept: list[_Fit] = []
    for fit in fits:
        found = fit.solution.parameters[:5]
        twins = (k.solution.parameters[:5] for k in kept if k.model is fit.model)
        if not any(np.abs(found - twin).max() < 0.01 for twin in twins):
            kept.append(fit)
    return kept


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

    def solved(self, model: LoadModel, guess: Series, deviation: Series) -> _Fit:
        return _Fit(model, solve(lambda rows: (model.shown(rows) - self.shown) / deviation, guess))

    def off(self, fit: _Fit) -> Series:
        return self.shown - fit.model.shown(fit.solution.parameters)


def _guesses(model: LoadModel) -> list[Series]:
    """Only the size of the torque is seen, so more than one machine may nearly fit."""
    heaviest, rated = model.expected.heaviest, model.expected.rated_torque
    inertia = heaviest.load_inertia
    if model.speed_load:
        return [model.guess(0, 0.01 * rated, 0, share) for share in (0, 0.3)]
    return [
        model.guess(0, 0.01 * rated, 0),
        model.guess(2 * inertia, 0.02 * rated, 0.3 * heaviest.weight_torque),
        model.guess(-0.6 * inertia, 0.6 * rated, -0.6 * heaviest.weight_torque),
        model.guess(0, 0.02 * rated, math.copysign(0.5 * rated, heaviest.weight_torque)),
    ]


def _heaviest_moves(fit: _Outcome) -> Windows | None:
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


def _machine(observed: Observed, fit: _Outcome, standing: float | None) -> FittedMachine:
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
