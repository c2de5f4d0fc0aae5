"""Runs: captured or uploaded recordings that are kept with an axis."""

import asyncio
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel, Field

from commission.analysis.live import design_overlay
from commission.errors import Refused
from commission.service.capture import CaptureStatus
from commission.service.checking import comparison_json
from commission.service.csv_text import recording_csv
from commission.service.curves import Curves, curves_of
from commission.service.reading import LONGEST_LABEL
from commission.service.runs import Runs
from commission.service.views import View
from commission.sizing.check import Verdict
from commission.store.runs import Run
from commission.web.context import SignedIn, TheAxis, TheRuns, TheWatcher
from commission.web.downloads import streamed

router = APIRouter(prefix="/axes/{axis_id}", tags=["runs"])


class RunView(View):
    id: int
    label: str
    who: str
    time: str
    seconds: float
    notes: tuple[str, ...]
    verdict: Verdict = Field(description="Against the design as it is now.")


class OpenRun(View):
    run: RunView
    measured: Curves
    designed: Curves | None
    comparison: dict[str, Any] = Field(description="As `commission check --json`.")


class Arming(BaseModel):
    label: str = Field("", max_length=LONGEST_LABEL)


async def _run(number: int, runs: TheRuns) -> Run:
    return await runs.find(number)


TheRun = Annotated[Run, Depends(_run)]


async def run_view(runs: Runs, run: Run) -> RunView:
    return RunView(**vars(run), verdict=(await runs.comparison(run)).verdict)


@router.get("/runs")
async def all_runs(runs: TheRuns) -> list[RunView]:
    """Newest first."""
    return [await run_view(runs, run) for run in await runs.all()]


@router.get("/runs/{number}")
async def open_run(run: TheRun, runs: TheRuns) -> OpenRun:
    recording, comparison = await runs.recording(run), await runs.comparison(run)
    view = await run_view(runs, run)

    def drawn() -> OpenRun:
        designed = design_overlay(runs.design, recording)
        return OpenRun(
            run=view,
            measured=curves_of(recording),
            designed=curves_of(designed) if designed else None,
            comparison=comparison_json(comparison),
        )

    return await asyncio.to_thread(drawn)


@router.get("/runs/{number}/recording.csv", response_class=Response)
async def run_as_csv(run: TheRun, runs: TheRuns, axis: TheAxis) -> Response:
    return await streamed(recording_csv(await runs.recording(run)), f"{axis.id}-run-{run.id}.csv")


@router.delete("/runs/{number}", status_code=204)
async def remove_run(run: TheRun, runs: TheRuns) -> None:
    await runs.remove(run)


@router.post("/capture")
async def arm(body: Arming, runs: TheRuns, watcher: TheWatcher, by: SignedIn) -> CaptureStatus:
    """Starts with the next move, and ends when a whole cycle has been seen."""
    return runs.arm(watcher, body.label, by.name).status


@router.post("/capture/finish")
async def finish_capture(runs: TheRuns) -> CaptureStatus:
    """Keeps what it has so far."""
    if runs.capture is None:
        raise Refused("No capture is armed.")
    await runs.capture.finish()
    return runs.capture.status


@router.delete("/capture", status_code=204)
async def disarm(runs: TheRuns) -> None:
    await runs.disarm("It was disarmed.")
    runs.capture = None
