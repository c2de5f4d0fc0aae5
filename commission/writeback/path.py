"""The guarded path. The command line and the API both plan and write through it."""

import dataclasses
import shutil
from dataclasses import dataclass
from sqlite3 import Connection

from commission.drives.drive import Drive
from commission.errors import CommissionError, Refused
from commission.sizing.design import Design
from commission.store import drives, journal
from commission.store.database import Database, StorageError
from commission.store.drives import Commissioned
from commission.store.journal import Outcome, Step
from commission.writeback import saving
from commission.writeback.drive_guards import identity_of
from commission.writeback.locks import Busy, sole_writer
from commission.writeback.memory import recall
from commission.writeback.plan import Plan, Refusal, Request
from commission.writeback.planning import make_plan
from commission.writeback.transaction import Ending, OnProgress, Transaction

# The journal must have room for the end of a write as well as for its beginning.
_LEAST_FREE_BYTES = 1_000_000
ANOTHER_WRITER = Refusal(
    "writer", "someone else is writing to this drive. Wait for them, then plan again."
)


class WriteRefused(Refused):
    """A guard said no, and the drive is unchanged."""

    def __init__(self, *refusals: Refusal) -> None:
        super().__init__("\n".join([*map(str, refusals), "The drive is unchanged."]))
        self.refusals = refusals


@dataclass(frozen=True)
class Subject:
    """An axis as its files are now, with its drive."""

    design: Design
    drive: Drive
    digest: str
    """Of the axis file and the profile."""


@dataclass(frozen=True)
class Consent:
    """A person's yes to one plan, with the axis locked out."""

    plan_id: str
    who: str
    save: bool = False


@dataclass(frozen=True)
class Result:
    plan: Plan
    outcome: Outcome
    message: str
    holds: dict[str, float | None]
    """What the drive gave last for each changed parameter. None where that is not known."""
    saved: bool
    succeeded: bool


class Writeback:
    def __init__(self, database: Database, *, read_only: bool = False) -> None:
        self._database = database
        self._read_only = read_only

    async def plan(self, subject: Subject, request: Request) -> Plan:
        plan = await self.preview(subject, request)
        if self._read_only:
            return plan.refused(Refusal("read-only", "the service was started with --read-only."))
        return plan

    async def preview(self, subject: Subject, request: Request) -> Plan:
        """The plan as a process that may write would make it."""
        design, drive = subject.design, subject.drive
        snapshot = await drive.snapshot()
        memory = await self._database.run(
            recall, design.axis.name, drive.profile.title, identity_of(snapshot), request.snapshot
        )
        plan = make_plan(design, drive.profile, snapshot, memory, request, subject.digest)
        if reason := await drive.why_not_at_rest():
            return plan.refused(Refusal("standstill", f"{reason}. Stop the axis and lock it out."))
        return plan

    async def write(
        self, subject: Subject, request: Request, consent: Consent, on_progress: OnProgress
    ) -> Result:
        folder, drive = self._database.path.parent, subject.drive
        try:
            with sole_writer(folder, subject.design.axis.name, drive.address):
                plan = await self.plan(subject, request)
                if refusals := self._refusals(plan, drive, consent):
                    await self.note_refusal(plan, consent.who, refusals)
                    raise WriteRefused(*refusals)
                return await self._carry_out(plan, drive, consent, on_progress)
        except Busy:
            raise WriteRefused(ANOTHER_WRITER) from None

    async def note_refusal(self, plan: Plan, who: str, refusals: list[Refusal]) -> None:
        def note(db: Connection) -> None:
            write = _begin(db, plan, who)
            journal.end(db, write, Outcome.REFUSED, " ".join(map(str, refusals)), {})

        try:
            await self._database.run(note)
        except StorageError:
            return  # The refusal itself matters more than its record.

    def _refusals(self, plan: Plan, drive: Drive, consent: Consent) -> list[Refusal]:
        refusals = plan.obstacles(save=consent.save)
        if plan.id != consent.plan_id:
            text = "the drive or the axis file has changed since the plan was made. Plan again."
            refusals.append(Refusal("plan", text))
        if consent.save and drive.profile.save is None:
            refusals.append(Refusal("drive", "the profile knows no way to save. Use the keypad."))
        folder = self._database.path.parent
        if shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
            refusals.append(Refusal("journal", f"the disk of {folder} is full. Free some space."))
        return refusals

    async def _carry_out(
        self, plan: Plan, drive: Drive, consent: Consent, on_progress: OnProgress
    ) -> Result:
        try:
            write = await self._database.run(_begin, plan, consent.who)
        except StorageError as error:
            raise WriteRefused(Refusal("journal", str(error))) from error
        ending = await Transaction(drive, plan.snapshot.data_set, plan.changes, on_progress).run()
        done = ending.outcome is Outcome.DONE
        state = _as_read_back(plan, ending)
        if done and consent.save:
            state, said = await _save(drive, state)
            ending = dataclasses.replace(ending, message=f"{ending.message} {said}")
        try:
            await self._database.run(_end, write, plan, ending, state)
        except StorageError as error:
            message = f"{ending.message} The journal could not be completed: {error}"
            return Result(plan, ending.outcome, message, ending.holds, False, succeeded=False)
        saved = done and not state.unsaved
        succeeded = done and (saved or not consent.save)
        return Result(plan, ending.outcome, ending.message, ending.holds, saved, succeeded)


async def _save(drive: Drive, state: Commissioned) -> tuple[Commissioned, str]:
    if not state.unsaved:
        return state, "They were saved before."
    try:
        await saving.save(drive, state)
    except CommissionError as failure:
        return state, f"Saving is not confirmed, so count on RAM only, and save again. {failure}"
    return dataclasses.replace(state, saved=frozenset(state.values)), "They are saved."


def _as_read_back(plan: Plan, ending: Ending) -> Commissioned:
    known = {name: value for name, value in ending.holds.items() if value is not None}
    return dataclasses.replace(plan.holds_after, values={**plan.holds_after.values, **known})


def _begin(db: Connection, plan: Plan, who: str) -> int:
    steps = [Step(c.parameter, c.unit, c.old, c.new) for c in plan.changes]
    data_set, held = plan.snapshot.data_set, plan.snapshot.values
    return journal.begin(db, plan.axis, plan.kind, who, plan.drive, data_set, held, steps)


def _end(db: Connection, write: int, plan: Plan, ending: Ending, state: Commissioned) -> None:
    done = ending.outcome is Outcome.DONE
    saved = done and not state.unsaved
    journal.end(db, write, ending.outcome, ending.message, ending.holds, saved=saved)
    if done:
        journal.resolve(db, plan.axis, plan.drive, by=write)
        drives.bind(db, plan.axis, plan.drive)
        drives.set_commissioned(db, plan.axis, state)
