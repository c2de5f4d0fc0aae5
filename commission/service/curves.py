"""A recording as a page draws it."""

import math

import numpy as np

from commission.analysis.recording import Recording, Series
from commission.axis.units import RPM
from commission.service.views import View

MOST_POINTS = 20_000


class Curves(View):
    """Null where a value was not measured."""

    time_s: list[float]
    speed_rpm: list[float | None]
    current_a: list[float | None]
    torque_nm: list[float | None] | None


def curves_of(recording: Recording) -> Curves:
    kept = _telling_rows(recording) if len(recording.time) > MOST_POINTS else slice(None)
    return Curves(
        time_s=np.round(recording.time[kept], 4).tolist(),
        speed_rpm=with_gaps(recording.speed[kept] / RPM),
        current_a=with_gaps(recording.current[kept]),
        torque_nm=None if recording.torque is None else with_gaps(recording.torque[kept]),
    )


def _telling_rows(recording: Recording) -> np.ndarray:
    """The extremes of each stretch, so that peaks survive. A gap counts as an extreme."""
    count = len(recording.time)
    width = math.ceil(4 * count / MOST_POINTS)
    rows = []
    for values in (recording.speed, recording.current):
        stretches = np.pad(values, (0, -count % width), "edge").reshape(-1, width)
        firsts = np.arange(len(stretches)) * width
        rows += [firsts + stretches.argmin(axis=1), firsts + stretches.argmax(axis=1)]
    return np.unique(np.concatenate(rows))


def with_gaps(values: Series) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in np.round(values, 3).tolist()]
