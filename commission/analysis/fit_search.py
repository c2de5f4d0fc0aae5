"""Searches for the machines that best explain the torque or current in the windows."""

import math
from dataclasses import dataclass

import numpy as np

from commission.analysis.expected import RUN
from commission.analysis.least_squares import Solution, solve
from commission.analysis.load_model import LoadModel, MotorTraits
from commission.analysis.machine import Change
from commission.analysis.matching import phase_means
from commission.analysis.observed import Observed
from commission.analysis.recording import Series
from commission.analysis.signal import Signal
from commission.analysis.windows import Windows

_LEAST_MISFIT = 0.004
"""No real machine follows the model more closely than this share of its highest load."""
_CLEARLY_BETTER = 12.0
"""The fall in cost that a speed-dependent load must bring to be believed."""
_WRONG_SIGN = 30.0
_AS_GOOD = 4.0


@dataclass(frozen=True)
class Fit:
    model: LoadModel
    solution: Solution

    @property
    def meaning(self) -> tuple[Change, MotorTraits]:
        return self.model.meaning(self.solution.parameters)


@dataclass(frozen=True)
class Outcome:
    best: Fit
    rivals: list[Fit]
    """Other machines that explain the recording about as well."""
    off: Series
    """Measured less modelled, for each window."""
    misfit: float


def best_fit(
    observed: Observed, windows: Windows, effort: Signal, standing: float | None
) -> Outcome:
    """A speed-dependent load blurs the friction, so it is fitted only where it shows."""
    data = _Data(observed, windows, effort)
    rough = data.deviations(np.full(len(windows), 0.02 * data.scale))
    fits = []
    for speed_load in (None, "viscous", "drag"):
        model = LoadModel(observed, windows, speed_load=speed_load, no_load=standing)
        fits += [data.solved(model, guess, rough) for guess in _guesses(model)]
    plain = min((fit for fit in fits if not fit.model.speed_load), key=data.cost)
    fits = _distinct([*fits, data.solved(plain.model, _swapped(plain), rough)])
    # The closer the best machine comes, the less is left to put down to chance.
    for _ in range(3):
        best = min(fits, key=data.cost)
        deviation = data.deviations(data.off(best))
        fits = [data.solved(fit.model, fit.solution.parameters, deviation) for fit in fits]

    def doubt(fit: Fit) -> float:
        return data.cost(fit) + (_CLEARLY_BETTER if fit.model.speed_load else 0.0)

    best = min(fits, key=doubt)
    rivals = [fit for fit in fits if fit is not best and doubt(fit) < doubt(best) + _AS_GOOD]
    off = data.off(best)
    return Outcome(best, rivals, off, float(np.sqrt(np.mean(off**2))) / data.scale)


def _distinct(fits: list[Fit]) -> list[Fit]:
    kept: list[Fit] = []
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
        length = windows.end - windows.begin
        by_age = 0.3 * self.scale * observed.channels.age / length * (windows.phase != RUN)
        self.noise = np.hypot(effort.noise * np.sqrt(effort.period / length), by_age)
        self.step = observed.channels.effort_step
        self.motoring = _motoring(observed, windows)
        moves = np.unique(windows.move)
        self.repeats = len(moves) / min(len(np.unique(observed.kind[moves])), 4)

    def deviations(self, off: Series) -> Series:
        """What the model gets wrong in one move it gets wrong in all, so repeats do not help."""
        usual = 1.48 * float(np.median(np.abs(off)))
        beyond_noise = max(usual**2 - float(np.median(self.noise)) ** 2, 0)
        misfit = math.sqrt(beyond_noise + (_LEAST_MISFIT * self.scale) ** 2 + self.step**2 / 4)
        outlier = np.maximum(np.abs(off) / (2 * np.hypot(self.noise, misfit)), 1)
        return np.asarray(np.sqrt(self.noise**2 + 2 * self.repeats * misfit**2) * outlier)

    def solved(self, model: LoadModel, guess: Series, deviation: Series) -> Fit:
        return Fit(model, solve(lambda rows: (model.shown(rows) - self.shown) / deviation, guess))

    def cost(self, fit: Fit) -> float:
        signs = np.sign(fit.model.torque(fit.meaning[0])) * self.motoring
        wrong_way = np.count_nonzero(signs < 0) > 0.15 * np.count_nonzero(signs)
        surprise = fit.model.surprise(fit.solution.parameters)
        return fit.solution.cost + surprise + _WRONG_SIGN * wrong_way

    def off(self, fit: Fit) -> Series:
        return self.shown - fit.model.shown(fit.solution.parameters)


def _motoring(observed: Observed, windows: Windows) -> Series:
    """1 or -1 where a signed torque shows the way that power flows, else 0.

    Whichever way its sign is counted, a start takes more motoring torque than a stop.
    """
    torque, moves = observed.channels.torque, observed.moves
    if torque is None or not torque.value.min() < -0.1 * torque.value.max() < 0:
        return np.zeros(len(windows))
    start, _, stop = phase_means(torque, moves)
    motoring = np.sign(np.nan_to_num(start - stop))[windows.move]
    mean = torque.mean(windows.begin, windows.end)
    return np.asarray(motoring * np.sign(mean) * (np.abs(mean) > 0.03 * np.abs(mean).max()))


def _swapped(fit: Fit) -> Series:
    """Runs alone show |weight + friction| and |weight - friction|, which a swap leaves alone."""
    change, shaft = fit.meaning[0], fit.model.expected.heaviest
    friction, weight = shaft.friction_torque + change.friction, shaft.weight_torque + change.weight
    return fit.model.guess(
        change.inertia,
        abs(weight) - shaft.friction_torque,
        math.copysign(friction, weight) - shaft.weight_torque,
    )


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
