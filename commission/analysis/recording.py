"""What was measured."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from commission.axis.units import RPM

Series = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Smoothing:
    """Time constants, in s, of the first-order filters that a drive puts on its readings."""

    speed: float = 0.0
    current: float = 0.0
    torque: float = 0.0


UNSMOOTHED = Smoothing()


@dataclass(frozen=True)
class Recording:
    """Samples in rising time. A value that was not measured is NaN."""

    time: Series
    """s, from any origin."""
    speed: Series
    """rad/s at the motor shaft, signed or not."""
    current: Series
    """A rms, all motors together."""
    torque: Series | None = None
    """Nm at the motor shaft, all motors together."""
    smoothing: Smoothing = UNSMOOTHED
    current_limit: float | None = None
    """A rms, where the drive told its present limit."""
    ramp_step: float = 0.0
    """s, one step of the drive's ramp parameter at the designed speed."""
    speed_error: float = 0.0
    """Share by which the speed may be off, as it is by the slip when taken from a frequency."""
    winding_temperature: Series | None = None
    """°C"""
    ambient_temperature: Series | None = None
    """°C of the air or the coolant."""
    torque_limits: tuple[float, ...] = ()
    """Nm without their signs, where the drive told them."""


def from_drive(
    time: Series, rpm: Series, current: Series, torque: Series, smoothing: Smoothing = UNSMOOTHED
) -> Recording:
    """From a drive's signals. A torque that never came is left out."""
    known = torque if np.isfinite(torque).any() else None
    return Recording(time, rpm * RPM, current, known, smoothing)
