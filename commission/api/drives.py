"""The part of the Python interface that talks to a drive. It writes through the guarded path."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import asynccontextmanager
from typing import Any

from commission.analysis.compare import compare
from commission.api.files import Axis
from commission.errors import Refused
from commission.service import checking, reading, views
from commission.service.measuring import measure_drive
from commission.service.setup import Setup, load_setup
from commission.service.site import Site, local_user, open_site
from commission.store.journal import Kind
from commission.writeback.path import Consent
from commission.writeback.plan import Request


class Connection:
    """An axis's drive. Get one from `connect`."""

    _site: Site
    _setup: Setup
    _planned: dict[str, tuple[Request, tuple[tuple[str, float], ...]]]

    async def read(self) -> dict[str, Any]:
        """One sample and the present settings, as `commission read --json`."""
        return (await reading.read(self._site, self._setup)).model_dump(mode="json")

    async def check(self, seconds: float | None = None) -> dict[str, Any]:
        """Measures for so long, or a whole cycle, and compares as `commission check --json`."""
        design = self._setup.design
        recording = await measure_drive(design, self._site.drive(self._setup), seconds)
        return await asyncio.to_thread(
            lambda: checking.result_json(design, compare(design, recording))
        )


@asynccontextmanager
async def connect(
    axis: Axis, *, url: str | None = None, read_only: bool = False
) -> AsyncIterator[Connection]:
    """Nothing is sent until the connection is used. `url` takes the place of the file's."""
    connection = Connection()
    connection._setup = await asyncio.to_thread(load_setup, axis.path, url)
    connection._planned = {}
    async with open_site(read_only=read_only) as connection._site:
        yield connection


async def plan(
    connection: Connection,
    *,
    leave_out: Iterable[str] = (),
    adjust: Mapping[str, float] | None = None,
    undo: bool = False,
    rebind: bool = False,
) -> dict[str, Any]:
    """What would be written, as `commission plan --json`. With `undo`, what would be put back."""
    names = frozenset([leave_out] if isinstance(leave_out, str) else leave_out)
    request = Request(Kind.UNDO if undo else Kind.APPLY, names, dict(adjust or {}), rebind=rebind)
    site, setup = connection._site, await asyncio.to_thread(connection._setup.reloaded)
    made = await site.writeback.plan(site.subject(setup), request)
    shown = views.plan_view(made, setup.target.profile).model_dump(mode="json")
    connection._planned[made.id] = request, _changes_in(shown)
    return shown


async def apply(
    connection: Connection,
    plan: Mapping[str, Any],
    *,
    locked_out: bool,
    save: bool = False,
    who: str | None = None,
) -> dict[str, Any]:
    """Writes that very plan, and gives the result as `commission apply --json`.

    Raises Refused, with the drive unchanged, if a guard says no. Once a write has begun it
    returns, and `succeeded` tells how it ended.
    """
    if locked_out is not True:
        raise Refused("Lock the axis out first, and say so with locked_out=True.")
    request, changes = connection._planned.get(plan["id"], (None, None))
    if request is None or changes != _changes_in(plan):
        raise Refused("This plan was edited, or made elsewhere. Plan again, with `adjust`.")
    site, setup = connection._site, await asyncio.to_thread(connection._setup.reloaded)
    consent = Consent(plan["id"], who or local_user(), save)
    written = await site.writeback.write(site.subject(setup), request, consent, lambda *_: None)
    return views.result_view(written, setup.target.profile).model_dump(mode="json")


def _changes_in(plan: Mapping[str, Any]) -> tuple[tuple[str, float], ...]:
    return tuple((change["parameter"], change["new"]) for change in plan["changes"])
