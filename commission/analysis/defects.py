"""What can be wrong with a channel: wild samples, a clipped or coarse scale, too slow a rate."""

import numpy as np

from commission.analysis.recording import Indices, Series
from commission.analysis.signal import Signal

_REGISTER_TOPS = (32767, 65535)
_SAMPLES_LOOKED_AT = 200_000


def nearly_highest(values: Series) -> float:
    """In size. A few wild samples do not count."""
    spared = min(len(values) // 100, 20)
    return float(np.partition(np.abs(values), -1 - spared)[-1 - spared])


def wild_samples(values: Series, *, may_peak: bool) -> Indices:
    """Rare single samples far from two neighbours that agree, as a failed read leaves them.

    A channel that `may_peak` can be high for an instant, though not absurdly so.
    """
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < 100:
        return known[:0]
    values = values[known]
    high, steps = nearly_highest(values), np.diff(values)
    at = np.flatnonzero((np.abs(steps[:-1]) > 0.25 * high) & (steps[:-1] * steps[1:] < 0))
    at = at[np.abs(steps[at] + steps[at + 1]) < 0.25 * np.abs(steps[at])] + 1
    if may_peak:
        at = at[(values[at] == 0) | (np.abs(values[at]) > 5 * high)]
    return known[at] if high and len(at) <= len(values) // 100 else known[:0]


def clipped_at(size: Series) -> float | None:
    """A noisy channel that lies dead flat at its highest value has hit the end of its scale."""
    size = size[np.isfinite(size)]
    top = float(size.max(initial=0.0))
    at_top = size == top
    stays = np.count_nonzero(at_top[1:] & at_top[:-1])
    if top == 0 or stays < 3:
        return None
    digits = top / 10 ** np.floor(np.log10(top))
    if any(abs(digits * 1e4 - register) < 0.1 for register in _REGISTER_TOPS):
        return top
    head = size[:_SAMPLES_LOOKED_AT]
    steps = np.diff(head)
    below = (head[1:-1] > 0.05 * top) & (head[1:-1] < top)
    turns = np.count_nonzero(below & (steps[1:] * steps[:-1] < 0))
    noisy = turns > 0.25 * np.count_nonzero(below) and turns >= 10
    return top if noisy and stays >= 0.7 * np.count_nonzero(at_top) else None


def speed_is_clipped(speed: Series) -> bool:
    """Below a clipped run there are only ramps, so the noise may show at rest alone."""
    if clipped_at(np.abs(speed)) is not None:
        return True
    size = np.abs(speed[:_SAMPLES_LOOKED_AT])
    size = size[np.isfinite(size)]
    top, steps = size.max(initial=0.0), np.diff(size)
    jitters = np.count_nonzero((size[1:-1] < 0.05 * top) & (steps[1:] * steps[:-1] < 0))
    near_top = size[1:] > 0.98 * top
    stays = np.count_nonzero(near_top & (size[1:] == top) & (steps == 0))
    # Each reversal and each sag at a brake turns once or twice without any noise.
    runs = np.count_nonzero(np.diff(near_top)) / 2
    return bool(jitters > max(10, 3 * runs) and stays >= max(10, 0.8 * np.count_nonzero(near_top)))


def resolution(signal: Signal | None) -> float:
    """The step between readings. Noise of half a step or more lets a mean see through it."""
    if signal is None:
        return 0.0
    levels = np.unique(signal.value[:_SAMPLES_LOOKED_AT:2])
    gaps = np.diff(levels)
    if len(gaps) == 0:
        return 0.0
    # A clean signal may take only a few levels, far apart, so the step must divide them all.
    steps = float(gaps.min()) / np.arange(1, 41)
    whole = np.abs(gaps[:200, None] / steps - np.round(gaps[:200, None] / steps)).max(axis=0) < 1e-3
    step = float(steps[whole.argmax()]) if whole.any() else 0.0
    return step if signal.noise < step / 2 and step < 0.2 * np.abs(levels).max() else 0.0


def jumps(speed: Series, steady_steps: np.ndarray) -> bool:
    """Whether the speed changes mostly in leaps, so that its ramps fall between the samples."""
    squares = np.diff(speed)[steady_steps] ** 2
    leaps = squares[squares > (0.36 * nearly_highest(speed)) ** 2]
    return len(leaps) >= 3 and bool(leaps.sum() > 0.6 * squares.sum())
