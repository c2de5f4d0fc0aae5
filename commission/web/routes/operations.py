"""What a supervisor and Prometheus ask."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse

from commission.service.metrics import MEDIA_TYPE, Metrics
from commission.service.views import View
from commission.web.context import TheService

router = APIRouter(tags=["operations"])


class Health(View):
    status: Literal["ok"] = "ok"


@router.get("/healthz")
async def health() -> Health:
    return Health()


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(service: TheService) -> PlainTextResponse:
    return PlainTextResponse(Metrics(service.plant).text(), media_type=MEDIA_TYPE)
