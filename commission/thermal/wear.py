"""Tells a trend in a fitted figure from its scatter."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Series

WARNS_AT = 0.15
LEAST_POINTS, LEAST_DAYS = 8, 2.0
_MOST_POINTS = 120
_DAY = 86_400.0
_SURE = 3.0
"""Standard deviations. High, because the same history is judged again every hour."""


@dataclass(frozen=True)
class Trend:
    time: Series
    values: Series
    """Medians, so that one odd load or cold morning does not count."""
    change: float | None
    """From the first to the last, as a share of the first. None while there are too few."""
    certain: bool

    @property
    def days(self) -> float:
        return float(np.ptp(self.time)) / _DAY if len(self.time) else 0.0


def trend_of(time: Series, values: Series) -> Trend:
    """In the order of measuring, which a stepped clock does not change."""
    known = np.isfinite(values)
    time, values = time[known], values[known]
    if len(time) > _MOST_POINTS:
        time, values = (
            np.array([np.median(group) for group in np.array_split(series, _MOST_POINTS)])
            for series in (time, values)
        )
    if len(time) < LEAST_POINTS or np.ptp(time) < LEAST_DAYS * _DAY:
        return Trend(time, values, None, False)
    # The two ends are compared, because wear is seldom straight: it may come late and fast.
    first, last = values[: max(4, len(values) // 5)], values[-max(4, len(values) // 15) :]
    was, now = float(np.median(first)), float(np.median(last))
    # From the steps between neighbours, which a trend hardly widens.
    scatter = 1.05 * float(np.median(np.abs(np.diff(values))))
    error = 1.25 * scatter * np.sqrt(1 / len(first) + 1 / len(last))
    return Trend(time, values, now / was - 1 if was > 0 else None, abs(now - was) > _SURE * error)
