"""The live stream, as server-sent events."""

import asyncio
import math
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
from commission.service.plant import Plant, PlantAxis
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
    if axis is None:
        events = _plant_events(request, service.plant)
    else:
        events = _axis_events(service.plant, service.plant.axis(axis))
    return _EventStream(_while_admitted(request, service, events))


async def _while_admitted(
    request: Request, service: Service, events: AsyncIterator[str]
) -> AsyncIterator[str]:
    admitted = time.monotonic()
    async for event in events:
        if time.monotonic() - admitted > _CREDENTIAL_EVERY:
            admitted = time.monotonic()
            try:
                await admit(service, request)
            except (HTTPException, CommissionError):
                return
        yield event
        if service.closing.is_set() or _EVENTS not in request.headers.get("accept", ""):
            return


async def _plant_events(request: Request, plant: Plant) -> AsyncIterator[str]:
    """All streams wake on the same tick and share its event, so ten tablets cost as much as one."""
    state = request.app.state
    yield _event(plant, list(plant.axes.values()), None)
    while True:
        tick = math.floor(time.monotonic() / _PLANT_EVERY + 0.1) + 1
        await asyncio.sleep(tick * _PLANT_EVERY - time.monotonic())
        if getattr(state, "plant_tick", -1) < tick:
            state.plant_tick, state.plant_event = tick, _event(plant, [*plant.axes.values()], None)
        yield state.plant_event


async def _axis_events(plant: Plant, axis: PlantAxis) -> AsyncIterator[str]:
    sent_until = time.monotonic()
    while plant.axes.get(axis.id) is axis:
        samples = None
        if axis.watcher:
            fresh = axis.watcher.recent.since(sent_until)
            sent_until = fresh.time[-1] if len(fresh.time) else sent_until
            samples = curves_of(fresh)
        yield _event(plant, [axis], samples, with_others=False)
        await asyncio.sleep(_AXIS_EVERY)


def _event(
    plant: Plant, axes: list[PlantAxis], samples: Curves | None, *, with_others: bool = True
) -> str:
    event = Event(
        now_s=time.monotonic(),
        axes=[status_of(axis) for axis in axes],
        samples=samples,
        alarms=[AlarmView.of(alarm) for alarm in plant.board.active(SERVICE)],
        others=plant.others.shown() if with_others else [],
    )
    return f"retry: 1000\ndata: {event.model_dump_json()}\n\n"
