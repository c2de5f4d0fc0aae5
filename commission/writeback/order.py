"""The order of writing, chosen so that a write cut off anywhere leaves a drive that is safe."""

from collections.abc import Iterable

from commission.drives.points import RAMPS, Role
from commission.drives.profile import Profile
from commission.writeback.plan import Change
from commission.writeback.quantities import size_of


def safe_order(profile: Profile, changes: Iterable[Change]) -> tuple[Change, ...]:
    """Limits rise first and fall last, and no ramp is ever harder than both its old and new slope.

    A ramp time spans a reference speed. With the smaller reference either time gives the gentler
    slope, so a reference falls before the ramps are written and rises after them.
    """
    references = {setting.reference for setting in profile.settings.values()}

    def rank(change: Change) -> int:
        setting = profile.settings[change.parameter]
        role, rises = setting.role, size_of(setting, change.new) > size_of(setting, change.old)
        if role in RAMPS:
            return 2
        if role is Role.MAX_SPEED and (rises or change.parameter in references):
            return 3 if rises else 1
        return 0 if rises else 4

    return tuple(sorted(changes, key=rank))
