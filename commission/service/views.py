"""Readings, plans and writes as `--json` and the HTTP API give them."""

from collections.abc import Mapping

from pydantic import BaseModel, ConfigDict, Field

from commission.drives.profile import Profile
from commission.store.drives import Identity
from commission.store.journal import Kind, Outcome, Step
from commission.writeback.drift import Drift
from commission.writeback.path import Result
from commission.writeback.plan import Change, Plan, Refusal
from commission.writeback.saving import save_warning


class View(BaseModel):
    model_config = ConfigDict(frozen=True, from_attributes=True)


class PlanView(View):
    id: str = Field(description="A yes is given to this. It changes with the drive and the file.")
    axis: str
    kind: Kind
    drive: Identity
    changes: tuple[Change, ...] = Field(description="In the order of writing.")
    warnings: tuple[str, ...]
    skipped: dict[str, str] = Field(description="Parameters left alone, and why.")
    refusals: tuple[Refusal, ...] = Field(description="Why it cannot be written now.")
    unsaved: tuple[str, ...] = Field(description="What a power cycle would lose afterwards.")
    save_warning: str | None


class ResultView(PlanView):
    outcome: Outcome
    succeeded: bool
    message: str
    holds: dict[str, float | None] = Field(description="As last read back; null if not known.")
    saved: bool


class WriteView(View):
    """One line of the audit trail."""

    id: int
    axis: str
    kind: Kind
    who: str
    started: str
    drive: Identity
    outcome: Outcome
    message: str
    saved: bool
    resolved_by: int | None
    steps: tuple[Step, ...]


class SnapshotView(View):
    id: int
    label: str
    who: str
    time: str
    drive: Identity
    settings: Mapping[str, float]


class Reading(View):
    axis: str
    drive: Identity
    sample: dict[str, float | None] = Field(description="Null where a value was not measured.")
    settings: dict[str, float | None]
    units: dict[str, str]
    skipped: dict[str, str] = Field(description="What the drive would not give, and why.")
    drift: Drift | None
    unfinished: tuple[WriteView, ...]


class RecalledValue(View):
    parameter: str
    value: float | None
    unit: str


class Recalled(View):
    """What the engineer compares with the keypad."""

    id: str = Field(description="A confirmation is given to this.")
    drive: Identity
    values: tuple[RecalledValue, ...]
    needed: bool
    confirmed: bool


def plan_view(plan: Plan, profile: Profile, *, save: bool = False) -> PlanView:
    return PlanView(
        id=plan.id,
        axis=plan.axis,
        kind=plan.kind,
        drive=plan.drive,
        changes=plan.changes,
        warnings=plan.warnings,
        skipped=dict(plan.skipped),
        refusals=tuple(plan.obstacles(save=save)),
        unsaved=tuple(plan.holds_after.unsaved),
        save_warning=save_warning(profile),
    )


def result_view(result: Result, profile: Profile) -> ResultView:
    planned = dict(plan_view(result.plan, profile))
    if result.saved:
        planned["unsaved"] = ()
    return ResultView(
        **planned,
        outcome=result.outcome,
        succeeded=result.succeeded,
        message=result.message,
        holds=result.holds,
        saved=result.saved,
    )


def refused_view(plan: PlanView, refusals: tuple[Refusal, ...]) -> ResultView:
    return ResultView(
        **{**dict(plan), "refusals": refusals},
        outcome=Outcome.REFUSED,
        succeeded=False,
        message="Nothing was written.",
        holds={},
        saved=False,
    )
