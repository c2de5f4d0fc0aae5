"""Start, stop and cycle times, and the top speed."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from commission.analysis.estimate import Estimate, Measured, Untold, rounded
from commission.analysis.observed import Observed
from commission.analysis.recording import Indices, Series
from commission.analysis.signal import UNEVEN_PERIODS

Side = Literal["start", "stop"]

FEWEST_SAMPLES_ON_A_RAMP = 3.0
NO_WHOLE_CYCLE = "No cycle repeats in it. Record at least one whole cycle and the next start."
_USUAL_RATES = (10, 20, 50, 100, 200, 500, 1000)
_SPEED_CLIPPED = Untold("The speed is clipped. Record it with a wider range.")


@dataclass(frozen=True)
class TimedRamp:
    """The start or the stop of one kind of move."""

    side: Side
    moves: Indices
    designed: int
    time: Estimate
    speed: float
    stepped: bool


def timed_ramps(observed: Observed, side: Side) -> list[TimedRamp] | Untold:
    moves, speed = observed.moves, observed.channels.speed
    ramps = moves.start if side == "start" else moves.stop
    if observed.channels.speed_clipped:
        return _SPEED_CLIPPED
    duration = ramps.duration
    if observed.channels.too_slow:
        return _too_slow(observed, side, speed.period)
    if not np.isfinite(duration).any():
        return Untold(f"No whole {side} was recorded. Record from standstill to standstill.")
    # A link that stalls leaves one ramp with too few samples, however quick the usual step is.
    steps = speed.widest_step(ramps.low, ramps.high)
    sparse = steps > np.maximum(duration / FEWEST_SAMPLES_ON_A_RAMP, UNEVEN_PERIODS * speed.period)
    designed = observed.expected.ramp_times(side)[observed.match.designed]
    longest = np.isfinite(duration) & (designed >= 0.97 * designed[np.isfinite(duration)].max())
    if sparse[longest].all():
        return _too_slow(observed, side, float(np.median(steps[longest])))
    duration = np.where(sparse, np.nan, duration)
    straight = np.isfinite(duration) & ~ramps.stepped
    if straight.any() and not observed.expected.stepped:
        duration = np.where(straight, duration, np.nan)
    timed = [
        _timed(observed, side, group, duration[group], not straight[group].any())
        for group in observed.alike(duration)
    ]
    if max(ramp.time.value for ramp in timed) < FEWEST_SAMPLES_ON_A_RAMP * speed.period:
        return _too_slow(observed, side, speed.period)
    return timed


def _too_slow(observed: Observed, side: Side, period: float) -> Untold:
    ramp = min(observed.expected.ramp_times(side).max() or math.inf, 2 * period)
    wanted = next((rate for rate in _USUAL_RATES if rate * ramp >= 10), 10 / ramp)
    return Untold(
        f"At {rounded(1 / period, 2)} Hz the recording is too slow for start and stop times. "
        f"Record at {rounded(wanted, 1)} Hz or more."
    )


def _timed(
    observed: Observed, side: Side, group: Indices, durations: Series, stepped: bool
) -> TimedRamp:
    speed = observed.channels.speed
    time, top = float(np.median(durations)), float(np.median(observed.moves.top[group]))
    by_noise = 2 * speed.noise / top * time
    by_corners = 0.5 * speed.period * min(1.0, 3 * speed.period / max(time, 1e-9))
    scatter = max(by_noise, float(np.std(durations))) / math.sqrt(len(group))
    lag = observed.channels.hidden_lag
    by_smoothing = lag * min(1.0, 4 * lag / max(time, 1e-9))
    by_age = observed.channels.age / 2
    uncertainty = 2.5 * scatter + by_corners + by_smoothing + by_age + 0.01 * time
    designed = int(observed.match.designed[group[0]])
    return TimedRamp(side, group, designed, Estimate(time, uncertainty), top, stepped)


def longest_ramp(observed: Observed, side: Side, ramps: list[TimedRamp] | Untold) -> Measured:
    if isinstance(ramps, Untold):
        return ramps
    longest = max((ramp.time for ramp in ramps), key=lambda time: time.value)
    designed = observed.expected.ramp_times(side)
    duration = (observed.moves.start if side == "start" else observed.moves.stop).duration
    if longest.value < 0.97 * designed.max() and not observed.shows(designed, duration):
        return Untold(f"The move with the longest {side} is not in it. Record a whole cycle.")
    return longest


def cycle_time(observed: Observed) -> Measured:
    cycles = observed.cycles
    if cycles is None:
        return Untold(NO_WHOLE_CYCLE)
    speed, moves = observed.channels.speed, observed.moves
    ramp_times = np.concatenate((moves.start.duration, moves.stop.duration, [speed.period]))
    by_noise = 3 * speed.noise / float(np.median(moves.top)) * float(np.nanmax(ramp_times))
    scatter = 2 * float(np.std(cycles.lengths)) + by_noise + speed.period / 2
    time = float(cycles.lengths.mean())
    estimate = Estimate(time, scatter / math.sqrt(cycles.count) + 0.001 * time)
    return estimate.scaled(1 / cycles.designed_cycles)


def run_speeds(observed: Observed, error: float) -> list[tuple[Indices, Estimate]]:
    """rad/s, for each kind of move. `error` is the share by which the reading may be off."""
    moves, speed = observed.moves, observed.channels.speed
    top = np.where(moves.topped, moves.top, np.nan)
    # With no run, the peak may fall between two samples.
    missed = moves.top * speed.period / np.fmax(moves.start.duration, speed.period)
    doubt = np.where(moves.has_run, speed.noise, missed + 3 * speed.noise)
    speeds = []
    for group in observed.alike(top):
        value = float(np.median(top[group]))
        scatter = float(np.median(doubt[group]) + 2 * np.std(top[group]) / math.sqrt(len(group)))
        speeds.append((group, Estimate(value, scatter + (0.005 + error) * value)))
    return speeds


def top_speed(observed: Observed, speeds: list[tuple[Indices, Estimate]]) -> Measured:
    if observed.channels.speed_clipped:
        return _SPEED_CLIPPED
    designed, moves = np.abs(observed.expected.speed), observed.moves
    fastest = max((speed for _, speed in speeds), key=lambda speed: speed.value, default=None)
    seen = observed.shows(designed, np.where(moves.topped, moves.top, np.nan))
    if fastest is None or (fastest.value < 0.97 * designed.max() and not seen):
        return Untold("The fastest move is not in it. Record a whole cycle.")
    return fastest
