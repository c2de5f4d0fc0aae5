"""What it takes to put a write back. It needs no design that passes: it is the way out."""

from collections.abc import Iterator

from commission.drives.points import RAMPS, Role
from commission.drives.sample import Snapshot
from commission.store.drives import Identity
from commission.store.journal import Write
from commission.writeback.drive_guards import drive_refusals
from commission.writeback.plan import Refusal
from commission.writeback.quantities import NOTICEABLE, State, same
from commission.writeback.targets import Targets


def undo_refusals(
    write: Write, drive: Identity, snapshot: Snapshot, present: State, *, rebind: bool
) -> Iterator[Refusal]:
    moved = rebind and write.drive.nameplate == drive.nameplate
    if write.drive != drive and not moved:
        yield Refusal(
            "binding",
            f"that write went to {write.drive}, but {drive} answered. Check the address, and that "
            "no other axis file has this name. If the same drive has a new address, add --rebind.",
        )
    if write.data_set != snapshot.data_set:
        yield Refusal("drive", f"that write went to data set {write.data_set}. Make it active.")
    readable = {setting.name for setting in present.settings(*Role)}
    if unknown := [step.parameter for step in write.steps if step.parameter not in readable]:
        yield Refusal("drive", f"{', '.join(unknown)} cannot be read. Check the profile.")
    yield from drive_refusals(present.profile, snapshot)


def as_before(write: Write, present: State) -> Targets:
    """A ramp time means nothing without its reference, so the two go back together."""
    old = {step.parameter: step.old for step in write.steps}
    ramps = [
        ramp for ramp in present.settings(*RAMPS) if ramp.reference in present.profile.settings
    ]
    references = {ramp.reference for ramp in ramps if old.keys() & {ramp.name, ramp.reference}}
    together = references | {ramp.name for ramp in ramps if ramp.reference in references}
    values = {name: value for name, value in write.held.items() if name in together} | old
    return Targets(values, dict.fromkeys(values, f"As before the {write.kind} of {write.started}."))


def changed_since(write: Write, present: State, targets: Targets) -> Iterator[str]:
    written = {step.parameter: (step.new, step.holds) for step in write.steps}
    for name, old in targets.values.items():
        setting, held = present.profile.settings[name], present.values[name]
        if not any(same(setting, held, v) for v in (old, *written.get(name, ())) if v is not None):
            yield f"{name} has changed since then: at the keypad, or by a power cycle."


def harder_than_ever(write: Write, present: State, after: State) -> Iterator[Refusal]:
    """Happens when a reference that is never written, such as C0011, has changed since."""
    for ramp in present.settings(*RAMPS):
        own = (ramp.name, ramp.reference)
        then = present.replacing({name: held for name, held in write.held.items() if name in own})
        if after.meaning(ramp) > max(present.meaning(ramp), then.meaning(ramp)) * NOTICEABLE:
            yield Refusal(
                "load",
                f"{ramp.name} would ramp harder than it did, because {ramp.reference} has changed. "
                f"Set that to {then.values[ramp.reference or '']:g} at the keypad first.",
            )
