"""The report and the tables, as files to save."""

import asyncio
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from commission.errors import Refused
from commission.report import spreadsheets, tables
from commission.report.press import printed
from commission.report.tables import Sheet
from commission.service.dossier import gather, measurement_of, read_source
from commission.service.parameters import history_of
from commission.service.plant import PlantAxis
from commission.service.site import Site
from commission.web.context import MaybeSignedIn, TheAxis, TheService
from commission.web.downloads import download

TableName = Literal["checks", "comparison", "parameters", "audit"]
RunNumber = Annotated[
    int | None, Query(description="Without it, the live comparison, else the latest run.")
]
_WRITERS = {"csv": spreadsheets.as_csv, "xlsx": spreadsheets.as_xlsx}

router = APIRouter(prefix="/axes/{axis_id}", tags=["report"])


@router.get("/report.pdf", response_class=Response)
async def report(
    axis: TheAxis, service: TheService, by: MaybeSignedIn, run: RunNumber = None
) -> Response:
    """Says what is missing if there is no recording, no write or no drive."""
    # The comparison and the sizing must be of the same file.
    await service.plant.refresh()
    measurement = await measurement_of(axis, run)
    source = await asyncio.to_thread(read_source, axis.path)
    who = by.name if by else "Someone who was not signed in"
    dossier = await gather(service.plant.site, source, measurement, who)
    dossier = replace(dossier, simulated=axis.id in (service.simulated_switches or ()))
    return download(await printed(dossier), f"{axis.id}-report.pdf")


@router.get("/tables/{name}.{kind}", response_class=Response)
async def table(
    axis: TheAxis,
    service: TheService,
    name: TableName,
    kind: Literal["csv", "xlsx"],
    run: RunNumber = None,
) -> Response:
    """The comparison is 409 while nothing has been measured."""
    sheet = await _sheet(service.plant.site, axis, name, run)
    return download(await asyncio.to_thread(_WRITERS[kind], sheet), f"{axis.id}-{name}.{kind}")


async def _sheet(site: Site, axis: PlantAxis, name: TableName, run: int | None) -> Sheet:
    design = axis.require_design()
    match name:
        case "checks":
            return tables.checks(design)
        case "comparison":
            if measurement := await measurement_of(axis, run):
                return tables.comparison(measurement.comparison)
            raise Refused("Nothing has been measured yet. Run the machine, or upload a recording.")
        case "parameters":
            source = await asyncio.to_thread(read_source, axis.path)
            return tables.parameters((await gather(site, source, None, "")).parameters)
        case "audit":
            history = await site.database.run(history_of, design.axis.name)
            return await asyncio.to_thread(tables.audit, history.writes)
