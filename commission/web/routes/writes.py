"""Plans, writes and the audit trail."""

import asyncio
import contextlib
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field, StrictBool

from commission.errors import CommissionError, Refused
from commission.service import reading
from commission.service.checking import as_built_design
from commission.service.views import PlanView, ResultView, WriteView
from commission.service.writing import WriteStatus
from commission.store.journal import Kind
from commission.web.context import SignedIn, TheAxis, TheService, TheWatcher
from commission.writeback.path import Consent
from commission.writeback.plan import Request, parse_adjustments

Name = Annotated[str, Field(max_length=100)]

router = APIRouter(prefix="/axes/{axis_id}", tags=["writes"])


class Wish(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: Kind = Kind.APPLY
    leave_out: list[Name] = Field([], max_length=100)
    set: list[Name] = Field([], max_length=100, description="Each as `p1120=2.5`.")
    snapshot: int | None = Field(None, description="The one to restore.")
    as_built: bool = Field(False, description="Derive from the machine as it is measured live.")
    as_built_run: int | None = Field(None, description="Derive from the machine in this run.")
    rebind: bool = False
    save: bool = False

    def request(self) -> Request:
        adjust = parse_adjustments(self.set)
        return Request(self.kind, frozenset(self.leave_out), adjust, self.snapshot, self.rebind)


class Order(Wish):
    """The wish that a plan was made from, and a yes to that plan."""

    plan_id: Name
    locked_out: Literal[True]
    attempt: Name | None = Field(None, description="Random. A repeat of it is not written again.")
    rebind: StrictBool = False
    save: StrictBool = False


@router.get("/plan")
async def plan(axis: TheAxis, watcher: TheWatcher, wish: Annotated[Wish, Query()]) -> PlanView:
    """Writes nothing."""
    as_built, runs = None, axis.require_runs()
    if wish.as_built or wish.as_built_run is not None:
        comparison = watcher.comparison
        if wish.as_built_run is not None:
            comparison = await runs.comparison(await runs.find(wish.as_built_run))
        if comparison is None:
            raise Refused("No whole cycle has been measured yet. Run the machine first.")
        as_built = await asyncio.to_thread(as_built_design, runs.design, comparison)
    return await axis.desk.plan(wish.request(), as_built, save=wish.save)


@router.post("/writes")
async def write(order: Order, axis: TheAxis, watcher: TheWatcher, by: SignedIn) -> ResultView:
    """Runs to its end even if the request is cut off. A refusal is 409, with the drive unchanged.
    A write that was begun is 200, and `succeeded` tells how it ended."""
    consent = Consent(order.plan_id, by.name, order.save)
    before, runs = watcher.compared, axis.require_runs()

    async def after(result: ResultView) -> None:
        await watcher.after_write(result)
        if before and result.succeeded and result.changes:
            with contextlib.suppress(CommissionError):
                await runs.keep(before, f"Before the {result.kind}", by.name)

    return await axis.desk.write(order.request(), consent, after, order.attempt)


@router.get("/writes/latest")
async def latest_write(axis: TheAxis) -> WriteStatus | None:
    return axis.desk.status


@router.get("/writes")
async def audit_trail(
    axis: TheAxis, service: TheService, limit: Annotated[int, Query(ge=1, le=1000)] = 50
) -> list[WriteView]:
    """Newest first."""
    return await reading.audit_trail(service.plant.site, axis.require_design().axis.name, limit)
