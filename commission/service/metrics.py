"""The plant as Prometheus scrapes it. What is not known has no sample."""

import math
import time
from collections.abc import Iterator

from prometheus_client import ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from commission.monitor.alarms import SERVICE
from commission.service.plant import Plant, PlantAxis

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
"""The version that every scraper reads. A later one is for those who ask for it."""
_GAUGES = {
    "link_up": ("1 while the drive answers.", ["axis"]),
    "speed_rpm": ("Motor speed.", ["axis"]),
    "current_amperes": ("Current of all motors, rms.", ["axis"]),
    "thermal_utilisation_ratio": ("1 is the part's thermal limit.", ["axis", "part"]),
    "thermal_settles_ratio": (
        "Where the present duty leads, or +Inf.",
        ["axis", "part"],
    ),
    "thermal_time_to_limit_seconds": ("+Inf if the duty never gets there.", ["axis", "part"]),
    "thermal_estimated": ("1 while the utilisation is partly assumed.", ["axis", "part"]),
    "verdict": ("1 for the verdict of the design, and as built.", ["axis", "of", "verdict"]),
    "alarm_active": ("1 for each active alarm.", ["axis", "kind", "severity"]),
    "history_up": ("1 while history is being kept.", []),
}
Reading = tuple[str, list[str], float]


class Metrics:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    def text(self) -> bytes:
        return generate_latest(self)

    def collect(self) -> Iterator[Metric]:
        plant, now = self._plant, time.monotonic()
        gauges = {
            name: GaugeMetricFamily(f"commission_{name}", text, labels=labels)
            for name, (text, labels) in _GAUGES.items()
        }
        samples = CounterMetricFamily("commission_samples", "Good samples taken.", labels=["axis"])
        for axis in plant.axes.values():
            for name, labels, value in _readings(axis, now):
                gauges[name].add_metric([axis.id, *labels], value)
            if axis.watcher:
                samples.add_metric([axis.id], axis.watcher.good_samples)
        for owner in (SERVICE, *plant.axes):
            for alarm in plant.board.active(owner):
                gauges["alarm_active"].add_metric([owner, alarm.kind, alarm.severity], 1)
        gauges["history_up"].add_metric([], not plant.rounds.historian.problem)
        yield from (*gauges.values(), samples, *ProcessCollector(registry=None).collect())


def _readings(axis: PlantAxis, now: float) -> Iterator[Reading]:
    watcher, heat = axis.watcher, axis.heat
    latest = watcher.latest if watcher and watcher.link(now) == "good" else None
    if watcher:
        yield "link_up", [], latest is not None
    for name, signal in (("speed_rpm", "speed_rpm"), ("current_amperes", "current_a")):
        if latest and signal in latest.values:
            yield name, [], latest.values[signal]
    if axis.design:
        yield "verdict", ["design", axis.design.verdict], 1
    if watcher and watcher.comparison:
        yield "verdict", ["as_built", watcher.comparison.verdict], 1
    if heat is None:
        return
    for part in heat.model.parts:
        yield "thermal_utilisation_ratio", [part], heat.utilisation[part]
        yield "thermal_estimated", [part], heat.estimated(part)
        forecast, left = heat.forecast(part), heat.time_to_limit(part, now)
        if forecast:
            settles = math.inf if forecast.settles is None else forecast.settles
            yield "thermal_settles_ratio", [part], settles
        if forecast or left is not None:
            yield "thermal_time_to_limit_seconds", [part], math.inf if left is None else left
