"""The live stream, as server-sent events."""

import asyncio
import time
from collections.abc import AsyncIterator

from fastapi import APIRouter, Request
from fastapi.responses import StreamingResponse
from pydantic import Field
from starlette.exceptions import HTTPException

from commission.errors import CommissionError
from commission.monitor.alarms import SERVICE
from commission.service.curves import Curves, curves_of
from commission.service.margins import AlarmView
from commission.service.others import OtherService
from commission.service.status import AxisStatus, status_of
from commission.service.views import View
from commission.web.context import Service, TheService
from commission.web.gate import admit

_EVENTS = "text/event-stream"
_AXIS_EVERY, _PLANT_EVERY, _CREDENTIAL_EVERY = 0.05, 0.5, 2.0

router = APIRouter(tags=["axes"])


class Event(View):
    now_s: float
    axes: list[AxisStatus]
    samples: Curves | None = Field(description="For one axis: those since the event before.")
    alarms: list[AlarmView] = Field(description="The active ones of the service itself.")
    others: list[OtherService] = Field(description="Empty in the stream of one axis.")


class _EventStream(StreamingResponse):
    media_type = _EVENTS


@router.get("/live", response_class=_EventStream, responses={200: {"model": Event}})
async def live(request: Request, service: TheService, axis: str | None = None) -> _EventStream:
    """Every axis twice a second, or one axis twenty times. Ends after the first event unless the
    request accepts `text/event-stream`."""
    if axis is not None:
        service.plant.axis(axis)
    return _EventStream(_events(request, service, axis))


async def _events(request: Request, service: Service, axis_id: str | None) -> AsyncIterator[str]:
    plant, goes_on = service.plant, _EVENTS in request.headers.get("accept", "")
    sent_until = admitted = time.monotonic()
    while not service.closing.is_set() and (axis_id is None or axis_id in plant.axes):
        now, samples = time.monotonic(), None
        shown = list(plant.axes.values()) if axis_id is None else [plant.axes[axis_id]]
        if axis_id is not None and shown[0].watcher:
            fresh = shown[0].watcher.recent.since(sent_until)
            sent_until = fresh.time[-1] if len(fresh.time) else sent_until
            samples = curves_of(fresh)
        event = Event(
            now_s=now,
            axes=[status_of(a) for a in shown],
            samples=samples,
            alarms=[AlarmView.of(alarm) for alarm in plant.board.active(SERVICE)],
            others=plant.others.shown() if axis_id is None else [],
        )
        yield f"retry: 1000\ndata: {event.model_dump_json()}\n\n"
        if not goes_on:
            return
        await asyncio.sleep(_PLANT_EVERY if axis_id is None else _AXIS_EVERY)
        if now - admitted > _CREDENTIAL_EVERY:
            admitted = now
            try:
                await admit(service, request)
            except (HTTPException, CommissionError):
                return
