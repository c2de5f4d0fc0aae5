"""A recording's channels as the machine made them: unsmoothed, and without clipped values."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.estimate import rounded
from commission.analysis.recording import Recording, Series, Smoothing
from commission.analysis.signal import Signal, signal_of

_REGISTER_TOPS = (32767, 65535)
_SAMPLES_LOOKED_AT = 200_000


@dataclass(frozen=True)
class Channels:
    speed: Signal
    current: Signal | None
    torque: Signal | None
    speed_clipped: bool
    current_clipped: bool
    blur: float
    """s on either side of a step in current or torque that show neither level."""
    notes: tuple[str, ...]

    @property
    def effort(self) -> Signal | None:
        """The channel that tells most about the load."""
        return self.torque or self.current


def channels_of(recording: Recording) -> Channels | None:
    """None without a speed."""
    speed = signal_of(recording.time, recording.speed)
    if speed is None:
        return None
    notes = []
    currents = np.abs(recording.current)
    smoothing, note = _smoothing(recording.smoothing, signal_of(recording.time, currents))
    notes += note
    current_top = _clipped_at(currents)
    if current_top:
        currents = np.where(currents >= current_top, np.nan, currents)
    torques = recording.torque
    if torques is not None and (torque_top := _clipped_at(np.abs(torques))):
        notes.append(f"The torque is clipped at {rounded(torque_top)} Nm, so it was left out.")
        torques = None
    if torques is not None and not np.any(np.abs(torques) > 0):
        torques = None
    current, torque = signal_of(recording.time, currents), signal_of(recording.time, torques)
    effort = torque or current or speed
    lag = smoothing.torque if torque else smoothing.current
    return Channels(
        speed.unsmoothed(smoothing.speed),
        current and current.unsmoothed(smoothing.current),
        torque and torque.unsmoothed(smoothing.torque),
        speed_clipped=_clipped_at(np.abs(recording.speed)) is not None,
        current_clipped=current_top is not None,
        blur=effort.period + (max(effort.period, lag / 4) if lag else 0.0),
        notes=tuple(notes),
    )


def _clipped_at(size: Series) -> float | None:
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


def _smoothing(declared: Smoothing, current: Signal | None) -> tuple[Smoothing, list[str]]:
    """The current stops at once when the pulses do, so its fall shows the filter in use."""
    if current is None:
        return declared, []
    time, value = current.time[:_SAMPLES_LOOKED_AT], current.value[:_SAMPLES_LOOKED_AT]
    before, after, steps = value[:-1], value[1:], np.diff(time)
    clear = before > max(0.1 * float(value.max()), 20 * current.noise)
    if declared.current:
        # No filtered current can fall faster than this. Late time stamps get ample room.
        too_fast = clear & (after < 0.5 * before * np.exp(-3 * steps / declared.current))
        if too_fast.any():
            return Smoothing(), [
                "The current falls faster than the drive's smoothing allows, so the recording "
                "was taken as unsmoothed."
            ]
        return declared, []
    lag = _decay_time(time, value)
    if lag is None or lag < current.period:
        return declared, []
    note = f"The current is smoothed by about {rounded(lag, 2)} s, which was allowed for."
    return Smoothing(declared.speed, lag, declared.torque), [note]


def _decay_time(time: Series, current: Series) -> float | None:
    """The time constant of the falls to zero, if they are clean exponentials."""
    top = float(current.max())
    passes = []
    for share in (0.16, 0.08, 0.04, 0.02):
        level = share * top
        at = np.flatnonzero((current[:-1] >= level) & (current[1:] < level))
        part = (current[at] - level) / (current[at] - current[at + 1])
        passes.append(time[at] + part * (time[at + 1] - time[at]))
    if not all(map(len, passes)):
        return None
    chain = [passes[0]]
    for lower in passes[1:]:
        chain.append(lower[np.minimum(np.searchsorted(lower, chain[-1]), len(lower) - 1)])
    halvings = np.diff(chain, axis=0)
    usual = halvings.mean(axis=0)
    clean = (usual > 0) & (np.ptp(halvings, axis=0) < 0.2 * usual)
    return float(np.median(usual[clean]) / np.log(2)) if clean.mean() >= 0.5 else None
