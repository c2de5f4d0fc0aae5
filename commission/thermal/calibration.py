"""Fits the motor's model to a measured winding temperature."""

import itertools
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from commission.analysis.recording import Recording, Series
from commission.axis.thermal import Thermal
from commission.errors import InputError
from commission.thermal.gaps import gaps_in
from commission.thermal.motor import SPEED_SHARE, WINDING_SHARE, MotorHeat
from commission.thermal.network import lags

_LEAST_SECONDS, _LEAST_READINGS, _LEAST_SPREAD = 300.0, 20, 5.0
_MOST_STEPS = 6000
_KELVIN = 273.15
_TIMES = np.geomspace(5.0, 20_000.0, 97)
_WINDING_IS_FASTER = range(12, 45, 2)
"""By so many places in `_TIMES`: from 3 to 45 times."""
_USUAL_SHARES = np.array([1 - WINDING_SHARE - SPEED_SHARE, SPEED_SHARE, WINDING_SHARE])
_PULL = 0.003
"""K of misfit that are worth 1 K of unusual shares. It decides only what the recording cannot."""
_SUBSETS = [list(chosen) for n in (3, 2, 1) for chosen in itertools.combinations(range(3), n)]


@dataclass(frozen=True)
class Calibration:
    table: Thermal
    """For the axis file."""
    rms_error: float
    worst_error: float
    """K, over the recording that it was fitted to."""
    notes: tuple[str, ...]


class _Lagged(NamedTuple):
    copper: Series
    iron: Series
    base: Series
    """°C, if there were no losses."""
    left: Series
    """The share of the first temperature that is still felt."""
    before: float
    """`copper` at the start: a warm motor is taken to have run as it then does."""


class _Heating:
    """A recording in at most `_MOST_STEPS` steps, with the winding temperature after each."""

    def __init__(self, motor: MotorHeat, recording: Recording, ambient: float) -> None:
        assert recording.winding_temperature is not None
        known = np.isfinite(recording.speed + recording.current)
        time, speed = recording.time[known], np.abs(recording.speed[known])
        winding, around = recording.winding_temperature[known], np.full(len(time), ambient)
        if (measured := recording.ambient_temperature) is not None:
            told = np.isfinite(measured)
            around = np.interp(time, recording.time[told], measured[told]) if told.any() else around
        read = np.flatnonzero(np.isfinite(winding))
        ends = read[:: -(-len(read) // _MOST_STEPS)]
        self.time, self.first, self.winding = time[ends[1:]], winding[ends[0]], winding[ends[1:]]
        self.seconds = np.diff(time[ends])
        self._warm = self.first > around[ends[0]] + _LEAST_SPREAD
        cooling = motor.cooling(speed)
        rows = np.array([*motor.losses(speed, recording.current[known]), cooling, cooling * around])
        sums = np.cumsum((rows[:, 1:] + rows[:, :-1]) / 2 * np.diff(time), axis=1)
        means = np.diff(np.insert(sums, 0, 0.0, axis=1)[:, ends]) / self.seconds
        self._inputs, self._cooling = means[[0, 1, 3]], means[2]

    def lagged(self, time: float) -> _Lagged:
        # Shifted, because a lag takes no negative input.
        inputs = self._inputs + np.outer([0, 0, _KELVIN], self._cooling)
        left, (copper, iron, around) = lags(self.seconds, inputs / time, self._cooling / time)
        early = np.cumsum(self.seconds) - self.seconds < time
        before = self._inputs[0, early].mean() / self._cooling[early].mean() if self._warm else 0.0
        return _Lagged(copper, iron, around + left * (self.first + _KELVIN) - _KELVIN, left, before)


def _terms(body: _Lagged, winding: _Lagged) -> Series:
    """The rise from current and from speed in the body, and the winding's lead over it."""
    # A warm winding has a lead at the start too, which `base` has counted as the body's heat.
    lead = winding.copper + winding.before * (winding.left - body.left)
    return np.array([body.copper, body.iron, lead])


def winding_temperature(motor: MotorHeat, recording: Recording) -> tuple[Series, Series, Series]:
    """Times, the modelled temperature and the measured one. The model sees only the first."""
    heating = _Heating(motor, recording, motor.ambient)
    body = heating.lagged(motor.body_time)
    shares = [1 - motor.winding_share - motor.speed_share, motor.speed_share, motor.winding_share]
    rise = np.array(shares) @ _terms(body, heating.lagged(motor.winding_time))
    return heating.time, body.base + motor.rated_rise * rise, heating.winding


def calibrate(motor: MotorHeat, recording: Recording, ambient: float | None) -> Calibration:
    """`ambient` stands in where the recording has none."""
    recording, notes = _longest_stretch(recording)
    winding = _readings(recording)
    if ambient is None:
        ambient = float(winding[0])
        if recording.ambient_temperature is None:
            notes.append(f"The motor is taken to start cold, at an ambient of {ambient:.0f} °C.")
    heating = _Heating(motor, recording, ambient)
    lagged = [heating.lagged(time) for time in _TIMES]
    fits = (
        (*_fit(_terms(body, lagged[slow - by]), heating.winding - body.base), slow, by)
        for slow, body in enumerate(lagged)
        for by in _WINDING_IS_FASTER
        if by <= slow
    )
    _, rises, slow, by = min(fits, key=lambda fit: fit[0])
    if not 1 <= rises.sum() <= 1000:
        raise InputError(
            "The winding temperature does not follow the load. Check its column and the ambient."
        )
    if heating.seconds.sum() < 2 * _TIMES[slow]:
        notes.append("The recording is short against the time constant; a longer one fits better.")
    shares = np.floor(1000 * rises / rises.sum()) / 1000
    fitted = replace(
        motor,
        ambient=ambient,
        rated_rise=round(float(rises.sum()), 1),
        speed_share=float(shares[1]),
        winding_share=float(shares[2]),
        body_time=float(round(_TIMES[slow])),
        winding_time=float(round(_TIMES[slow - by])),
    )
    _, modelled, measured = winding_temperature(fitted, recording)
    table = Thermal.model_construct(
        rated_rise=fitted.rated_rise,
        winding_share=fitted.winding_share,
        speed_share=fitted.speed_share,
        motor_time_constant=fitted.body_time,
        winding_time_constant=fitted.winding_time,
    )
    error = np.abs(modelled - measured)
    return Calibration(table, float(np.sqrt(np.mean(error**2))), float(error.max()), tuple(notes))


def _fit(terms: Series, rise: Series) -> tuple[float, Series]:
    """Least squares with no negative weight. With three terms, every subset can be tried."""
    unusual = _PULL * (np.eye(3) - _USUAL_SHARES[:, None])
    normal, right = terms @ terms.T / len(rise) + unusual.T @ unusual, terms @ rise / len(rise)
    best, weights = 0.0, np.zeros(3)
    for chosen in _SUBSETS:
        found = np.linalg.lstsq(normal[np.ix_(chosen, chosen)], right[chosen])[0]
        if (found >= 0).all() and (explained := float(found @ right[chosen])) > best:
            best, weights = explained, np.zeros(3)
            weights[chosen] = found
    return float(rise @ rise) / len(rise) - best, weights


def _readings(recording: Recording) -> Series:
    winding = recording.winding_temperature
    if winding is None:
        raise InputError("It holds no winding temperature. Name one with --winding-column.")
    read = np.isfinite(winding + recording.speed + recording.current)
    if read.sum() < _LEAST_READINGS or np.ptp(recording.time[read]) < _LEAST_SECONDS:
        raise InputError(
            f"A calibration needs {_LEAST_READINGS} winding temperatures over "
            f"{_LEAST_SECONDS / 60:g} minutes without a gap. Record for longer."
        )
    if np.ptp(winding[read]) < _LEAST_SPREAD:
        raise InputError(
            f"The winding temperature changes by less than {_LEAST_SPREAD:g} K. "
            "Record while the motor warms up."
        )
    return winding[read]


def _longest_stretch(recording: Recording) -> tuple[Recording, list[str]]:
    known = np.isfinite(recording.speed + recording.current)
    time = recording.time[known]
    gaps = gaps_in(time, recording.time[~known], None)
    if not len(gaps):
        return recording, []
    firsts, lasts = time[np.append(0, gaps + 1)], time[np.append(gaps, -1)]
    longest = np.argmax(lasts - firsts)
    kept = (recording.time >= firsts[longest]) & (recording.time <= lasts[longest])
    columns: dict[str, Any] = {
        k: v[kept] for k, v in vars(recording).items() if isinstance(v, np.ndarray)
    }
    note = f"Only the longest stretch without a gap was fitted: {np.ptp(columns['time']):.0f} s."
    return replace(recording, **columns), [note]
