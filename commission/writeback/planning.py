"""Makes a plan from a design, what the drive holds and what is remembered. No I/O."""

import difflib
from collections.abc import Iterator

from commission.drives.points import Role
from commission.drives.profile import Profile
from commission.drives.sample import Snapshot
from commission.errors import InputError
from commission.sizing.check import Verdict
from commission.sizing.design import Design
from commission.store.journal import Kind
from commission.writeback import drive_guards, effects, undoing, value_guards
from commission.writeback.aftermath import holds_after
from commission.writeback.memory import Memory
from commission.writeback.order import safe_order
from commission.writeback.plan import Change, Plan, Refusal, Request
from commission.writeback.quantities import State, on_grid, same
from commission.writeback.targets import Targets, derive


def make_plan(
    design: Design,
    profile: Profile,
    snapshot: Snapshot,
    memory: Memory,
    request: Request,
    file_digest: str = "",
) -> Plan:
    draft = _Draft(design, profile, snapshot, memory, request)
    if request.kind is Kind.UNDO:
        draft.undo()
    else:
        draft.apply_or_restore()
    changes = draft.changes()
    names = {*profile.settings, *(setting.reference for setting in profile.settings.values())}
    held = {name: value for name, value in snapshot.values.items() if name in names}
    return Plan(
        axis=design.axis.name,
        kind=request.kind,
        drive=draft.drive,
        snapshot=snapshot,
        changes=changes,
        warnings=tuple(draft.warnings),
        skipped=draft.skipped,
        refusals=tuple(draft.refusals),
        held=held,
        holds_after=holds_after(profile, snapshot, changes, memory, draft.designed()),
        file_digest=file_digest,
    )


class _Draft:
    def __init__(
        self, design: Design, profile: Profile, snapshot: Snapshot, memory: Memory, request: Request
    ) -> None:
        self._design, self._profile, self._snapshot = design, profile, snapshot
        self._memory, self._request = memory, request
        self._before = State(profile, snapshot.values)
        self._targets = Targets()
        self.drive = drive_guards.identity_of(snapshot)
        self.warnings: list[str] = []
        self.refusals: list[Refusal] = []
        self.skipped = {profile.points[name].title: why for name, why in snapshot.missing.items()}

    def changes(self) -> tuple[Change, ...]:
        before, after = self._before, self._after()
        changes = []
        for setting in before.settings(*Role):
            old, new = before.values[setting.name], after.values[setting.name]
            if not (same(setting, old, new) or self._was_rounded_to(setting.name, old, new)):
                reason = self._targets.reasons[setting.name]
                effect = effects.effect_of(setting, self._design, before, after)
                changes.append(Change(setting.name, old, new, setting.unit, reason, effect))
        return safe_order(self._profile, changes)

    def apply_or_restore(self) -> None:
        design, profile, snapshot = self._design, self._profile, self._snapshot
        unreadable = list(drive_guards.drive_refusals(profile, snapshot))
        self.refusals += [
            *drive_guards.axis_refusals(design),
            *drive_guards.nameplate_refusals(design, profile, snapshot),
            *unreadable,
            *self._memory_refusals(),
        ]
        self._heed_conditions()
        if unreadable or design.verdict is Verdict.FAIL or design.axis.on_line:
            return
        ranges = {s.name: value_guards.range_of(s, snapshot) for s in self._before.settings(*Role)}
        if self._request.kind is Kind.RESTORE:
            self._restore()
        else:
            self._targets = derive(design, self._before, ranges, self._fixed())
            self.skipped |= {
                name: why
                for name, why in self._targets.kept.items()
                if self._targets.values[name] == snapshot.values[name]
            }
            self.warnings += design.settings.notes
        before, after = self._before, self._after()
        self.refusals += value_guards.outside_range(before, after, ranges)
        beyond = [
            *value_guards.excesses(design, before, after),
            *value_guards.under_floor(design, before, after),
            *value_guards.overlong_stops(design, before, after),
        ]
        too_low = [*value_guards.shortfalls(design, before, after)]
        kept = self._memory.to_restore
        if self._request.kind is Kind.RESTORE and kept and kept.drive == self.drive:
            # The drive has held these values together before, so they are called out, not refused.
            self.warnings += [refusal.text for refusal in beyond]
        else:
            self.refusals += beyond
        self.refusals += too_low
        if too_low:
            self._targets = Targets()
        self.warnings += effects.call_outs(design, before, self._after())

    def undo(self) -> None:
        write, before = self._memory.last_change, self._before
        if write is None:
            self.refusals.append(
                Refusal("plan", "nothing has been written to this axis from here.")
            )
            return
        self.refusals += undoing.undo_refusals(
            write, self.drive, self._snapshot, before, rebind=self._request.rebind
        )
        if self.refusals:
            return
        self._targets = undoing.as_before(write, before)
        after = self._after()
        self.warnings += undoing.changed_since(write, before, self._targets)
        self.refusals += undoing.harder_than_ever(write, before, after)
        if self.changes():
            before, after = before.acting(), after.acting()
            self.warnings += [r.text for r in value_guards.shortfalls(self._design, before, after)]
            self.warnings += effects.call_outs(self._design, before, after)

    def designed(self) -> set[str]:
        """The settings that hold what the design wants, once the plan is written."""
        derived = self._before.settings(*set(Role) - {Role.QUICK_STOP})
        return {s.name for s in derived if s.name in self._targets.values} - self.skipped.keys()

    def _was_rounded_to(self, name: str, held: float, wanted: float) -> bool:
        """The drive has been given this value before, and made of it what it holds."""
        last = self._memory.last_written.get(name)
        return last is not None and (last.new, last.holds) == (wanted, held)

    def _memory_refusals(self) -> Iterator[Refusal]:
        memory = self._memory
        if not self._request.rebind:
            yield from drive_guards.binding_refusals(
                self._design.axis.name, self.drive, memory.bindings
            )
        if self._profile.addresses == "recalled" and not memory.confirmed:
            yield Refusal(
                "confirmation",
                "this profile's addresses are only recalled. "
                "Run `commission confirm` once for this drive, beside its keypad.",
            )
        for write in memory.unfinished:
            # A unit that was swapped out can never be put right, and must not block its successor.
            # One that only saved has mixed nothing in RAM, and is finished by saving again.
            if write.steps and (write.drive == self.drive or not self._request.rebind):
                yield Refusal(
                    "unfinished",
                    f'the {write.kind} of {write.started} on "{write.axis}" did not finish, so the '
                    "drive may hold old and new values. Run `commission undo` first.",
                )

    def _heed_conditions(self) -> None:
        for condition in self._profile.conditions:
            if not condition.holds(self._snapshot.values):
                continue
            if condition.refuses:
                self.refusals.append(Refusal("drive", condition.text))
            else:
                self.warnings.append(condition.text)
            self.skipped |= dict.fromkeys(condition.skips, "it has no effect in this mode")
        self._before = self._before.acting()

    def _restore(self) -> None:
        kept = self._memory.to_restore
        if kept is None:
            raise InputError("Say which snapshot to restore.")
        for setting in self._before.settings(*Role):
            if setting.name in kept.settings:
                self._targets.values[setting.name] = kept.settings[setting.name]
                self._targets.reasons[setting.name] = f"As in snapshot {kept.id} of {kept.time}."

    def _fixed(self) -> dict[str, float]:
        request = self._request
        fixed = {}
        for typed in sorted(request.leave_out):
            name = self._setting_named(typed)
            fixed[name] = self._before.values[name]
            self.skipped[name] = "left out by the user"
        for typed, value in request.adjust.items():
            setting = self._profile.settings[self._setting_named(typed)]
            if (
                setting.name in fixed
                or not abs(value) < 1e12
                or (value < 0 and not setting.negative)
            ):
                raise InputError(f"{setting.name}: give it once, as a number that is not negative.")
            fixed[setting.name] = on_grid(setting, abs(value), up=setting.unit != "rpm/s")
        return fixed

    def _setting_named(self, typed: str) -> str:
        names = {s.name.lower(): s.name for s in self._before.settings(*Role)}
        if typed.lower() in names:
            return names[typed.lower()]
        close = difflib.get_close_matches(typed.lower(), names, n=1)
        hint = f" Did you mean {names[close[0]]}?" if close else ""
        raise InputError(
            f"{typed} is not a setting of this drive, which has {', '.join(names.values())}.{hint}"
        )

    def _after(self) -> State:
        return self._before.replacing(self._targets.values)
