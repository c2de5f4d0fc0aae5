"""Copies of a drive's settings that a user has kept."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Connection, Row

from commission.store.database import now
from commission.store.drives import Identity


@dataclass(frozen=True)
class KeptSnapshot:
    id: int
    label: str
    who: str
    time: str
    profile: str
    drive: Identity
    settings: Mapping[str, float]


def keep(
    db: Connection,
    axis: str,
    label: str,
    who: str,
    profile: str,
    drive: Identity,
    settings: Mapping[str, float],
) -> KeptSnapshot:
    added = db.execute(
        "INSERT INTO snapshots (axis, label, who, time, profile, address, nameplate, settings)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (axis, label, who, now(), profile, drive.address, drive.nameplate, json.dumps(settings)),
    )
    row = db.execute("SELECT * FROM snapshots WHERE id = ?", (added.lastrowid,)).fetchone()
    return _snapshot(row)


def of_axis(db: Connection, axis: str) -> list[KeptSnapshot]:
    """Newest first."""
    rows = db.execute("SELECT * FROM snapshots WHERE axis = ? ORDER BY id DESC", (axis,))
    return [_snapshot(row) for row in rows]


def _snapshot(row: Row) -> KeptSnapshot:
    return KeptSnapshot(
        id=row["id"],
        label=row["label"],
        who=row["who"],
        time=row["time"],
        profile=row["profile"],
        drive=Identity(row["address"], row["nameplate"]),
        settings=json.loads(row["settings"]),
    )
