"""Why a setting holds a value that no write gave it."""

from collections.abc import Mapping

from commission.drives.points import Role
from commission.drives.profile import Profile
from commission.drives.sample import Snapshot
from commission.sizing.check import Verdict
from commission.sizing.design import Design
from commission.writeback.drive_guards import drive_refusals
from commission.writeback.quantities import State
from commission.writeback.targets import derive
from commission.writeback.value_guards import range_of


def reasons(design: Design, profile: Profile, values: Mapping[str, float]) -> dict[str, str]:
    """For each setting among `values`, as a plan would judge it. Empty if none could be made."""
    snapshot = Snapshot("", values)
    if design.verdict is Verdict.FAIL or design.axis.on_line:
        return {}
    if any(drive_refusals(profile, snapshot)):
        return {}
    state = State(profile, values).acting()
    settings = state.settings(*Role)
    targets = derive(design, state, {s.name: range_of(s, snapshot) for s in settings}, {})
    why = {name: c.text for c in profile.conditions if c.holds(values) for name in c.skips}
    for setting in settings:
        name, wanted = setting.name, targets.values[setting.name]
        if wanted != values[name]:
            why[name] = f"The designed {wanted:g} {setting.unit} was left out, or not applied yet."
        elif setting.role is Role.QUICK_STOP:
            why[name] = "The design gives no quick stop, so the drive's own is kept."
        else:
            why[name] = targets.kept.get(name, "It had the designed value already.")
    return why
