"""A user's recording, sent as the request's body, becomes a run."""

import asyncio
from typing import Annotated, get_args

from fastapi import APIRouter, Depends, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from commission.importers.recording import Choices, Contents, Role, Upload, list_columns
from commission.service.checking import declared_smoothing, load_recording
from commission.service.reading import LONGEST_LABEL
from commission.web.context import SignedIn, TheAxis, TheRuns
from commission.web.routes.runs import RunView, run_view

Word = Annotated[str | None, Field(max_length=200)]
FILE_BODY = {
    "requestBody": {
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    }
}

router = APIRouter(prefix="/axes/{axis_id}/uploads", tags=["runs"])


class Named(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field("upload", max_length=LONGEST_LABEL, description="It is only ever shown.")
    sheet: Word = None


class Picked(Named):
    """Needed only where the headings do not tell. A column is its heading, or its number."""

    time: Word = None
    speed: Word = None
    current: Word = None
    torque: Word = None
    time_unit: Word = None
    speed_unit: Word = None
    current_unit: Word = None
    torque_unit: Word = None
    period: float | None = Field(None, ge=1e-6, le=3600)

    def choices(self) -> Choices:
        def given(suffix: str) -> dict[Role, str]:
            named = ((role, getattr(self, role + suffix, None)) for role in get_args(Role))
            return {role: value for role, value in named if value}

        return Choices(given(""), given("_unit"), self.period, self.sheet or None)


async def _body(request: Request) -> bytes:
    return await request.body()


Body = Annotated[bytes, Depends(_body)]


@router.post("/columns", openapi_extra=FILE_BODY)
async def columns(_: TheAxis, named: Annotated[Named, Query()], body: Body) -> Contents:
    """What a user can pick from. Keeps nothing."""
    return await asyncio.to_thread(list_columns, Upload(named.name, body), named.sheet or None)


@router.post("", status_code=201, openapi_extra=FILE_BODY)
async def upload(
    axis: TheAxis, runs: TheRuns, picked: Annotated[Picked, Query()], body: Body, by: SignedIn
) -> RunView:
    smoothing = await asyncio.to_thread(declared_smoothing, runs.design, axis.path)
    imported = await asyncio.to_thread(
        load_recording, runs.design, Upload(picked.name, body), picked.choices(), smoothing
    )
    notes = (imported.taken_in_words, *imported.warnings)
    return await run_view(runs, await runs.keep(imported.recording, picked.name, by.name, notes))
