"""A column's name is no proof: a torque is believed only as far as the current bears it out."""

from dataclasses import replace

import numpy as np

from commission.analysis.channels import Channels
from commission.analysis.estimate import rounded
from commission.analysis.expected import Expected
from commission.analysis.signal import Signal

_SAMPLES = 20_000
_DISAGREE = 1.3


def with_vetted_torque(channels: Channels, expected: Expected) -> Channels:
    current, torque = channels.current, channels.torque
    if current is None or torque is None or not expected.rated_current:
        return channels
    time = torque.time[:: 1 + len(torque.time) // _SAMPLES]
    begin, end = time - channels.blur, time + channels.blur
    speed, amperes = np.abs(channels.speed.at(time)), current.mean(begin, end)
    size = np.abs(torque.mean(begin, end))
    moving = (speed > 0.2 * speed.max()) & (current.missing(begin, end) == 0)
    # Near the no-load current, the current says little about the torque.
    active = np.sqrt(np.maximum(amperes**2 - expected.no_load_current**2, 0))
    loaded = moving & (active > max(expected.no_load_current, 0.3 * active.max()))
    if np.count_nonzero(loaded) < 5:
        return channels
    full = np.sqrt(expected.rated_current**2 - expected.no_load_current**2)
    weakened = np.maximum(1, speed / expected.motor.base_speed)
    by_current = active / full * expected.rated_torque / weakened
    varies = np.std(active[moving]) > 0.2 * active[loaded].mean() and np.ptp(size[moving]) > 0
    if varies and np.corrcoef(by_current[moving], size[moving])[0, 1] < 0.3:
        note = "The torque column does not rise and fall with the current, so it was left out."
        return replace(channels, torque=None, notes=(*channels.notes, note))
    ratio, count = float(np.median(size[loaded] / by_current[loaded])), expected.motor.count
    if 1 / _DISAGREE < ratio < _DISAGREE:
        return channels
    if 1 / _DISAGREE < ratio * count < _DISAGREE:
        note = f"The torque column is that of one motor, so it was taken {count} times."
        all_motors = Signal(torque.time, count * torque.value)
        return replace(channels, torque=all_motors, notes=(*channels.notes, note))
    note = (
        f"The torque is {rounded(ratio, 2)} times what the current suggests. Check both columns' "
        "units and the motor's nameplate, since the machine was fitted to the torque."
    )
    return replace(channels, notes=(*channels.notes, note))
