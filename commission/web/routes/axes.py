"""The axes, their designs and what was measured on them."""

import asyncio
import time
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import Field

from commission.analysis.live import design_overlay
from commission.service.checking import as_built_json, comparison_json
from commission.service.curves import Curves, curves_of
from commission.service.designs import design_json
from commission.service.status import AxisStatus, status_of
from commission.service.views import View
from commission.web.context import TheAxis, TheRuns, TheService, TheWatcher

router = APIRouter(prefix="/axes", tags=["axes"])


class Trace(View):
    now_s: float = Field(description="On the clock of `time_s`, which has no fixed origin.")
    measured: Curves
    designed: Curves | None = Field(description="Laid over the measured moves, once there is one.")


@router.get("")
async def axes(service: TheService) -> list[AxisStatus]:
    return [status_of(axis) for axis in service.plant.axes.values()]


@router.get("/{axis_id}")
async def axis_status(axis: TheAxis, service: TheService) -> AxisStatus:
    return status_of(axis)


@router.get("/{axis_id}/design")
async def design(axis: TheAxis) -> dict[str, Any]:
    """As `commission size --json`."""
    return design_json(axis.require_design())


@router.get("/{axis_id}/trace")
async def trace(
    watcher: TheWatcher, seconds: Annotated[float, Query(gt=0, le=86_400)] = 60
) -> Trace:
    now = time.monotonic()
    measured = watcher.recent.since(now - seconds)

    def drawn() -> Trace:
        designed = design_overlay(watcher.setup.design, measured)
        return Trace(
            now_s=now,
            measured=curves_of(measured),
            designed=curves_of(designed) if designed else None,
        )

    return await asyncio.to_thread(drawn)


@router.get("/{axis_id}/comparison")
async def comparison(watcher: TheWatcher) -> dict[str, Any] | None:
    """As `commission check --json`. Null until a cycle has run with the present settings."""
    return comparison_json(watcher.comparison) if watcher.comparison else None


@router.get("/{axis_id}/as-built")
async def as_built(axis: TheAxis, runs: TheRuns, run: int | None = None) -> dict[str, Any] | None:
    """The checks of the machine as it was measured, live or in a run. Null if that is not known."""
    found = axis.watcher.comparison if axis.watcher else None
    if run is not None:
        found = await runs.comparison(await runs.find(run))
    return await asyncio.to_thread(as_built_json, runs.design, found) if found else None
