"""A drive's parameters before and after commissioning, as the journal tells them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from sqlite3 import Connection

from commission.drives.profile import Profile
from commission.sizing.design import Design
from commission.store import drives, journal
from commission.store.drives import Commissioned
from commission.store.journal import Outcome, Write
from commission.writeback import left_alone
from commission.writeback.quantities import same

_ALL = -1


@dataclass(frozen=True)
class History:
    writes: tuple[Write, ...] = ()
    """Oldest first, refused ones included."""
    commissioned: Commissioned | None = None

    @property
    def sent(self) -> list[Write]:
        """Those that reached the drive and data set that were written last."""
        sent = [write for write in self.writes if write.outcome is not Outcome.REFUSED]
        return [w for w in sent if (w.drive, w.data_set) == (sent[-1].drive, sent[-1].data_set)]

    @property
    def unfinished(self) -> list[Write]:
        return [w for w in self.writes if w.outcome is Outcome.UNFINISHED and not w.resolved_by]

    @property
    def last_change(self) -> Write | None:
        changing = (w for w in reversed(self.sent) if w.steps and w.outcome is not Outcome.PUT_BACK)
        return next(changing, None)


@dataclass(frozen=True)
class Parameter:
    """In the drive's own unit. None is not known."""

    name: str
    meaning: str
    unit: str
    before: float | None
    """What the first write found."""
    after: float | None
    """What the last write read back."""
    now: float | None
    changed: bool
    saved: bool | None
    """Whether non-volatile memory is known to hold `after`. None if it was never changed."""
    drifted: bool


def history_of(db: Connection, axis: str) -> History:
    return History(tuple(reversed(journal.of_axis(db, axis, _ALL))), drives.commissioned(db, axis))


def parameters_of(
    history: History, profile: Profile | None, now: Mapping[str, float | None]
) -> list[Parameter]:
    """In the profile's order. `now` is what the drive holds, if it was read."""
    sent = history.sent
    steps = [step for write in sent for step in write.steps]
    first = {step.parameter: step for step in reversed(steps)}
    after, saved = _last_known(sent, history.commissioned)
    settings = profile.settings if profile else {}
    names = [name for name in dict.fromkeys([*settings, *after]) if name in after or name in now]

    def differ(name: str, one: float | None, other: float | None) -> bool:
        if one is None or other is None:
            return False
        return not same(settings[name], one, other) if name in settings else one != other

    parameters = []
    for name in names:
        setting, step, held = settings.get(name), first.get(name), after.get(name)
        before = step.old if step else held
        parameters.append(
            Parameter(
                name=setting.title if setting else name,
                meaning=setting.role.replace("_", " ").capitalize() if setting else "",
                unit=step.unit if step else setting.unit if setting else "",
                before=before,
                after=held,
                now=now.get(name),
                changed=differ(name, before, held),
                saved=name in saved if step else None,
                drifted=differ(name, held, now.get(name)),
            )
        )
    return parameters


def why_not_written(history: History, design: Design, profile: Profile | None) -> dict[str, str]:
    """By title, for the settings that no write has touched. The journal alone tells it."""
    sent = history.sent
    if not (sent and profile):
        return {}
    after, _ = _last_known(sent, history.commissioned)
    values = {**sent[-1].held, **{name: v for name, v in after.items() if v is not None}}
    written = {step.parameter for write in sent for step in write.steps}
    why = left_alone.reasons(design, profile, values)
    return {
        setting.title: why[name]
        for name, setting in profile.settings.items()
        if name in why and name not in written
    }


def _last_known(
    sent: Sequence[Write], commissioned: Commissioned | None
) -> tuple[dict[str, float | None], set[str]]:
    """What the last whole write left, overlaid with what later ones read back."""
    done = [write for write in sent if write.outcome is Outcome.DONE]
    after: dict[str, float | None] = {}
    saved: set[str] = set()
    for write in sent:
        for step in write.steps:
            if step.holds != after.get(step.parameter):
                saved.discard(step.parameter)
            after[step.parameter] = step.holds
        if commissioned and done and write is done[-1]:
            after |= commissioned.values
            saved = set(commissioned.saved)
    return after, saved
