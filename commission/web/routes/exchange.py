"""An axis with its runs as one file, out of this installation and into it."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Response

from commission.importers.recording import Upload
from commission.service.exchange import export_axis, import_axis
from commission.service.reading import LONGEST_LABEL
from commission.service.status import AxisStatus, status_of
from commission.web.context import TheAxis, TheService
from commission.web.downloads import download
from commission.web.routes.uploads import FILE_BODY, Body

router = APIRouter(tags=["exchange"])


@router.get("/axes/{axis_id}/export", response_class=Response)
async def export(axis: TheAxis, service: TheService) -> Response:
    """Its file, its own profile and catalogues, and its runs."""
    exported = await export_axis(service.plant.site, axis.path)
    return download(exported.content, f"{axis.id}.commission.zip")


@router.post("/uploads", status_code=201, openapi_extra=FILE_BODY)
async def upload_axis(
    body: Body,
    service: TheService,
    name: Annotated[str, Query(max_length=LONGEST_LABEL, description="Only shown.")] = "upload",
) -> AxisStatus:
    """An exported axis, or an axis file in any encoding. All of it is kept, or nothing."""

    async def imported(taken: Collection[str]) -> Path:
        return (await import_axis(service.plant.site, Upload(name, body), taken)).path

    return status_of(await service.files.adopt(imported))
