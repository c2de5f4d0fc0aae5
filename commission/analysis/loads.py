"""Rms and peak current, and braking power."""

import math

import numpy as np

from commission.analysis.estimate import Estimate, Measured, Untold
from commission.analysis.expected import RUN, STOP
from commission.analysis.machine import FittedMachine
from commission.analysis.observed import Observed
from commission.analysis.recording import Indices, Series
from commission.analysis.signal import Signal
from commission.analysis.times import NO_WHOLE_CYCLE, TimedRamp

_MOST_MISSING = 0.25
_CURRENT_READING = 0.01
_TORQUE_OFFSET = 0.01
"""Of the rated torque."""
_CLIPPED = Untold("The current is clipped. Record it with a wider range.")
_NO_BRAKING = Untold("Nothing brakes in it. Record the move that does, such as the way down.")
_NO_CURRENT = Untold("The recording holds no current. Record it beside the speed.")


def rms_current(observed: Observed) -> Measured:
    current = observed.channels.current
    if observed.channels.current_clipped or current is None:
        return _CLIPPED if observed.channels.current_clipped else _NO_CURRENT
    square = _time_mean(observed, Signal(current.time, current.value**2))
    if isinstance(square, Untold):
        return square
    value = math.sqrt(max(square.value, 0.0))
    reading = _CURRENT_READING * value + observed.channels.current_step / 2
    return Estimate(value, math.sqrt(value**2 + square.uncertainty) - value + reading)


def peak_current(observed: Observed, starts: list[TimedRamp] | Untold) -> Measured:
    current, moves = observed.channels.current, observed.moves
    if observed.channels.current_clipped or current is None:
        return _CLIPPED if observed.channels.current_clipped else _NO_CURRENT
    if isinstance(starts, Untold):
        return starts
    # The largest of many noisy samples is too large, so a few are averaged first.
    width = max(1, round(0.15 * min(ramp.time.value for ramp in starts) / current.period))
    width = min(width, max(3, round(0.2 / current.period)), len(current.value))
    highest = float(current.value.max())
    peak = float(np.convolve(current.value, np.full(width, 1 / width), "valid").max())
    needs = np.abs(observed.expected.phase_torques()).max(axis=0)
    if not observed.shows(needs, moves.start.duration):
        return Untold("The heaviest move is not in it. Record a whole cycle.")
    by_noise = max(highest - peak, 3 * current.noise / math.sqrt(width))
    return Estimate(peak, by_noise + 0.03 * peak + observed.channels.current_step / 2)


def braking_power(
    observed: Observed, machine: FittedMachine | Untold, stops: list[TimedRamp] | Untold
) -> tuple[Measured, Measured]:
    """Peak and mean, in W at the motor shaft."""
    if isinstance(stops, Untold):
        return stops, stops
    if isinstance(machine, Untold):
        return machine, machine
    if isinstance(machine.inertia, Untold):
        return machine.inertia, machine.inertia
    speed, moves = observed.channels.speed, observed.moves
    shortest = min(stop.time.value for stop in stops)
    reach = max(speed.period, 0.03 * shortest, min(3 * observed.channels.age, 0.25 * shortest))
    sharp = power = _braking_power(observed, machine, reach)
    by_corners, worn = reach / shortest, reach
    if torque := observed.channels.torque:
        calm = _torque_reach(torque, machine, reach)
        worn = min(reach, calm + observed.channels.blur - 0.6 * torque.period)
    else:
        # The torque comes from the speed's slope, whose noise must stay well below it.
        jitter = machine.inertia.value * speed.noise * math.sqrt(2 * speed.period)
        calm = (jitter / (0.03 * abs(machine.braking_torque.value) + 1e-9)) ** (2 / 3)
        if calm > 1.3 * reach:
            worn = reach = max(reach, min(calm, 0.25 * shortest))
            power = _braking_power(observed, machine, reach)
    peaks = np.maximum.reduceat(power.value, np.searchsorted(power.time, moves.begin))
    peaks[np.isnan(moves.stop.duration)] = np.nan
    heaviest = (_heaviest(group, peaks) for group in observed.alike(peaks))
    highest = max(heaviest, key=lambda group: float(np.median(peaks[group])))
    peak, top = float(np.median(peaks[highest])), float(np.median(moves.top[highest]))
    stop_time = max(float(np.median(moves.stop.duration[highest])), speed.period)
    # The peak is where the stop begins. That falls between samples, and averaging wears it down.
    peak *= 1 + (0.4 * speed.period + 0.6 * worn) / stop_time
    offset = _TORQUE_OFFSET * observed.expected.rated_torque
    doubt = math.hypot(machine.braking_torque.uncertainty, offset) * top
    # However the fit is off, a motor that drives through every stop does not brake.
    spare = max(0.0, -machine.braking_torque.value) * top if peak == 0 else 0.0
    doubt = max(doubt - spare, offset * top)
    by_sampling = (reach + observed.channels.hidden_lag * 2) / stop_time + 0.02
    peak_power: Measured = Estimate(peak, math.hypot(doubt, peak * by_sampling))
    designed = -observed.expected.phase_torques()[STOP] * np.abs(observed.expected.speed)
    seen = observed.match.designed[np.isfinite(peaks)]
    if peak <= doubt and designed[seen].max() <= 0 < designed.max():
        return _NO_BRAKING, _NO_BRAKING
    if not observed.shows(designed, peaks):
        peak_power = Untold("The move that brakes hardest is not in it. Record a whole cycle.")
    mean = _time_mean(observed, sharp)
    if isinstance(mean, Estimate):
        share = doubt / peak + by_corners if peak > doubt else 1.0
        unseen = 0.0 if peak > doubt else doubt * stop_time / observed.expected.cycle_time
        mean = Estimate(mean.value, math.hypot(mean.uncertainty, share * mean.value) + unseen)
    return peak_power, mean


def _heaviest(group: Indices, peaks: Series) -> Indices:
    """Where the payload varies, the usual peak is not the highest."""
    return group[peaks[group] >= 0.85 * np.quantile(peaks[group], 0.95, method="higher")]


def _torque_reach(torque: Signal, machine: FittedMachine, most: float) -> float:
    """Averaging wears the corners down, so it goes only as far as the noise needs."""
    samples = (torque.noise / (0.02 * abs(machine.braking_torque.value) + 1e-9)) ** 2
    return min(most, max(samples, 0.2) * torque.period / 2)


def _measured_braking(torque: Series, way: Series, modelled: Series) -> Series:
    """A torque's own sign is sharper than the model's, whichever way it is counted."""
    if torque.min() < 0 < torque.max():
        for signed in (way * torque, torque):
            agreement = float(signed @ modelled)
            if abs(agreement) > 0.9 * float(np.abs(signed) @ np.abs(modelled)):
                return math.copysign(1, agreement) * signed
    return np.asarray(np.sign(modelled) * np.abs(torque))


def _braking_power(observed: Observed, machine: FittedMachine, reach: float) -> Signal:
    speed, torque, moves = observed.channels.speed, observed.channels.torque, observed.moves
    move = np.maximum(np.searchsorted(moves.begin, speed.time, "right") - 1, 0)
    # The foot of a ramp is too slow to count as moving, and carries next to no power.
    moving = np.flatnonzero((speed.time >= moves.begin[0]) & (speed.time <= moves.end[move]))
    power = np.zeros(len(speed.time))
    for samples in np.array_split(moving, 1 + len(moving) // 100_000):
        time, size, of = speed.time[samples], np.abs(speed.value[samples]), move[samples]
        rate = moves.sign[of] * speed.slope(time - reach, time + reach)
        rate[np.abs(rate) < 3 * speed.noise * math.sqrt(2 * speed.period / reach) / reach] = 0
        way, phase = observed.match.direction[of], RUN - np.sign(rate).astype(np.intp)
        designed = observed.expected.shaft_for_each(observed.match.designed[of], phase)
        shaft = machine.change.applied(designed, machine.heaviest, size)
        braking = -way * shaft.motor_torque(way * size, way * rate, way)
        if torque:
            calm = _torque_reach(torque, machine, reach)
            braking = _measured_braking(torque.mean(time - calm, time + calm), way, braking)
        power[samples] = np.maximum(braking, 0) * size
    return Signal(speed.time, power)


def _time_mean(observed: Observed, signal: Signal) -> Measured:
    """Over whole cycles, or over all of an irregular duty."""
    span = signal.time[-1] - signal.time[0]
    if observed.cycles:
        begin, end = observed.cycles.begin, observed.cycles.end
        count, cut = observed.cycles.count, 0.0
    elif observed.expected.endless:
        begin, end, count, cut = signal.time[:1], signal.time[-1:], 1, 0.0
    else:
        designed, whole = observed.expected.cycle_time, np.isfinite(observed.moves.arrives).sum()
        if span < 0.9 * designed and whole <= max(2, len(observed.expected.speed)):
            return Untold(NO_WHOLE_CYCLE)
        begin, end, count = signal.time[:1], signal.time[-1:], 1
        cut = 0.0 if whole > 2 * len(observed.expected.speed) else min(0.5, 0.5 * designed / span)
    lengths, missing = end - begin, signal.missing(begin, end)
    share = missing / lengths
    keep = share <= share.min() + 0.002
    if observed.cycles and share.min() > _MOST_MISSING:
        return Untold("Every cycle has long gaps. Record again, on a quieter line.")
    means = signal.mean(begin[keep], end[keep])
    mean = float(np.average(means, weights=lengths[keep]))
    if not observed.cycles:
        mean = _mean_without_gaps(signal)
    by_gaps = float(share[keep].mean()) * float(np.std(signal.value))
    by_samples = _edge_doubt(signal) / math.sqrt(max(keep.mean() * count * lengths.mean(), 1e-9))
    scatter = 2 * float(np.std(means)) / math.sqrt(count)
    return Estimate(mean, math.hypot(by_samples, scatter) + by_gaps + cut * mean)


def _mean_without_gaps(signal: Signal) -> float:
    steps = np.diff(signal.time)
    weights: Series = steps - signal.missing(signal.time[:-1], signal.time[1:])
    return float(np.average((signal.value[1:] + signal.value[:-1]) / 2, weights=weights + 1e-12))


def _edge_doubt(signal: Signal) -> float:
    """A step may lie anywhere between two samples. This is its effect on a mean over 1 s."""
    return math.sqrt(float(np.mean(np.diff(signal.value) ** 2)) * signal.period)
