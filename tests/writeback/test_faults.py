"""A fault at every single request of an apply, for every family."""

import asyncio
import contextlib
from collections import Counter

import pytest

from commission.errors import CommissionError
from commission.service.site import open_site
from commission.store import journal
from commission.store.journal import Kind, Outcome
from commission.writeback.path import Consent
from commission.writeback.plan import Request
from tests.benches import FAMILIES, bench
from tests.virtual_time import run_in_virtual_time

FAULTS = ("refuse", "lose_request", "lose_reply", "drop_write", "disconnect", "start", "kill")


class Trial:
    """One drive, put back to its factory settings before each apply."""

    def __init__(self, axis, site):
        self.rig, self.site, self.setup = axis.rig, site, axis.setup()
        self.old = self.held()

    def held(self):
        return {name: self.rig.drive.get(name) for name in self.setup.target.profile.settings}

    async def write(self, kind=Kind.APPLY, plan=None):
        subject, request = self.site.subject(self.setup), Request(kind)
        plan = plan or await self.site.writeback.plan(subject, request)
        consent = Consent(plan.id, "a test")
        return await self.site.writeback.write(subject, request, consent, lambda *_: None)

    async def rehearse(self):
        """How many requests an undisturbed apply takes."""
        self.plan = await self.site.writeback.plan(self.site.subject(self.setup), Request())
        self.rig.log.clear()
        assert (await self.write(plan=self.plan)).succeeded
        self.new = self.held()
        assert len(self.plan.changes) >= 2
        return self.rig.log.request_count

    async def disturbed(self, nth, fault):
        """The result, or None where it was refused or killed before it could give one."""
        for name, value in self.old.items():
            self.rig.drive.set(name, value)
        self.rig.log.clear()
        task = asyncio.create_task(self.write(plan=self.plan))
        if fault == "kill":
            # Nothing in the write path catches a cancellation, so no clean-up runs.
            self.rig.faults.when(lambda r: r.number == nth and not task.cancel(), "lose_reply")
        else:
            self.rig.faults.at(nth, fault)
        await asyncio.wait([task])
        self.rig.faults.clear()
        assert self.rig.log.request_count >= nth, "the fault was never met"
        with contextlib.suppress(CommissionError, asyncio.CancelledError):
            return task.result()
        return None

    def check_requests(self):
        log = self.rig.log
        sent = Counter(name for request in log.requests for name in request.writes)
        taken = Counter(write.parameter for write in log.writes)
        for name in self.old:
            # Once forward. A second time only to put back a value that did arrive.
            assert sent[name] <= 1 or (sent[name], taken[name]) == (2, 2), f"{name} sent blindly"
        assert not log.process_data
        assert not log.eeprom_writes

    def check_report(self, result, fault):
        held = self.held()
        if result is None:
            assert fault == "kill" or held == self.old
            return
        for name, value in result.holds.items():
            assert value is None or value == pytest.approx(held[name]), f"{name} misreported"
        assert result.succeeded == (result.outcome is Outcome.DONE)
        if result.outcome is not Outcome.UNFINISHED:
            assert held == pytest.approx(self.new if result.succeeded else self.old)

    async def recover(self):
        self.rig.lock_out()
        if await self.site.database.run(journal.unfinished):
            assert (await self.write(Kind.UNDO)).succeeded
            assert self.held() == pytest.approx(self.old)
            assert not await self.site.database.run(journal.unfinished)
        assert self.held() in (pytest.approx(self.old), pytest.approx(self.new))


async def sweep(folder, family, fault):
    outcomes = Counter()
    async with bench(folder, family, timeout=1) as axis:
        await axis.confirm()
        async with open_site() as site:
            # A power cut is not what is tried here, and waiting for the disk is most of the time.
            await site.database.run(lambda db: db.executescript("PRAGMA synchronous = OFF"))
            trial = Trial(axis, site)
            for nth in range(1, await trial.rehearse() + 1):
                try:
                    result = await trial.disturbed(nth, fault)
                    trial.check_requests()
                    trial.check_report(result, fault)
                    if fault == "start":
                        # Only the write that was already on its way can meet a running drive.
                        later = (r for r in axis.rig.log.requests if r.number >= nth)
                        assert sum(name in trial.old for r in later for name in r.writes) <= 1
                    await trial.recover()
                except AssertionError as failure:
                    failure.add_note(f"{fault} at request {nth}")
                    raise
                outcomes[result.outcome if result else None] += 1
    return outcomes


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_drive_ends_wholly_old_or_wholly_new(tmp_path, family, fault, record_property):
    outcomes = run_in_virtual_time(sweep(tmp_path, family, fault))
    record_property("applies", outcomes.total())
    assert outcomes.total() > outcomes[Outcome.DONE], "the fault never had an effect"
    if fault == "start":
        assert outcomes[Outcome.UNFINISHED]
