"""How each axis is doing, at a glance."""

import time
from typing import Literal

from pydantic import Field

from commission.service.capture import CaptureStatus
from commission.service.plant import PlantAxis
from commission.service.views import View
from commission.sizing.check import Verdict
from commission.store.drives import Identity

Link = Literal["none", "connecting", "good", "lost", "stale"]
# A reading that no newer one has followed for this long, plus a period, is no longer live.
_LIVE_FOR = 1.5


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
    drift: str = Field(description="Why the drive is not as it was commissioned.")
    unsaved: tuple[str, ...]
    unfinished_write: bool
    writing: bool
    capture: CaptureStatus | None
    latest_run: int | None


def status_of(axis: PlantAxis, rate: float) -> AxisStatus:
    watcher = axis.watcher
    latest = watcher.latest if watcher else None
    link: Link = "none" if watcher is None else latest.quality.value if latest else "connecting"
    if latest and link == "good" and time.monotonic() - latest.time > _LIVE_FOR + 1 / rate:
        link = "stale"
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
        drift=drift.cause if drift else "",
        unsaved=drift.unsaved if drift else (),
        unfinished_write=bool(watcher and watcher.unfinished),
        writing=bool(axis.desk.status and axis.desk.status.running),
        capture=axis.runs.capture.status if axis.runs and axis.runs.capture else None,
        latest_run=axis.runs.latest if axis.runs else None,
    )
