"""What a drive will hold once a plan is written, and which of that will wait to be saved."""

from collections.abc import Collection, Mapping, Sequence

from commission.drives.profile import Profile
from commission.drives.sample import Snapshot
from commission.store.drives import Commissioned
from commission.writeback.memory import Memory
from commission.writeback.order import safe_order
from commission.writeback.plan import Change


def holds_after(
    profile: Profile,
    snapshot: Snapshot,
    changes: Sequence[Change],
    memory: Memory,
    designed: Collection[str],
) -> Commissioned:
    """`designed` are the settings whose value comes from the design."""
    held = {name: snapshot.values[name] for name in profile.settings if name in snapshot.values}
    after = held | {change.parameter: change.new for change in changes}
    earlier = memory.commissioned
    if earlier and earlier.data_set != snapshot.data_set:
        earlier = None
    untouched = {n for n in held if earlier and earlier.values.get(n) == held[n] == after[n]}
    unsaved = {change.parameter for change in changes}
    if earlier is None:
        # Another computer may have left them in RAM, and only a save of everything covers that.
        if not changes or profile.save == "write-again":
            unsaved |= set(designed)
    else:
        unsaved |= untouched - earlier.saved
        # A save of everything keeps what others have changed too. One by one, that stays out.
        if profile.save != "write-again":
            unsaved |= held.keys() - untouched
    in_order = _in_order_of_saving(profile, after, changes, memory)
    return Commissioned(snapshot.data_set, in_order, frozenset(after.keys() - unsaved))


def _in_order_of_saving(
    profile: Profile, after: Mapping[str, float], changes: Sequence[Change], memory: Memory
) -> dict[str, float]:
    """The order of writing, so that a save that is cut off leaves a safe drive too."""
    old = {name: step.old for name, step in memory.last_written.items()}
    old |= {change.parameter: change.old for change in changes}
    steps = (Change(name, old.get(name, 0), value, "") for name, value in after.items())
    return {step.parameter: step.new for step in safe_order(profile, steps)}
