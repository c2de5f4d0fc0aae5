"""Notices when a drive no longer holds what it was commissioned with."""

from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Connection

from commission.drives.profile import Profile
from commission.drives.sample import Snapshot
from commission.store import drives
from commission.writeback.drive_guards import identity_of
from commission.writeback.quantities import same


@dataclass(frozen=True)
class Difference:
    parameter: str
    expected: float
    found: float | None
    unit: str


@dataclass(frozen=True)
class Drift:
    differences: tuple[Difference, ...]
    cause: str
    """Empty when the drive is as it was commissioned."""
    unsaved: tuple[str, ...]


def differences(
    profile: Profile, expected: Mapping[str, float], snapshot: Snapshot
) -> tuple[Difference, ...]:
    found = snapshot.values
    return tuple(
        Difference(name, expected[name], found.get(name), setting.unit)
        for name, setting in profile.settings.items()
        if name in expected and not (name in found and same(setting, expected[name], found[name]))
    )


def drift_of(db: Connection, axis: str, profile: Profile, snapshot: Snapshot) -> Drift | None:
    """None for an axis that was never commissioned from this data folder."""
    commissioned, bound = drives.commissioned(db, axis), drives.bindings(db).get(axis)
    if commissioned is None:
        return None
    differing = differences(profile, commissioned.values, snapshot)
    names = ", ".join(difference.parameter for difference in differing)
    at_risk = ", ".join(d.parameter for d in differing if d.parameter in commissioned.unsaved)
    if bound != identity_of(snapshot):
        cause = f"Another drive answers: {identity_of(snapshot)}, in place of {bound}."
    elif snapshot.data_set != commissioned.data_set:
        cause = f"Data set {snapshot.data_set} is active; {commissioned.data_set} was commissioned."
    elif not differing:
        cause = ""
    elif at_risk:
        which = "" if at_risk == names else f"{at_risk} "
        cause = (
            f"{names} changed, and {which}had not been saved: a power cycle, or a keypad change."
        )
    else:
        cause = f"{names} changed: at the keypad, by another tool, or with a swapped unit."
    return Drift(differing, cause, tuple(commissioned.unsaved))
