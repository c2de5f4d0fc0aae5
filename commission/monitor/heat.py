"""One axis's heat while it is watched, and when it is cause for alarm."""

import math
from collections.abc import Mapping

import numpy as np

from commission.analysis.recording import Series
from commission.monitor.alarms import Cause
from commission.sizing.design import Design
from commission.thermal.forecast import LIMIT, Forecast
from commission.thermal.gaps import SHORTEST_GAP
from commission.thermal.gearbox import gear_duty
from commission.thermal.model import PARTS, Model, Part, Samples
from commission.thermal.tracker import Tracker

WARNS_WITHIN = 3600.0
"""s before the limit is forecast to be reached."""
_BAND, _FORECAST_BAND = 0.05, 1.5
"""An active alarm holds until it is so far below its threshold, and so many times as far off."""
_ABOVE_DESIGNED, _HIGHEST_THRESHOLD = 0.05, 0.98
_SECONDS_AHEAD = 3
_NOTICEABLE = 0.01
_GEAR_RAISES, _GEAR_CLEARS = 1.25, 1.15
_PLAUSIBLE_CELSIUS = (1.0, 250.0)
"""A drive without a sensor shows 0 or the end of its scale."""


class HeatWatch:
    def __init__(self, design: Design, rate: float) -> None:
        self.model = Model(design)
        self.tracker = Tracker(self.model, period=max(SHORTEST_GAP, 1 / rate))
        self.designed_gearbox = gear_duty(self.model, self.model.designed_samples())
        self.utilisation = dict.fromkeys(PARTS, 0.0)
        self.told: dict[Part, float] = {}
        """The drive's own figures."""
        self.temperatures: dict[Part, float] = {}
        """°C, as the drive tells them."""
        self._assumed = self._highest = self._before = self.utilisation
        self.taken, self._seconds = -math.inf, math.inf
        """When it last took samples."""
        self._thresholds = {part: self._threshold(part) for part in self.model.parts}

    def take(self, samples: Samples, now: float) -> list[float] | None:
        """Each part's highest utilisation in these samples. None if none of them was measured."""
        peak = self.tracker.feed(samples)
        highest = None if peak is None else peak.tolist()
        self._before, self._seconds, self.taken = self.utilisation, now - self.taken, now
        self._look(now)
        self._highest = dict(zip(PARTS, highest, strict=True)) if highest else self.utilisation
        return highest

    def hear(self, values: Mapping[str, float], now: float) -> None:
        """Takes the drive's own figures. One of 0 is most often a model that is switched off."""
        told = {
            part: value / 100
            for part in ("motor", "converter")
            if part in self.model.parts and (value := values.get(f"{part}_utilisation_pct", 0)) > 0
        }
        coldest, hottest = _PLAUSIBLE_CELSIUS
        self.temperatures = {
            part: celsius
            for part in PARTS
            if coldest <= (celsius := values.get(f"{part}_temperature_c", math.nan)) < hottest
        }
        if "motor" in self.temperatures:
            measured = self.model.motor.utilisation(self.temperatures["motor"])
            told["motor"] = max(told.get("motor", 0.0), measured)
        self.told = {part: told[part] for part in PARTS if part in told}
        for part, utilisation in self.told.items():
            self.tracker.correct(part, utilisation)
        self._look(now)

    def patience(self) -> float:
        """For how many seconds no part can reach its threshold, even under its heaviest load."""
        return min(
            (self._thresholds[part][0] - self.utilisation[part]) * seconds
            for part, seconds in self.model.quickest.items()
        )

    def estimated(self, part: Part) -> bool:
        return self._assumed[part] > _NOTICEABLE

    def forecast(self, part: Part) -> Forecast | None:
        outlook = self.tracker.outlook
        return outlook.forecasts[part] if outlook and outlook.confirmed else None

    def time_to_limit(self, part: Part, now: float) -> float | None:
        if self.utilisation[part] > LIMIT:
            return 0.0
        outlook, forecast = self.tracker.outlook, self.forecast(part)
        if outlook is None or forecast is None or forecast.time_to_limit is None:
            return None
        return max(0.0, forecast.time_to_limit - (now - outlook.time))

    def tightest(self, now: float) -> Part:
        """The part that reaches its limit first, and else the warmest."""

        def urgency(part: Part) -> tuple[float, float]:
            left = self.time_to_limit(part, now)
            return math.inf if left is None else left, -self.utilisation[part]

        return min(self.model.parts, key=urgency)

    def cause(self, part: Part, now: float, active: bool) -> Cause | None:
        highest, (threshold, designed) = self._highest[part], self._thresholds[part]
        if highest > LIMIT:
            return Cause("critical", self._said(part, "is beyond its thermal limit"))
        left, forecast = self.time_to_limit(part, now), self.forecast(part)
        if left is not None and left < WARNS_WITHIN * (_FORECAST_BAND if active else 1):
            settles = forecast and forecast.settles
            end = f": this duty would take it to {100 * settles:.0f} %" if settles else ""
            return Cause("warning", self._said(part, f"is heading for its thermal limit{end}"))
        # A resistor or a converter can be at its limit before a whole cycle has been seen.
        rising = (self.utilisation[part] - self._before[part]) / max(self._seconds, 1.0)
        soon = highest + _SECONDS_AHEAD * rising
        if highest > threshold - active * _BAND or (highest > designed and soon > LIMIT):
            return Cause("warning", self._said(part, f"is at {100 * highest:.0f} % of its limit"))
        return None

    def gearbox_cause(self, active: bool) -> Cause | None:
        outlook, designed = self.tracker.outlook, self.designed_gearbox
        if outlook is None or outlook.gearbox is None:
            return None
        ratios = {
            "mean speed": outlook.gearbox.mean_speed / designed.mean_speed,
            "torque": outlook.gearbox.torque / (designed.torque or math.inf),
        }
        for name, ratio in ratios.items():
            if ratio > (_GEAR_CLEARS if active else _GEAR_RAISES):
                text = f"The gearbox runs at {100 * ratio:.0f} % of its designed {name}."
                return Cause("warning", f"{text} Check its temperature and its rating.")
        return None

    def resume(self, memory: Series | None, taken: float, now: float) -> None:
        """From an earlier `tracker.memory()`, if there is one that can be used."""
        fits = memory is not None and memory.size == self.tracker.memory().size
        if memory is not None and fits and np.isfinite(memory).all():
            self.tracker.resume(memory, taken)
        else:
            self.tracker.start_warm(now)
        self._look(now)

    def _look(self, now: float) -> None:
        utilisation, assumed = self.tracker.utilisation(now)
        self.utilisation = dict(zip(PARTS, utilisation.tolist(), strict=True))
        self._assumed = dict(zip(PARTS, assumed.tolist(), strict=True))

    def _threshold(self, part: Part) -> tuple[float, float]:
        """A part that was designed to run near its limit is no news until it runs hotter."""
        designed = (self.tracker.designed[part].settles or 1.0) + _ABOVE_DESIGNED
        thermal = self.model.design.axis.thermal
        if "warn_at" in thermal.model_fields_set:
            return thermal.warn_at, designed
        return max(thermal.warn_at, min(designed, _HIGHEST_THRESHOLD)), designed

    def _said(self, part: Part, state: str) -> str:
        doubt = " This errs on the hot side, since part of it was not measured."
        advice = "Lengthen the pauses or lighten the load."
        return f"The {part} {state}. {advice}{doubt if self.estimated(part) else ''}"
