"""Where a duty leads if it goes on."""

import math
from dataclasses import dataclass, replace

import numpy as np

from commission.analysis.recording import Series
from commission.thermal.model import PARTS, Model
from commission.thermal.network import MOST_OVERLOAD, OVERLOAD, Load, Response

LIMIT = 1.005
"""Rated load settles at 1, and the noise on a current adds a little."""
_LONGEST_FORECAST = 30 * 86_400.0
_RESTING = 0.02
_MOST_REST = 1e4


@dataclass(frozen=True)
class Forecast:
    settles: float | None
    """The peak of each cycle in the end. None if the converter's overload is never made good."""
    time_to_limit: float | None
    """s. None if it never gets there, and 0 if it is there."""


@dataclass(frozen=True)
class Pace:
    """Cycles an hour."""

    present: float
    most: float
    """With the same moves and other pauses."""
    limited_by: str
    """A part, or "pauses" if the moves could follow each other without any."""


def forecasts(model: Model, state: Series, duty: Response) -> list[Forecast]:
    """In the order of `PARTS`. The duty must end where `state` holds."""
    settled = duty.settled()
    peaks = model.utilisation(settled).max(axis=1)
    # No store ever passes the higher of its present and its settled value.
    bounds = model.utilisation(duty.course(np.maximum(state, settled[:, -1]))).max(axis=1)
    now = model.utilisation(state)
    found = []
    for part, name in enumerate(PARTS):
        endless = name == "converter" and settled[OVERLOAD].max() >= MOST_OVERLOAD
        time = None
        if now[part] > LIMIT:
            time = 0.0
        elif bounds[part] > LIMIT:
            time = _time_to_limit(model, state, duty, part)
        found.append(Forecast(None if endless else float(peaks[part]), time))
    return found


def _time_to_limit(model: Model, state: Series, duty: Response, part: int) -> float | None:
    length = duty.load.length

    def course(passes: int) -> Series:
        start = duty.after(state, passes)
        return np.asarray(model.utilisation(np.column_stack([start, duty.course(start)]))[part])

    # A heat sink under full load comes as near to 1 as a float can, and is not past it.
    def beyond(passes: int) -> bool:
        return bool(course(passes).max() > 1 + 1e-9)

    safe, over = -1, 0
    while not beyond(over):
        safe, over = over, math.ceil(1.5 * over) + 1
        if safe * length > _LONGEST_FORECAST:
            return None
    while over - safe > 1:
        middle = (safe + over) // 2
        safe, over = (safe, middle) if beyond(middle) else (middle, over)
    values, times = course(over), np.append(0.0, np.cumsum(duty.load.seconds))
    step = int(np.argmax(values > 1 + 1e-9))
    crossing = slice(max(step - 1, 0), step + 1)
    return over * length + float(np.interp(1.0, values[crossing], times[crossing]))


def pace(model: Model, duty: Load, cycles: float) -> Pace | None:
    """None for a duty without cycles or without pauses."""
    resting = duty.speed < _RESTING * model.design.figures.motor_speed
    rest = float(duty.seconds[resting].sum())
    if not cycles or not rest:
        return None
    moving = duty.length - rest

    def peaks(factor: float) -> Series:
        stretched = replace(duty, seconds=np.where(resting, factor, 1.0) * duty.seconds)
        return np.asarray(model.utilisation(Response(stretched).settled()).max(axis=1))

    def hourly(factor: float) -> float:
        return 3600 * cycles / (moving + factor * rest)

    short, long = 1 / _MOST_REST, _MOST_REST
    if peaks(short).max() <= LIMIT:
        return Pace(hourly(1), hourly(0), "pauses")
    if peaks(long).max() > LIMIT:
        return Pace(hourly(1), 0.0, PARTS[int(peaks(long).argmax())])
    while long / short > 1.002:
        middle = math.sqrt(short * long)
        short, long = (middle, long) if peaks(middle).max() > 1 + 1e-9 else (short, middle)
    return Pace(hourly(1), hourly(long), PARTS[int(peaks(short).argmax())])
