"""What a supervisor and Prometheus ask."""

from collections.abc import Iterator
from typing import Literal

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric

from commission.service.plant import Plant
from commission.service.status import status_of
from commission.service.views import View
from commission.web.context import TheService

_SIGNALS = {"speed_rpm": "Motor speed.", "current_a": "Current of all motors, rms."}

router = APIRouter(tags=["operations"])


class Health(View):
    status: Literal["ok"] = "ok"


class _Collector:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    def collect(self) -> Iterator[Metric]:
        axes = [status_of(axis, self._plant.rate) for axis in self._plant.axes.values()]
        up = GaugeMetricFamily("commission_link_up", "1 while the drive answers.", labels=["axis"])
        for axis in axes:
            up.add_metric([axis.id], axis.link == "good")
        yield up
        for signal, text in _SIGNALS.items():
            gauge = GaugeMetricFamily(f"commission_{signal}", text, labels=["axis"])
            for axis in axes:
                if signal in axis.sample:
                    gauge.add_metric([axis.id], axis.sample[signal])
            yield gauge


@router.get("/healthz")
async def health() -> Health:
    return Health()


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(service: TheService) -> PlainTextResponse:
    text = generate_latest(_Collector(service.plant))
    return PlainTextResponse(text, media_type=CONTENT_TYPE_LATEST)
