"""Thermal margins, history, wear and alarms."""

import math
import time
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from commission.service import history
from commission.service.curves import Curves
from commission.service.margins import AlarmView, ThermalView, thermal_of
from commission.service.others import OtherService
from commission.service.wear import WearView, wear_of
from commission.store.history.reading import Level
from commission.web.context import SignedIn, TheAxis, TheService
from commission.web.downloads import download, streamed

_TEN_YEARS, _YEAR_2200 = 3.2e8, 7.3e9

router = APIRouter(tags=["monitoring"])


class _Csv(Response):
    media_type = "text/csv"


async def _span(
    seconds: Annotated[float, Query(ge=1, le=_TEN_YEARS)] = 3600,
    until: Annotated[
        float | None, Query(ge=0, le=_YEAR_2200, description="Unix seconds; now by default.")
    ] = None,
) -> tuple[float, float]:
    end = time.time() if until is None else until
    return end - seconds, end


Span = Annotated[tuple[float, float], Depends(_span)]


@router.get("/axes/{axis_id}/thermal")
async def thermal(axis: TheAxis) -> ThermalView:
    return await thermal_of(axis.require_heat())


@router.get("/axes/{axis_id}/history")
async def drawn_history(
    axis: TheAxis,
    service: TheService,
    span: Span,
    points: Annotated[int, Query(ge=1, le=5000)] = 500,
) -> history.HistoryView:
    """Fewer points where only minutes or hours are kept, or the span is long."""
    name = axis.require_design().axis.name
    return await service.plant.history.read(history.history_of, name, *span, points)


@router.get("/axes/{axis_id}/history.csv", response_class=_Csv)
async def exported_history(
    axis: TheAxis, service: TheService, span: Span, every: Level | None = None
) -> Response:
    """By default as fine as it is still kept. Samples can be given to `check` and `thermal`."""
    name = axis.require_design().axis.name
    pieces = history.history_csv(service.plant.history, name, *span, every)
    return await streamed(pieces, f"{axis.id}-history.csv")


@router.get("/axes/{axis_id}/wear")
async def wear(axis: TheAxis, service: TheService) -> WearView:
    warning = axis.board.is_active(axis.id, "wear")
    return await service.plant.history.read(wear_of, axis.require_design(), warning)


@router.get("/alarms")
async def alarms(
    service: TheService,
    axis: str | None = None,
    before: Annotated[float | None, Query(ge=0, le=_YEAR_2200, description="Unix seconds.")] = None,
    limit: Annotated[int, Query(ge=1, le=5000)] = 100,
) -> list[AlarmView]:
    """Active and past, newest first."""
    found = await service.plant.board.latest(axis, math.inf if before is None else before, limit)
    return [AlarmView.of(alarm) for alarm in found]


@router.post("/alarms/{alarm_id}/acknowledge")
async def acknowledge(alarm_id: str, service: TheService, who: SignedIn) -> AlarmView:
    """Says that someone has seen it. It stays active for as long as its cause does."""
    return AlarmView.of(await service.plant.board.acknowledge(alarm_id, who.name, time.time()))


@router.get("/alarms/{alarm_id}/recording")
async def recording(alarm_id: str, service: TheService) -> Curves:
    """From 60 s before the alarm to 30 s after it, which is at time 0."""
    alarm = await service.plant.board.find(alarm_id)
    return await service.plant.history.read(history.curves_around, alarm)


@router.get("/alarms/{alarm_id}/recording.csv", response_class=_Csv)
async def exported_recording(alarm_id: str, service: TheService) -> Response:
    alarm = await service.plant.board.find(alarm_id)
    text = await service.plant.history.read(history.csv_around, alarm)
    return download(text.encode(), f"{alarm.axis}-{alarm.kind}-{alarm.id}.csv")


@router.get("/others")
async def others(service: TheService) -> list[OtherService]:
    """The axes of other services on the same broker. They can only be looked at."""
    return service.plant.others.shown()
