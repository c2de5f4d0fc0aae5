"""A recording's channels as the machine made them: unsmoothed, and without clipped values."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.defects import (
    clipped_at,
    jumps,
    resolution,
    speed_is_clipped,
    wild_samples,
)
from commission.analysis.estimate import rounded
from commission.analysis.recording import Recording, Series, Smoothing
from commission.analysis.renewal import as_renewed
from commission.analysis.signal import Signal, signal_of

_SAMPLES_LOOKED_AT = 200_000


@dataclass(frozen=True)
class Channels:
    speed: Signal
    current: Signal | None
    torque: Signal | None
    speed_clipped: bool
    current_clipped: bool
    too_slow: bool
    """Ramps fall between the samples."""
    current_step: float
    """A, the reading's resolution, as far as noise does not average it out. So is the next."""
    effort_step: float
    blur: float
    """s on either side of a step in current or torque that show neither level."""
    hidden_lag: float
    """s by which the speed may be smoothed, since the current is and nothing declares it."""
    age: float
    """s by which a reading may be older than its time, where readings repeat."""
    notes: tuple[str, ...]

    @property
    def effort(self) -> Signal | None:
        """The channel that tells most about the load."""
        return self.torque or self.current


def channels_of(recording: Recording) -> Channels | None:
    """None without a speed."""
    time, (recording, age, notes) = recording.time, as_renewed(recording)
    speeds = _tamed("speed", recording.speed, notes)
    speed = signal_of(time, speeds)
    if speed is None:
        return None
    currents = _tamed("current", np.abs(recording.current), notes)
    smoothing = _smoothing(recording.smoothing, signal_of(time, currents), notes)
    if current_top := clipped_at(currents):
        currents = np.where(currents >= current_top, np.nan, currents)
    current, torque = signal_of(time, currents), _torque(recording, notes)
    if current and not current.value.any():
        notes.append("The current is zero in every row, so it was left out.")
        current = None
    period = (torque or current or speed).period
    lag = max(smoothing.torque, smoothing.speed) if torque else smoothing.current
    return Channels(
        speed.unsmoothed(smoothing.speed),
        current and current.unsmoothed(smoothing.current),
        torque and torque.unsmoothed(smoothing.torque),
        speed_clipped=speed_is_clipped(speeds),
        current_clipped=current_top is not None,
        too_slow=jumps(speed.value, np.diff(speed.time) < 1.5 * speed.period),
        current_step=resolution(current),
        effort_step=resolution(torque or current),
        blur=period + (max(period, lag / 4) if lag else 0.0) + age / 2,
        hidden_lag=0.0 if recording.smoothing.current or smoothing.speed else smoothing.current,
        age=age,
        notes=tuple(notes),
    )


def _tamed(name: str, values: Series, notes: list[str]) -> Series:
    wild = wild_samples(values, may_peak=name != "speed")
    if len(wild):
        notes.append(f"Left out {len(wild)} wild sample(s) of the {name}.")
        values = values.copy()
        values[wild] = np.nan
    return values


def _torque(recording: Recording, notes: list[str]) -> Signal | None:
    if recording.torque is None or not np.any(np.abs(recording.torque) > 0):
        return None
    torques = _tamed("torque", recording.torque, notes)
    if top := clipped_at(np.abs(torques)):
        notes.append(f"The torque is clipped at {rounded(top)} Nm, so it was left out.")
        return None
    return signal_of(recording.time, torques)


def _smoothing(declared: Smoothing, current: Signal | None, notes: list[str]) -> Smoothing:
    """The current stops at once when the pulses do, so its fall shows the filter in use."""
    if current is None:
        return declared
    time, value = current.time[:_SAMPLES_LOOKED_AT], current.value[:_SAMPLES_LOOKED_AT]
    before, after, steps = value[:-1], value[1:], np.diff(time)
    clear = before > max(0.1 * float(value.max()), 20 * current.noise)
    if declared.current:
        # No filtered current can fall faster than this. Late time stamps get ample room.
        too_fast = clear & (after < before * (0.5 * np.exp(-3 * steps / declared.current) - 0.1))
        if too_fast.any():
            notes.append(
                "The current falls faster than the drive's smoothing allows, so the recording "
                "was taken as unsmoothed."
            )
            return Smoothing()
        return declared
    lag = _decay_time(time, value)
    if lag is None or lag < 0.75 * current.period:
        return declared
    notes.append(f"The current is smoothed by about {rounded(lag, 2)} s, which was allowed for.")
    return Smoothing(declared.speed, lag, declared.torque)


def _decay_time(time: Series, current: Series) -> float | None:
    """The time constant of the falls to zero, if they are clean exponentials."""
    top = float(current.max())
    steps = np.diff(time)
    unbroken = steps < 2.5 * np.median(steps)
    passes = []
    for share in (0.2, 0.1, 0.05, 0.025):
        level = share * top
        at = np.flatnonzero((current[:-1] >= level) & (current[1:] < level) & unbroken)
        fall = current[at] / np.maximum(current[at + 1], 1e-3 * top)
        part = np.log(current[at] / level) / np.log(fall)
        passes.append(time[at] + part * steps[at])
    if not all(map(len, passes)):
        return None
    chain = [passes[0]]
    for lower in passes[1:]:
        chain.append(lower[np.minimum(np.searchsorted(lower, chain[-1]), len(lower) - 1)])
    halvings = np.diff(chain, axis=0)
    usual = halvings.mean(axis=0)
    # Noise bends the last halving most. A straight fall halves twice as fast each time.
    clean = (usual > 0) & (np.ptp(halvings, axis=0) < 0.5 * usual)
    return float(np.median(usual[clean]) / np.log(2)) if clean.mean() >= 0.5 else None
