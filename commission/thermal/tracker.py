"""Follows one axis's heat through its samples, across gaps and restarts."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Series
from commission.thermal.duty import last_seconds, present_duty
from commission.thermal.forecast import Forecast, forecasts
from commission.thermal.gaps import SHORTEST_GAP, Envelope, envelope_of, gaps_in
from commission.thermal.gearbox import GearDuty, gear_duty
from commission.thermal.model import MOST_STEPS, PARTS, Model, Part, Samples
from commission.thermal.network import (
    BODY,
    MOST_OVERLOAD,
    OVERLOAD,
    STORES,
    WINDING,
    Load,
    Response,
)

_CHUNK = 50_000
_WARM_START_AT_MOST = 0.8
_LONGEST_GAP = 1e9
_GAP_WITHIN_A_DUTY = 0.1
"""The share of the designed cycle that may be missing from a duty in one piece."""


@dataclass(frozen=True)
class Outlook:
    """The present duty and where it leads, as seen at `time`."""

    time: float
    duty: Load
    cycles: float
    confirmed: bool
    forecasts: dict[Part, Forecast]
    gearbox: GearDuty | None


class Tracker:
    def __init__(self, model: Model, period: float | None = None) -> None:
        """It starts cold. `period` is the longest step between samples that is usual."""
        self.model = model
        self.time = -math.inf
        self.state: Series = np.zeros(STORES)
        self.doubt: Series = np.zeros(STORES)
        """How much of each store stems from assumptions about times that were not measured."""
        self.peak: Series = model.utilisation(self.state)
        self.gap_count, self.gap_seconds = 0, 0.0
        self.outlook: Outlook | None = None
        designed = Response(model.designed)
        self.designed = dict(zip(PARTS, forecasts(model, self.state, designed), strict=True))
        """The designed cycle, from cold."""
        self._period = period
        self._designed_envelope = self._envelope = envelope_of(designed)
        self._tail: Samples = np.empty((4, 0))
        self._failed_at = -math.inf
        self._whole_since = -math.inf

    def start_warm(self, time: float) -> None:
        """For an axis whose past is not known: as warm as its designed duty keeps it."""
        peak = self._designed_envelope.peak
        hottest = float(self.model.utilisation(peak).max())
        self.state = peak * min(1.0, _WARM_START_AT_MOST / max(hottest, 1e-9))
        self.doubt, self.time = self.state.copy(), time

    def memory(self) -> Series:
        """All that `resume` needs."""
        return np.array([self.state, self.doubt, *self._envelope])

    def resume(self, memory: Series, time: float) -> None:
        """`time` is when the memory was taken, and may be minus infinity."""
        self.state, self.doubt, *envelope = memory.reshape(-1, STORES).copy()
        self._envelope, self.time = Envelope(*envelope), max(time, -_LONGEST_GAP)

    def feed(self, samples: Samples) -> Series | None:
        """Takes the next samples. Gives each part's highest utilisation in them, if any counted."""
        known = np.isfinite(samples[1] + samples[2])
        failed = samples[0, :0]
        if not known.all():
            failed, samples = samples[0, ~known], samples[:, known]
        failed = np.append(self._failed_at, failed)
        self._failed_at = float(failed[-1])
        if not samples.shape[1]:
            return None
        if not self._tail.shape[1]:
            if self.time > -math.inf:
                self._bridge(samples[0, 0])
            self.time, self._tail, samples = samples[0, 0], samples[:, :1], samples[:, 1:]
        fed = self._tail.shape[1] - 1
        samples = np.concatenate([self._tail, samples], axis=1)
        peak = self._run_with_gaps(samples, fed, failed)
        kept = np.searchsorted(samples[0], self.time - self.model.torque.look_back, "right")
        self._tail = samples[:, max(kept - 1, 0) :].copy()
        self.peak = np.maximum(self.peak, peak)
        return peak

    def review(self, samples: Samples) -> None:
        """Looks for the present duty in the latest samples, which end with the last one fed."""
        usable = np.isfinite(samples[1] + samples[2]) & (samples[0] >= self._whole_since)
        samples = samples[:, usable & (samples[0] <= self.time)]
        if samples.shape[1] < 2:
            if self._duty_outlasts_gap() or not self._tail.shape[1]:
                return self._forecast_as_before()
            # A lone sample is all that is known of the load.
            samples = self._tail[:, -1:] - np.outer([1, 0, 0, 0], [1, 0])
        model = self.model
        stretch = present_duty(model.design, samples)
        if not stretch.confirmed and self._duty_outlasts_gap():
            return self._forecast_as_before()
        samples = last_seconds(samples, stretch.seconds)
        duty = Response(model.load(samples).coarse(MOST_STEPS))
        self._envelope = envelope_of(duty)
        self.outlook = Outlook(
            self.time,
            duty.load,
            stretch.cycles,
            stretch.confirmed,
            dict(zip(PARTS, forecasts(model, self.state, duty), strict=True)),
            gear_duty(model, samples) if model.design.parts.gearbox else None,
        )
        return None

    def utilisation(self, time: float) -> tuple[Series, Series]:
        """In the order of `PARTS`, and how much of each is assumed."""
        state, doubt = self.state, self.doubt
        if time - self.time > max(SHORTEST_GAP, 2 * (self._period or 0)):
            state, doubt = self._across(time - self.time)
        now = self.model.utilisation(state)
        return now, now - self.model.utilisation(state - doubt)

    def peak_of(self, part: Part) -> float:
        return float(self.peak[PARTS.index(part)])

    def correct(self, part: Part, utilisation: float) -> None:
        """A drive's own figure raises the model's, and lowers it only by what was assumed."""
        state, doubt = self.state.copy(), self.doubt.copy()
        stores = [BODY, WINDING] if part == "motor" else [OVERLOAD]
        if part == "motor":
            utilisation -= self.model.motor.ambient_share
        lacking = min(utilisation, MOST_OVERLOAD) - state[stores].sum()
        if lacking > 0:
            state[stores[0]] += lacking
        elif (assumed := doubt[stores].sum()) > 0:
            state[stores] -= doubt[stores] * min(1.0, -lacking / assumed)
        doubt[stores] = 0.0
        self.state, self.doubt = state, doubt
        self.peak = np.maximum(self.peak, self.model.utilisation(state))

    def _run_with_gaps(self, samples: Samples, fed: int, failed: Series) -> Series:
        time = samples[0]
        gaps = (gaps_in(time[fed:], failed, self._period) + fed).tolist()
        peak = np.zeros(len(PARTS))
        for gap, last in itertools.pairwise([-1, *gaps, len(time) - 1]):
            for first in range(max(gap + 1, fed), last, _CHUNK):
                # Earlier samples come along, because a slope needs them.
                lead = min(first - gap - 1, _CHUNK)
                chunk = samples[:, first - lead : min(first + _CHUNK, last) + 1]
                peak = np.maximum(peak, self._run(self.model.load(chunk)[lead:]))
            self.time = float(time[last])
            if last < len(time) - 1:
                if self._period is None:
                    self.review(samples[:, max(gap + 1, last - _CHUNK) : last + 1])
                self._bridge(float(time[last + 1]))
                peak = np.maximum(peak, self.model.utilisation(self.state))
        return peak if peak.any() else self.model.utilisation(self.state)

    def _run(self, load: Load) -> Series:
        response = Response(load)
        course = response.course(self.state)
        if self.doubt.any():
            sure = response.course(self.state - self.doubt)[:, -1]
            self.doubt = np.where(course[:, -1] - sure > 1e-3, course[:, -1] - sure, 0.0)
        self.state = course[:, -1].copy()
        return np.asarray(self.model.utilisation(course).max(axis=1))

    def _bridge(self, until: float) -> None:
        seconds = max(until - self.time, 0.0)
        self.state, self.doubt = self._across(seconds)
        self.gap_count, self.gap_seconds = self.gap_count + 1, self.gap_seconds + seconds
        if seconds > _GAP_WITHIN_A_DUTY * self.model.design.figures.cycle_time:
            self._whole_since = until
        self.time = until

    def _across(self, seconds: float) -> tuple[Series, Series]:
        """The hotter of the last duty and the designed one, and how far a rest lies below that."""
        last, designed = self._envelope, self._designed_envelope
        hot = np.maximum(last.after(self.state, seconds), designed.after(self.state, seconds))
        rested = (self.state - self.doubt) * np.exp(-np.abs(designed.pace) * seconds)
        return hot, hot - rested

    def _duty_outlasts_gap(self) -> bool:
        relearning = self.time - self._whole_since < 3 * self.model.design.figures.cycle_time
        return relearning and self.outlook is not None and self.outlook.confirmed

    def _forecast_as_before(self) -> None:
        """After a gap the earlier duty stands, until a new one has shown itself."""
        if (old := self.outlook) is not None:
            found = forecasts(self.model, self.state, Response(old.duty))
            parts = dict(zip(PARTS, found, strict=True))
            self.outlook = Outlook(
                self.time, old.duty, old.cycles, old.confirmed, parts, old.gearbox
            )
