"""Plans and writes for the service. A write runs to its end, whatever becomes of its caller."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

from pydantic import Field

from commission.service.setup import Setup, load_setup
from commission.service.site import Site
from commission.service.views import PlanView, ResultView, View, plan_view, result_view
from commission.sizing.design import Design
from commission.writeback.path import ANOTHER_WRITER, Consent, WriteRefused
from commission.writeback.plan import Change, Request

_REMEMBERED_PLANS = 8


class WriteStatus(View):
    """The write that is under way, or the last one since the service started."""

    plan_id: str
    attempt: str | None
    who: str
    running: bool
    read_back: dict[str, float] = Field(description="The parameters written so far.")
    result: ResultView | None = None
    error: str | None = Field(None, description="Why it ended with nothing written.")


class Desk:
    """One axis's plans, and its write."""

    def __init__(self, site: Site, path: Path) -> None:
        self.status: WriteStatus | None = None
        self._site, self._path = site, path
        self._task: asyncio.Task[ResultView] | None = None
        # The fit moves with each cycle, so a yes must find the machine that its plan was made for.
        self._as_built_by_plan: dict[str, Design] = {}

    async def plan(
        self, request: Request, as_built: Design | None = None, *, save: bool = False
    ) -> PlanView:
        setup = await self._setup()
        plan = await self._site.writeback.plan(self._site.subject(setup, as_built), request)
        if as_built:
            kept = list(self._as_built_by_plan.items())[-_REMEMBERED_PLANS:]
            self._as_built_by_plan = dict([*kept, (plan.id, as_built)])
        return plan_view(plan, setup.target.profile, save=save)

    async def write(
        self,
        request: Request,
        consent: Consent,
        after: Callable[[ResultView], Awaitable[None]],
        attempt: str | None = None,
    ) -> ResultView:
        # A browser sends a request again by itself when its connection is reset.
        if attempt and self._task and self.status and self.status.attempt == attempt:
            return await asyncio.shield(self._task)
        if self._task and not self._task.done():
            raise WriteRefused(ANOTHER_WRITER)
        self.status = WriteStatus(
            plan_id=consent.plan_id, attempt=attempt, who=consent.who, running=True, read_back={}
        )
        self._task = asyncio.create_task(self._write(request, consent, after))
        # If the caller has left, nobody else would collect a refusal.
        self._task.add_done_callback(lambda task: task.cancelled() or task.exception())
        return await asyncio.shield(self._task)

    async def finish(self) -> None:
        if self._task:
            await asyncio.wait([self._task])

    async def _write(
        self, request: Request, consent: Consent, after: Callable[[ResultView], Awaitable[None]]
    ) -> ResultView:
        try:
            setup = await self._setup()
            subject = self._site.subject(setup, self._as_built_by_plan.get(consent.plan_id))
            written = await self._site.writeback.write(subject, request, consent, self._note)
        except Exception as error:
            self._update(running=False, error=str(error))
            raise
        result = result_view(written, setup.target.profile)
        try:
            await after(result)
        finally:
            self._update(running=False, result=result)
        return result

    async def _setup(self) -> Setup:
        """Read anew each time, so that a plan is void as soon as a file changes."""
        return await asyncio.to_thread(load_setup, self._path)

    def _note(self, change: Change, held: float) -> None:
        assert self.status is not None
        self._update(read_back={**self.status.read_back, change.parameter: held})

    def _update(self, **fields: object) -> None:
        assert self.status is not None
        self.status = self.status.model_copy(update=fields)
