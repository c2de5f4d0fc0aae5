"""A measured value with its uncertainty, or the reason why there is none."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    value: float
    uncertainty: float
    """About two standard deviations."""

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.uncertainty * abs(factor))

    def differs(self, designed: float, tolerance: float) -> int:
        """1 if surely higher than the tolerance allows, -1 if lower, else 0."""
        difference = self.value - designed
        beyond = abs(difference) > max(tolerance, self.uncertainty)
        return int(math.copysign(1, difference)) if beyond else 0


@dataclass(frozen=True)
class Untold:
    advice: str


Measured = Estimate | Untold


def rounded(value: float, digits: int = 3) -> str:
    """For sentences: a few significant digits, and never an exponent."""
    if abs(value) < 1e-9:
        return "0"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals):.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if decimals > 0 else text
