"""Torque and braking power, from whatever a drive tells of them."""

import numpy as np

from commission.analysis.recording import Series
from commission.sizing.design import Design

_LONGEST_SLOPE = 0.5


class Torque:
    """Where a drive gives no torque, its size comes from the current, its sign from the design."""

    def __init__(self, design: Design) -> None:
        motor = design.parts.motor
        assert motor.rated_current is not None
        scale = motor.count * motor.delta_factor
        self._no_load = (motor.no_load_current or 0.0) * scale
        active = np.sqrt((motor.rated_current * scale) ** 2 - self._no_load**2)
        self._per_ampere = motor.rated_torque * motor.count / active
        self._base_speed = motor.base_speed
        payloads = design.job.payloads
        self._shafts = [design.shaft_at(kg) for kg in {min(payloads), max(payloads)}]
        ramps = [t for move in design.moves for t in (move.accelerate, move.decelerate) if t]
        self.look_back = min([_LONGEST_SLOPE, *(ramp / 4 for ramp in ramps)])
        """s over which the acceleration is taken: long against noise, short against the ramps."""

    def size(self, speed: Series, current: Series, torque: Series) -> Series:
        weakened = np.maximum(1.0, np.abs(speed) / self._base_speed)
        active = np.sqrt(np.maximum(current**2 - (self._no_load / weakened) ** 2, 0.0))
        # Under V/f control a drive may show no torque at all.
        return np.where(np.abs(torque) > 0, np.abs(torque), self._per_ampere * active / weakened)

    def braking_power(self, samples: Series, *, signed: bool) -> Series:
        """W at the shafts. `signed` says that speed and torque both have their true sign."""
        time, speed, current, torque = samples
        power = -speed * torque
        told = (np.abs(torque) > 0) | (speed == 0)
        if signed and told.all():
            return np.asarray(np.fmax(power, 0.0))
        size = self.size(speed, current, torque)
        by_design = -speed * np.copysign(size, self._expected(time, speed, size))
        return np.asarray(np.fmax(np.where(told & signed, power, by_design), 0.0))

    def _expected(self, time: Series, speed: Series, size: Series) -> Series:
        """The designed torque, for the payload that fits the measured size best."""
        # Centred where later samples exist: a slope that lags would cut off each stop's start.
        until = np.minimum(time + self.look_back / 2, time[-1])
        change = np.interp(until, time, speed) - np.interp(until - self.look_back, time, speed)
        torques = [shaft.motor_torque(speed, change / self.look_back) for shaft in self._shafts]
        first, last = (np.abs(np.abs(torques[at]) - size) for at in (0, -1))
        return np.where(first < last, torques[0], torques[-1])
