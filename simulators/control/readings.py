"""What the converter shows of its plant: smoothed, and a little noisy."""

import random
from typing import NamedTuple

from simulators.control.inverter import Inverter
from simulators.plant.dc_link import MAINS_VOLTAGE
from simulators.units import RPM, lag

_SPEED_NOISE = 0.2
"""Speed is measured this much more finely than current and torque."""


class Channels(NamedTuple):
    """One figure for each of the main readings."""

    speed: float
    current: float
    torque: float


class Readings:
    """`noise` is the standard deviation of current and torque, as a share of their ratings."""

    def __init__(self, inverter: Inverter, smoothing: Channels) -> None:
        self.smoothing = smoothing
        self.noise = 0.0
        self.random = random.Random(0)
        self.power_kw = 0.0
        self.energy_kwh = 0.0
        self._inverter = inverter
        self._speed = self._current = self._torque = 0.0

    def step(self, seconds: float, speed: float) -> None:
        """`speed` is the mean over the step."""
        inverter, smoothing = self._inverter, self.smoothing
        self._speed += (speed - self._speed) * lag(seconds, smoothing.speed)
        self._current += (inverter.motors.current - self._current) * lag(seconds, smoothing.current)
        share = lag(seconds, smoothing.torque)
        self._torque += (inverter.motors.torque - self._torque) * share
        self.power_kw += (inverter.power / 1000 - self.power_kw) * share
        self.energy_kwh += max(inverter.power, 0.0) * seconds / 3.6e6

    def speed_rpm(self) -> float:
        return self._noisy(self._speed, _SPEED_NOISE * self._inverter.motors.rated_speed) / RPM

    def current_a(self) -> float:
        return abs(self._noisy(self._current, self._inverter.motors.rated_current))

    def torque_nm(self) -> float:
        return self._noisy(self._torque, self._inverter.motors.rated_torque)

    def active_current_a(self) -> float:
        motors = self._inverter.motors
        return self.torque_nm() / (motors.torque_per_ampere * (motors.flux or 1.0))

    def frequency_hz(self) -> float:
        motors = self._inverter.motors
        if not self._inverter.pulses:
            return 0.0
        field = self._speed + motors.rated_slip * self._torque / motors.rated_torque
        return field / RPM * motors.nameplate.frequency / motors.nameplate.field_speed_rpm

    def voltage_v(self) -> float:
        frequency = abs(self.frequency_hz()) / self._inverter.motors.nameplate.frequency
        return MAINS_VOLTAGE * min(frequency, 1.0)

    def _noisy(self, value: float, rating: float) -> float:
        if self.noise and self._inverter.pulses:
            return self.random.gauss(value, self.noise * rating)
        return value
