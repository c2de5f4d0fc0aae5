"""What is remembered about drives: whose they are, and what they were commissioned with."""

from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Connection

from commission.store.database import now


@dataclass(frozen=True)
class Identity:
    """Few drives tell a serial number, so a drive is known by its address and nameplate."""

    address: str
    nameplate: str

    def __str__(self) -> str:
        return f"{self.address} ({self.nameplate})" if self.nameplate else self.address


@dataclass(frozen=True)
class Commissioned:
    data_set: int
    values: Mapping[str, float]
    saved: frozenset[str]
    """The values that need no saving: known to be saved, or never Commission's to save."""

    @property
    def unsaved(self) -> list[str]:
        return [name for name in self.values if name not in self.saved]


def bindings(db: Connection) -> dict[str, Identity]:
    rows = db.execute("SELECT axis, address, nameplate FROM bindings")
    return {axis: Identity(address, nameplate) for axis, address, nameplate in rows}


def bind(db: Connection, axis: str, drive: Identity) -> None:
    """What was known of the axis's former drive, or of the drive's former axis, is void."""
    for other, bound in bindings(db).items():
        if (other == axis) != (bound == drive):
            db.execute("DELETE FROM bindings WHERE axis = ?", (other,))
            db.execute("DELETE FROM commissioned WHERE axis = ?", (other,))
    db.execute("REPLACE INTO bindings VALUES (?, ?, ?)", (axis, drive.address, drive.nameplate))


def confirm(db: Connection, profile: str, drive: Identity, who: str) -> None:
    db.execute(
        "REPLACE INTO confirmations VALUES (?, ?, ?, ?, ?)",
        (profile, drive.address, drive.nameplate, who, now()),
    )


def is_confirmed(db: Connection, profile: str, drive: Identity) -> bool:
    row = db.execute(
        "SELECT 1 FROM confirmations WHERE profile = ? AND address = ? AND nameplate = ?",
        (profile, drive.address, drive.nameplate),
    ).fetchone()
    return row is not None


def commissioned(db: Connection, axis: str) -> Commissioned | None:
    rows = db.execute(
        "SELECT * FROM commissioned WHERE axis = ? ORDER BY rowid", (axis,)
    ).fetchall()
    if not rows:
        return None
    return Commissioned(
        data_set=rows[0]["data_set"],
        values={row["parameter"]: row["value"] for row in rows},
        saved=frozenset(row["parameter"] for row in rows if row["saved"]),
    )


def set_commissioned(db: Connection, axis: str, state: Commissioned) -> None:
    db.execute("DELETE FROM commissioned WHERE axis = ?", (axis,))
    db.executemany(
        "INSERT INTO commissioned VALUES (?, ?, ?, ?, ?)",
        [
            (axis, state.data_set, name, value, name in state.saved)
            for name, value in state.values.items()
        ],
    )
