"""What the database says of an axis and its drive."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from sqlite3 import Connection

from commission.errors import InputError
from commission.store import drives, journal, snapshots
from commission.store.drives import Commissioned, Identity
from commission.store.journal import Step, Write
from commission.store.snapshots import KeptSnapshot


@dataclass(frozen=True)
class Memory:
    bindings: Mapping[str, Identity] = field(default_factory=dict)
    confirmed: bool = False
    commissioned: Commissioned | None = None
    """Only if it is of this very drive."""
    unfinished: tuple[Write, ...] = ()
    last_change: Write | None = None
    last_written: Mapping[str, Step] = field(default_factory=dict)
    """For each parameter, its latest step that was done on this very drive."""
    to_restore: KeptSnapshot | None = None


def recall(db: Connection, axis: str, profile: str, drive: Identity, restore: int | None) -> Memory:
    bindings = drives.bindings(db)
    unfinished = tuple(w for w in journal.unfinished(db) if w.axis == axis or w.drive == drive)
    return Memory(
        bindings=bindings,
        confirmed=drives.is_confirmed(db, profile, drive),
        commissioned=drives.commissioned(db, axis) if bindings.get(axis) == drive else None,
        unfinished=unfinished,
        # The axis may have been renamed since its write was cut off.
        last_change=journal.last_change(db, unfinished[-1].axis if unfinished else axis),
        last_written=journal.last_written(db, axis, drive),
        to_restore=None if restore is None else kept_snapshot(db, axis, profile, restore),
    )


def kept_snapshot(db: Connection, axis: str, profile: str, number: int) -> KeptSnapshot:
    kept = {snapshot.id: snapshot for snapshot in snapshots.of_axis(db, axis)}
    if number not in kept:
        known = f"It has {', '.join(map(str, sorted(kept)))}." if kept else "Take one first."
        raise InputError(f'The axis "{axis}" has no snapshot {number}. {known}')
    if kept[number].profile != profile:
        raise InputError(f"Snapshot {number} is of a {kept[number].profile}, not of a {profile}.")
    return kept[number]
