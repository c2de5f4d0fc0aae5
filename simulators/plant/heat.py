"""How warm the parts run. The constants are plausible, not those of any product."""

import math
from collections import deque

from simulators.plant.motor import Motors
from simulators.plant.train import PowerUnit, Resistor
from simulators.units import lag

_WINDING_RISE = 80.0
_HEAT_SINK_RISE = 45.0
_HEAT_SINK_TIME = 90.0
_COOLING_AT_REST = 0.4
_RECOVERY_TIME = 240.0
_RESISTOR_PULSE = 12.0
"""s for which a cold resistor takes its peak power."""


class MeanCurrent:
    """The mean of the load over a sliding window, kept second by second."""

    def __init__(self, window: int, allowed: float) -> None:
        self.rule = window, allowed
        self.used = 0.0
        self._seconds = deque([0.0] * window, maxlen=window)
        self._time = self._charge = 0.0

    def step(self, seconds: float, load: float) -> None:
        self._time += seconds
        self._charge += load * seconds
        if self._time >= 1:
            mean = self._charge / self._time
            self._seconds.append(mean)
            self._time, self._charge = self._time - 1, self._charge - mean
            self.used = sum(self._seconds) / math.prod(self.rule)


class Heat:
    """Each of `motor`, `converter` and `resistor` is 0 when cold and 1 at its limit.

    The motor's and the resistor's limit is their steady rise at rated load. The converter's is
    the overload that it may carry, used up, or where its family has one, the highest mean current.
    """

    def __init__(self, motors: Motors, unit: PowerUnit, resistor: Resistor | None) -> None:
        self.ambient = 20.0
        self.motor = self.resistor = 0.0
        self.motor_time_constant = 900 * (motors.nameplate.rated_power / 1000) ** 0.25
        self._motors, self._resistor = motors, resistor
        self.fit(unit)
        self._resistor_time = _RESISTOR_PULSE
        if resistor is not None and resistor.peak_power > resistor.continuous_power:
            self._resistor_time /= -math.log1p(-resistor.continuous_power / resistor.peak_power)

    def fit(self, unit: PowerUnit) -> None:
        self._unit = unit
        self.overload = self._heat_sink = 0.0
        self.mean_current: MeanCurrent | None = None
        self._most_overload = (1.5**2 - 1) * unit.overload_seconds

    @property
    def converter(self) -> float:
        return max(self.overload, self.mean_current.used if self.mean_current else 0.0)

    @property
    def winding_temperature(self) -> float:
        return self.ambient + _WINDING_RISE * self.motor

    @property
    def heat_sink_temperature(self) -> float:
        return self.ambient + _HEAT_SINK_RISE * self._heat_sink

    def step(self, seconds: float, speed: float, resistor_power: float) -> None:
        motors, cooling = self._motors, 1.0
        if not motors.nameplate.forced_cooling and not motors.nameplate.synchronous:
            fan = min(abs(speed) / motors.rated_speed, 1.0) ** 0.7
            cooling = _COOLING_AT_REST + (1 - _COOLING_AT_REST) * fan
        self.motor += (motors.relative_losses / cooling - self.motor) * lag(
            seconds * cooling, self.motor_time_constant
        )

        load = (motors.current / self._unit.current) ** 2
        recovery = 1 / _RECOVERY_TIME if load <= 1 else 0.0
        self.overload = max(
            0.0, self.overload + seconds * ((load - 1) / self._most_overload - recovery)
        )
        if self.mean_current is not None:
            self.mean_current.step(seconds, motors.current / self._unit.current)
        self._heat_sink += (load - self._heat_sink) * lag(seconds, _HEAT_SINK_TIME)

        if self._resistor is not None:
            load = resistor_power / self._resistor.continuous_power
            self.resistor += (load - self.resistor) * lag(seconds, self._resistor_time)
