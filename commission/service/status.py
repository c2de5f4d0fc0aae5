"""How each axis is doing, at a glance."""

import time

from pydantic import Field

from commission.service.capture import CaptureStatus
from commission.service.margins import AlarmView, Margin, margin_of
from commission.service.plant import PlantAxis
from commission.service.views import View
from commission.service.watcher import Link
from commission.sizing.check import Verdict
from commission.store.drives import Identity


class AxisStatus(View):
    id: str
    name: str
    kind: str | None
    removable: bool
    profile: str | None
    link: Link
    problem: str = Field(description="What is wrong with its file or its link.")
    drive: Identity | None
    sample: dict[str, float] = Field(description="Only what is being measured right now.")
    design_verdict: Verdict | None
    verdict: Verdict | None = Field(description="As built. Null until a whole cycle was seen.")
    finding: str = Field(description="The first thing in which it differs from its design.")
    drift: str = Field(description="Why the drive is not as it was commissioned.")
    unsaved: tuple[str, ...]
    unfinished_write: bool
    writing: bool
    capture: CaptureStatus | None
    latest_run: int | None
    thermal: Margin | None = Field(description="Of the part with the least margin.")
    alarms: list[AlarmView] = Field(description="The active ones.")


def status_of(axis: PlantAxis) -> AxisStatus:
    watcher = axis.watcher
    latest = watcher.latest if watcher else None
    now, heat = time.monotonic(), axis.heat
    link = watcher.link(now) if watcher else "none"
    drift, comparison = (watcher.drift, watcher.comparison) if watcher else (None, None)
    return AxisStatus(
        id=axis.id,
        name=axis.name,
        kind=axis.design.axis.machine.kind if axis.design else None,
        removable=axis.removable,
        profile=watcher.setup.target.profile_name if watcher else None,
        link=link,
        problem=axis.problem or (latest.problem if latest else ""),
        drive=watcher.identity if watcher else None,
        sample=dict(latest.values) if latest and link == "good" else {},
        design_verdict=axis.design.verdict if axis.design else None,
        verdict=comparison.verdict if comparison else None,
        finding=comparison.findings[0].evidence if comparison and comparison.findings else "",
        drift=drift.cause if drift else "",
        unsaved=drift.unsaved if drift else (),
        unfinished_write=bool(watcher and watcher.unfinished),
        writing=bool(axis.desk.status and axis.desk.status.running),
        capture=axis.runs.capture.status if axis.runs and axis.runs.capture else None,
        latest_run=axis.runs.latest if axis.runs else None,
        thermal=margin_of(heat, heat.tightest(now), now) if heat else None,
        alarms=[AlarmView.of(alarm) for alarm in axis.board.active(axis.id)],
    )
