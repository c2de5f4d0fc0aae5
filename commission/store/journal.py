"""The journal of writes, which is also the audit trail."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from sqlite3 import Connection, Row

from commission.store.database import now
from commission.store.drives import Identity


class Kind(StrEnum):
    APPLY = "apply"
    UNDO = "undo"
    RESTORE = "restore"


class Outcome(StrEnum):
    UNFINISHED = "unfinished"
    """Under way, or cut off. The drive may hold a mixture of old and new values."""
    DONE = "done"
    PUT_BACK = "put_back"
    """It failed, and the drive holds its old values again."""
    REFUSED = "refused"
    """A guard said no, and nothing was sent."""


@dataclass(frozen=True)
class Step:
    parameter: str
    unit: str
    old: float
    new: float
    holds: float | None = None
    """What was last read back. None while that is not known."""


@dataclass(frozen=True)
class Write:
    id: int
    axis: str
    kind: Kind
    who: str
    started: str
    drive: Identity
    data_set: int
    outcome: Outcome
    message: str
    saved: bool
    resolved_by: int | None
    """The later write that cleared it up, if it was left unfinished."""
    steps: tuple[Step, ...]
    held: Mapping[str, float] = field(default_factory=dict)
    """All that was read from the drive before it."""


def begin(
    db: Connection,
    axis: str,
    kind: Kind,
    who: str,
    drive: Identity,
    data_set: int,
    held: Mapping[str, float],
    steps: Sequence[Step],
) -> int:
    where = (drive.address, drive.nameplate, data_set)
    write = db.execute(
        "INSERT INTO writes (axis, kind, who, started, address, nameplate, data_set, held, outcome)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (axis, kind, who, now(), *where, json.dumps(held), Outcome.UNFINISHED),
    ).lastrowid
    assert write is not None
    db.executemany(
        "INSERT INTO write_steps (write, position, parameter, unit, old, new)"
        " VALUES (?, ?, ?, ?, ?, ?)",
        [(write, n, step.parameter, step.unit, step.old, step.new) for n, step in enumerate(steps)],
    )
    return write


def end(
    db: Connection,
    write: int,
    outcome: Outcome,
    message: str,
    holds: Mapping[str, float | None],
    *,
    saved: bool = False,
) -> None:
    db.execute(
        "UPDATE writes SET outcome = ?, message = ?, saved = ? WHERE id = ?",
        (outcome, message, saved, write),
    )
    db.executemany(
        "UPDATE write_steps SET holds = ? WHERE write = ? AND parameter = ?",
        [(value, write, parameter) for parameter, value in holds.items()],
    )


def resolve(db: Connection, axis: str, drive: Identity, by: int) -> None:
    db.execute(
        "UPDATE writes SET resolved_by = ? WHERE outcome = ? AND resolved_by IS NULL"
        " AND (axis = ? OR (address = ? AND nameplate = ?))",
        (by, Outcome.UNFINISHED, axis, drive.address, drive.nameplate),
    )


def of_axis(db: Connection, axis: str, limit: int) -> list[Write]:
    """Newest first."""
    return _select(db, "axis = ? ORDER BY id DESC LIMIT ?", axis, limit)


def unfinished(db: Connection) -> list[Write]:
    """Oldest first."""
    return _select(db, "outcome = ? AND resolved_by IS NULL ORDER BY id", Outcome.UNFINISHED)


def last_change(db: Connection, axis: str) -> Write | None:
    """The latest apply or restore that set out to change a value."""
    found = _select(
        db,
        "axis = ? AND kind != ? AND outcome != ? AND id IN (SELECT write FROM write_steps)"
        " ORDER BY id DESC LIMIT 1",
        axis,
        Kind.UNDO,
        Outcome.REFUSED,
    )
    return found[0] if found else None


def last_written(db: Connection, axis: str, drive: Identity) -> dict[str, Step]:
    rows = db.execute(
        "SELECT parameter, unit, old, new, holds FROM write_steps JOIN writes ON id = write"
        " WHERE axis = ? AND address = ? AND nameplate = ? AND outcome = ? ORDER BY id",
        (axis, drive.address, drive.nameplate, Outcome.DONE),
    )
    return {row["parameter"]: Step(*row) for row in rows}


def _select(db: Connection, where: str, *values: object) -> list[Write]:
    rows = db.execute(f"SELECT * FROM writes WHERE {where}", values).fetchall()
    return [_write(db, row) for row in rows]


def _write(db: Connection, row: Row) -> Write:
    steps = db.execute(
        "SELECT parameter, unit, old, new, holds FROM write_steps WHERE write = ?"
        " ORDER BY position",
        (row["id"],),
    )
    return Write(
        id=row["id"],
        axis=row["axis"],
        kind=Kind(row["kind"]),
        who=row["who"],
        started=row["started"],
        drive=Identity(row["address"], row["nameplate"]),
        data_set=row["data_set"],
        outcome=Outcome(row["outcome"]),
        message=row["message"],
        saved=bool(row["saved"]),
        resolved_by=row["resolved_by"],
        steps=tuple(Step(*step) for step in steps),
        held=json.loads(row["held"]),
    )
