"""The ramp generator."""

import math

from simulators.control.tuning import Tuning


class Ramp:
    def __init__(self) -> None:
        self.output = 0.0
        self._rate = 0.0

    def reset(self, speed: float) -> None:
        self.output, self._rate = speed, 0.0

    def step(self, seconds: float, target: float, tuning: Tuning, *, quick: bool) -> None:
        if target * self.output < 0:
            target = 0.0
        distance = target - self.output
        if not distance:
            self._rate = 0.0
            return
        if quick:
            rate = tuning.quick_stop
        else:
            slopes = tuning.accelerate if distance * self.output >= 0 else tuning.decelerate
            steepest = slopes[(self.output or target) < 0]
            rate = self._rounded(seconds, distance, steepest, *tuning.rounding)
        if rate * seconds >= abs(distance):
            self.reset(target)
        else:
            self._rate = math.copysign(rate, distance)
            self.output += self._rate * seconds

    def _rounded(
        self, seconds: float, distance: float, steepest: float, initial: float, final: float
    ) -> float:
        rate = steepest
        if initial:
            present = abs(self._rate) if self._rate * distance > 0 else 0.0
            rate = min(rate, present + steepest / initial * seconds)
        if final:
            rate = min(rate, math.sqrt(2 * steepest / final * abs(distance)))
        return rate
