"""The converter's heat, by the overload rule of its family."""

import math

import numpy as np

from commission.analysis.recording import Series
from commission.sizing.parts import ConverterUnit

# A unit that is listed with no overload at all still takes a moment to trip.
_LEAST_OVERLOAD = 1.01
# A maximum current above this is a peak, unless the ratings say that it may last.
_USUAL_OVERLOAD, _SECONDS_OF_A_PEAK = 1.5, 10.0


class ConverterHeat:
    """Current up to the base load warms the heat sink, and any more spends the overload.

    So the base current settles at 100 %, and the family's overload cycle just reaches it.
    """

    def __init__(self, unit: ConverterUnit) -> None:
        self._base = unit.base_current * unit.derating
        self._unit = unit
        self._overload = max(unit.overload_current / unit.base_current, _LEAST_OVERLOAD)
        if unit.rating.overload_current is None and unit.overload_time > _SECONDS_OF_A_PEAK:
            self._overload = min(self._overload, _USUAL_OVERLOAD)
        self._recovery_time = max(unit.overload_cycle - unit.overload_time, unit.overload_time)
        self.heat_sink_time = unit.overload_time / -math.log1p(-(self._overload**-2))
        self.assumptions = (
            f"The converter carries {100 * self._overload:.0f} % of {self._base:.3g} A for "
            f"{unit.overload_time:g} s in {unit.overload_cycle:g} s ({unit.rules.source}).",
        )

    def loads(self, current: Series) -> tuple[Series, Series]:
        """Where the heat sink would settle, and the share of the overload spent in a second."""
        unit, relative = self._unit, current / self._base
        squared = relative * relative
        if unit.recovery < 1:
            # A rule that asks for less than the base current afterwards limits the mean current.
            spending = (relative - 1) / ((self._overload - 1) * unit.overload_time)
            recovering = np.maximum((relative - 1) / (1 - unit.recovery), -1) / self._recovery_time
            return np.minimum(squared, 1.0), np.where(relative > 1, spending, recovering)
        spending = (squared - 1) / ((self._overload**2 - 1) * unit.overload_time)
        spending[squared <= 1 + 1e-9] = -1 / self._recovery_time
        return np.minimum(squared, 1.0), spending
