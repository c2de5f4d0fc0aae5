"""An induction motor's no-load current, where a recording shows it without a fit."""

import numpy as np

from commission.analysis.estimate import Estimate, Measured, Untold
from commission.analysis.observed import Observed
from commission.analysis.windows import Windows

_MOVES_LOOKED_AT = 50


def magnetising_current(observed: Observed, windows: Windows) -> float | None:
    """The current before a start, while the brake still holds the load."""
    current, nameplate = observed.channels.current, observed.expected.no_load_current
    if current is None or not nameplate:
        return None
    moves, blur = observed.moves, observed.channels.blur
    rests_from = np.append(current.time[0], moves.stop.foot[:-1] + blur)
    levels = []
    for begin, end in zip(rests_from[:_MOVES_LOOKED_AT], moves.start.foot - blur, strict=False):
        if end > begin:
            value = current.value[slice(*np.searchsorted(current.time, [begin, end]))]
            off = np.flatnonzero(value < 0.25 * nameplate)
            levels.append(value[off[-1] + 2 :] if len(off) else value)
    on = np.concatenate([np.empty(0), *levels])
    if len(on) < 4:
        return None
    level = float(np.median(on))
    steady = np.mean(np.abs(on - level) < 0.08 * level) >= 0.5
    # A motor that holds a load draws more than it does at some point of its moves.
    unloaded = level <= 1.05 * current.mean(windows.begin, windows.end).min()
    return level if steady and unloaded and 0.4 < level / nameplate < 1.4 else None


def no_load_beside_torque(observed: Observed, windows: Windows) -> Measured:
    """The square of the current rises in a straight line with the square of the torque."""
    current, torque = observed.channels.current, observed.channels.torque
    untold = Untold("Record the current through a start and a stop below rated speed.")
    if current is None or torque is None:
        return untold
    below_rated = windows.speed < observed.expected.motor.base_speed
    windows = windows.where(below_rated & (current.missing(windows.begin, windows.end) == 0))
    squares = torque.mean(windows.begin, windows.end) ** 2
    if len(windows) < 4 or np.ptp(squares) < 0.2 * squares.max():
        return untold
    currents = current.mean(windows.begin, windows.end)
    line = np.polyfit(squares, currents**2, 1, w=1 / np.maximum(currents, 1e-9))
    scatter = float(np.std(np.polyval(line, squares) - currents**2))
    value = float(np.sqrt(max(line[1], 0.0)))
    return Estimate(value, float(np.sqrt(value**2 + 2 * scatter)) - 0.96 * value)
