"""What a drive holds, and what is kept of that. Nothing here changes a drive."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from commission.service import reading
from commission.service.views import Reading, Recalled, SnapshotView
from commission.web.context import SignedIn, TheAxis, TheService, TheWatcher
from commission.writeback.drift import Difference

router = APIRouter(prefix="/axes/{axis_id}", tags=["settings"])


class NewSnapshot(BaseModel):
    label: str = Field("", max_length=reading.LONGEST_LABEL)


class Confirmation(BaseModel):
    id: str = Field(max_length=100, description="Of the values that were shown.")


@router.get("/reading")
async def read(watcher: TheWatcher, service: TheService) -> Reading:
    """As `commission read --json`: one sample, the settings, and their drift."""
    return await reading.read(service.plant.site, watcher.setup)


@router.get("/confirmation")
async def recalled_values(watcher: TheWatcher, service: TheService) -> Recalled:
    return await reading.recalled(service.plant.site, watcher.setup)


@router.post("/confirmation")
async def confirm(
    body: Confirmation, watcher: TheWatcher, service: TheService, by: SignedIn
) -> Recalled:
    """Records that the values match the keypad."""
    return await reading.confirm(service.plant.site, watcher.setup, body.id, by.name)


@router.get("/snapshots")
async def snapshots(axis: TheAxis, service: TheService) -> list[SnapshotView]:
    return await reading.kept_snapshots(service.plant.site, axis.require_design().axis.name)


@router.post("/snapshots", status_code=201)
async def take_snapshot(
    body: NewSnapshot, watcher: TheWatcher, service: TheService, by: SignedIn
) -> SnapshotView:
    return await reading.keep_snapshot(service.plant.site, watcher.setup, body.label, by.name)


@router.get("/snapshots/{number}/differences")
async def changed_since(
    number: int, watcher: TheWatcher, service: TheService
) -> tuple[Difference, ...]:
    return await reading.changed_since(service.plant.site, watcher.setup, number)
