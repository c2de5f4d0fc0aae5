"""Least squares with a prior on every parameter, so that what the data cannot tell stays wide.

Parameters are counted in standard deviations of their priors, from their prior means.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Series

Residuals = Callable[[Series], Series]
"""From rows of parameters to rows of residuals, each in its own standard deviations."""

_NUDGE = 1e-5
_MOST_STEPS = 25
_STEP_SHARES = np.array([1, 0.5, 0.2, 0.05, 0.01, 0])


@dataclass(frozen=True)
class Solution:
    parameters: Series
    covariance: Series
    cost: float


def solve(residuals: Residuals, guess: Series) -> Solution:
    """Gauss-Newton. All the nudges, and all the step lengths, are tried in one call each."""
    unit = np.eye(len(guess))
    parameters, cost = guess, np.inf
    for _ in range(_MOST_STEPS):
        rows = residuals(np.vstack((parameters, parameters + _NUDGE * unit)))
        slopes = (rows[1:] - rows[0]) / _NUDGE
        curvature = slopes @ slopes.T + unit
        step = -np.linalg.lstsq(curvature, slopes @ rows[0] + parameters)[0]
        tries = parameters + _STEP_SHARES[:, None] * step
        costs = (residuals(tries) ** 2).sum(axis=1) + (tries**2).sum(axis=1)
        best = int(np.nanargmin(costs))
        parameters, cost = tries[best], float(costs[best])
        if costs[-1] - cost < 1e-3 + 1e-6 * cost:
            break
    return Solution(parameters, np.linalg.pinv(curvature, hermitian=True), cost)
