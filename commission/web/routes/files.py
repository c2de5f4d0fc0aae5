"""Designing an axis on the page: previews while typing, and saving its file."""

import asyncio
from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field, JsonValue

from commission.importers.toml_edit import edited
from commission.importers.toml_file import DEEPEST_NESTING, MOST_BYTES
from commission.service import reading
from commission.service.axis_files import AxisFile
from commission.service.drafts import Draft, Preview
from commission.service.status import AxisStatus, status_of
from commission.service.views import Reading
from commission.web.context import Service, TheAxis, TheService

FileText = Annotated[str, Field(max_length=MOST_BYTES)]

router = APIRouter(tags=["design"])


class Text(BaseModel):
    text: FileText


class Saving(Text):
    version: str = Field(max_length=100, description="Of the file as it was opened.")


class Drafted(Text):
    axis_id: str | None = Field(None, max_length=100, description="Whose file it would become.")

    def draft(self, service: Service) -> Draft:
        axis = None if self.axis_id is None else service.plant.axis(self.axis_id)
        return service.files.draft(self.text, axis)


class Edit(BaseModel):
    path: list[Annotated[str, Field(max_length=100)] | int] = Field(
        min_length=1, max_length=DEEPEST_NESTING, description="Keys, and indexes from 0."
    )
    value: JsonValue = Field(description="Null removes. An index just past the end appends.")


class Edited(Drafted):
    edits: list[Edit] = Field([], max_length=500)


@router.post("/previews")
async def preview(body: Edited, service: TheService) -> Preview:
    """The text after the edits, with its comments. Saves nothing."""

    def previewed() -> Preview:
        edits = [(edit.path, edit.value) for edit in body.edits]
        text = edited(body.text, edits, "the axis file") if edits else body.text
        return Drafted.model_construct(text=text, axis_id=body.axis_id).draft(service).preview()

    return await asyncio.to_thread(previewed)


@router.post("/connection-tests")
async def test_connection(body: Drafted, service: TheService) -> Reading:
    """Reads the drive that the text names, once."""
    setup = await asyncio.to_thread(body.draft(service).setup)
    return await reading.read(service.plant.site, setup)


@router.post("/axes", status_code=201)
async def create_axis(body: Text, service: TheService) -> AxisStatus:
    return status_of(await service.files.create(body.text))


@router.delete("/axes/{axis_id}", status_code=204)
async def remove_axis(axis: TheAxis, service: TheService) -> None:
    await service.files.remove(axis)


@router.get("/axes/{axis_id}/file")
async def axis_file(axis: TheAxis, service: TheService) -> AxisFile:
    return await service.files.read(axis)


@router.put("/axes/{axis_id}/file")
async def save_axis_file(body: Saving, axis: TheAxis, service: TheService) -> AxisFile:
    """409 if someone else has changed the file since `version`."""
    return await service.files.save(axis, body.text, body.version)
