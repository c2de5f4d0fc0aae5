"""What is done each second for one watched axis: its heat, its history and its alarms."""

import math
import statistics
from collections.abc import Iterator

import numpy as np

from commission.analysis.estimate import rounded
from commission.analysis.result import Comparison, Quantity
from commission.axis.units import RPM
from commission.drives.sample import Sample
from commission.errors import InputError
from commission.monitor.alarms import AlarmBoard, Cause, Delays, Moment
from commission.monitor.heat import HeatWatch
from commission.monitor.historian import Historian
from commission.service.watcher import Watcher
from commission.service.wear import FIGURES, WearView
from commission.sizing.check import Verdict
from commission.store.history.rows import COLUMNS
from commission.thermal.model import PARTS

Conditions = Iterator[tuple[str, Cause | None, Delays]]
"""By kind of alarm. What cannot be told just now is left out."""
_LONGEST_WAIT = 9.5
_TO_SI = np.array([[1.0], [RPM], [1.0], [1.0]])
_WEAR_EVERY = 3600.0
_USABLE_UNCERTAINTY = 0.3
_LINK, _AT_ONCE, _SETTINGS = Delays(5.0, 10.0), Delays(0.0, 0.0), Delays(5.0, 0.0)
_GEARBOX = Delays(600.0, 600.0)
_LEAST_HEAT_HOLD, _LONGEST_HEAT_HOLD = 60.0, 900.0


class Ward:
    def __init__(
        self, axis_id: str, watcher: Watcher, board: AlarmBoard, historian: Historian
    ) -> None:
        design = watcher.setup.design
        self.watcher, self.name = watcher, design.axis.name
        self.heat: HeatWatch | None = None
        self.problem = ""
        """Why it has no thermal model."""
        try:
            self.heat = HeatWatch(design, watcher.rate)
        except InputError as error:
            self.problem = f"{watcher.setup.path}: {error}"
        self.wear: WearView | None = None
        self.wear_is_old = True
        self.reviewed = self.due = -math.inf
        self._id, self._board, self._historian = axis_id, board, historian
        self._modelled = self._kept = self._good_samples = 0
        self._figures = np.full(COLUMNS, np.nan)
        self._heard: Sample | None = None
        self._compared: list[Comparison] = []
        self._fits: list[list[float]] = []
        self._wear_kept = -math.inf
        # Held over a cycle, so that a part which peaks once in each raises one alarm.
        hold = min(max(_LEAST_HEAT_HOLD, design.figures.cycle_time), _LONGEST_HEAT_HOLD)
        self._heat_delays = Delays(0.0, hold)

    def tick(self, now: Moment, *, thorough: bool) -> None:
        """Samples are kept each time. The models can take several seconds of them at once."""
        thorough = thorough or now.monotonic >= self.due
        if thorough:
            self._run_models(now.monotonic)
            self._take_comparison(now)
        self._keep_samples(now)
        conditions = [*self._urgent_conditions(now.monotonic)]
        conditions += self._other_conditions(now.monotonic) if thorough else ()
        for kind, cause, delays in conditions:
            self._board.report(self._id, self.name, kind, cause, delays, now)

    def review(self, now: float) -> None:
        self.reviewed = now
        if self.heat:
            self.heat.tracker.review(self.watcher.recent.rows(0).T * _TO_SI)

    def keep_heat(self, now: Moment) -> None:
        if self.heat:
            tracker = self.heat.tracker
            taken = tracker.time - now.monotonic + now.unix
            self._historian.add_heat(self.name, taken, tracker.memory())

    def _run_models(self, now: float) -> None:
        watcher, heat, self.due = self.watcher, self.heat, now + _LONGEST_WAIT
        if heat is None:
            return
        rows, self._modelled = watcher.recent.rows(self._modelled), watcher.recent.count
        highest = heat.take(rows.T * _TO_SI, now) or list(heat.utilisation.values())
        if watcher.slow is not self._heard:
            self._heard = watcher.slow
            heat.hear(watcher.slow.values if watcher.slow else {}, now)
        modelled = zip(PARTS, highest, strict=True)
        shares = [round(100 * x, 1) if p in heat.model.parts else math.nan for p, x in modelled]
        self._figures = np.array([0, 0, 0, 0, *shares, heat.temperatures.get("motor", math.nan)])
        self.due = now + min(_LONGEST_WAIT, heat.patience() - 1)

    def _keep_samples(self, now: Moment) -> None:
        watcher = self.watcher
        if self._good_samples != watcher.good_samples:
            rows = watcher.recent.rows(self._kept)
            samples = np.empty((len(rows), COLUMNS))
            samples[:], samples[:, :4] = self._figures, rows
            samples[:, 0] += now.unix - now.monotonic
            self._historian.add(self.name, samples)
        self._kept, self._good_samples = watcher.recent.count, watcher.good_samples

    def _take_comparison(self, now: Moment) -> None:
        comparison = self.watcher.comparison
        if comparison is None:
            self._compared = []
        elif not self._compared or comparison is not self._compared[-1]:
            self._compared = [*self._compared[-1:], comparison]
            self._fits.append([_usable(comparison.as_built[key]) for key in FIGURES.values()])
            if now.monotonic - self._wear_kept >= _WEAR_EVERY:
                friction, inertia = map(_median, zip(*self._fits, strict=True))
                self._historian.add_wear(self.name, now.unix, friction, inertia)
                self._fits, self._wear_kept, self.wear_is_old = [], now.monotonic, True

    def _urgent_conditions(self, now: float) -> Conditions:
        watcher = self.watcher
        if watcher.link(now) == "good":
            yield "link_lost", None, _LINK
            if watcher.slow:
                yield "drive_fault", _fault(watcher.slow), _AT_ONCE
        else:
            why = (watcher.latest and watcher.latest.problem) or "The drive does not answer."
            yield "link_lost", Cause("warning", f"The link is lost. {why}"), _LINK

    def _other_conditions(self, now: float) -> Conditions:
        watcher, heat = self.watcher, self.heat
        for part in PARTS:
            kind, cause = f"{part}_hot", None
            if heat and part in heat.model.parts:
                cause = heat.cause(part, now, self._board.is_active(self._id, kind))
            yield kind, cause, self._heat_delays
        active = self._board.is_active(self._id, "gearbox_load")
        yield "gearbox_load", heat.gearbox_cause(active) if heat else None, _GEARBOX
        if watcher.drift:
            text = watcher.drift.cause
            yield "drift", Cause("warning", text, text) if text else None, _SETTINGS
        yield from self._deviation()
        if self.wear:
            texts = [trend.text for trend in (self.wear.friction, self.wear.inertia) if trend.warns]
            yield "wear", Cause("warning", " ".join(texts)) if texts else None, _AT_ONCE

    def _deviation(self) -> Conditions:
        """Two comparisons in a row must find the same, or both find nothing."""
        found = [_differences(one) for one in self._compared]
        if found and not any(found):
            yield "deviation", None, _AT_ONCE
        elif len(found) == 2 and (lasting := [f for c, f in found[1].items() if c in found[0]]):
            yield "deviation", Cause("warning", " ".join(lasting)), _AT_ONCE


def _differences(comparison: Comparison) -> dict[str, str]:
    """Its findings. Where no cause could be named, the figures that fail."""
    if comparison.verdict is Verdict.PASS:
        return {}
    return {finding.code: finding.evidence for finding in comparison.findings} or {
        key: f"{q.title}: {rounded(q.measured)} {q.unit}, designed {rounded(q.designed)} {q.unit}."
        for key, q in comparison.figures.items()
        if q.verdict is Verdict.FAIL and q.measured is not None and q.designed is not None
    }


def _fault(sample: Sample) -> Cause | None:
    number = round(sample.values.get("fault", 0))
    text = f"The drive reports fault {number}. Its manual names the cause."
    return Cause("critical", text, number) if number else None


def _usable(fit: Quantity) -> float:
    if fit.measured is None or (fit.uncertainty or 0) > _USABLE_UNCERTAINTY * fit.measured:
        return math.nan
    return fit.measured


def _median(values: tuple[float, ...]) -> float:
    known = [value for value in values if math.isfinite(value)]
    return statistics.median(known) if known else math.nan
