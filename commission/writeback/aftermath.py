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
    if profile.save != "write-again":
        return Commissioned(snapshot.data_set, after, frozenset(untouched & _saved(earlier)))

    # Here values are saved one by one, so what others have changed stays out of it.
    ours = {change.parameter for change in changes} | (untouched - _saved(earlier))
    if earlier is None and not changes:
        ours = set(designed)
    in_order = _in_order_of_saving(profile, after, changes, memory)
    return Commissioned(snapshot.data_set, in_order, frozenset(after.keys() - ours))


def _saved(earlier: Commissioned | None) -> frozenset[str]:
    return earlier.saved if earlier else frozenset()


def _in_order_of_saving(
    profile: Profile, after: Mapping[str, float], changes: Sequence[Change], memory: Memory
) -> dict[str, float]:
    """The order of writing, so that a save that is cut off leaves a safe drive too."""
    old = {name: step.old for name, step in memory.last_written.items()}
    old |= {change.parameter: change.old for change in changes}
    steps = (Change(name, old.get(name, 0), value, "") for name, value in after.items())
    return {step.parameter: step.new for step in safe_order(profile, steps)}
