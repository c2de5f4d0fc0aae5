"""Alarms, active and past. Times are Unix seconds."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from sqlite3 import Connection
from typing import Literal

MOST_KEPT = 100_000
Severity = Literal["warning", "critical"]


@dataclass(frozen=True)
class Alarm:
    id: str
    axis: str
    """The axis's id. Empty for the service itself."""
    axis_name: str
    kind: str
    severity: Severity
    text: str
    raised: float
    cleared: float | None = None
    count: int = 1
    """How often it came, with only short breaks."""
    acknowledged_by: str | None = None
    acknowledged_at: float | None = None


_NAMES = [field.name for field in fields(Alarm)]
_SELECT = f"SELECT {', '.join(_NAMES)} FROM alarms"


def keep(db: Connection, alarms: Iterable[Alarm]) -> None:
    db.executemany(
        f"INSERT INTO alarms ({', '.join(_NAMES)}) VALUES ({', '.join('?' * len(_NAMES))})"
        f" ON CONFLICT (id) DO UPDATE SET {', '.join(f'{n} = excluded.{n}' for n in _NAMES[1:])}",
        map(astuple, alarms),
    )
    db.execute(
        "DELETE FROM alarms WHERE number <= (SELECT max(number) FROM alarms) - ?"
        " AND +cleared IS NOT NULL",
        (MOST_KEPT,),
    )


def find(db: Connection, alarm_id: str) -> Alarm | None:
    row = db.execute(f"{_SELECT} WHERE id = ?", (alarm_id,)).fetchone()
    return Alarm(*row) if row else None


def open_since(db: Connection, time: float) -> list[Alarm]:
    """Those that are active or were cleared after `time`, oldest first."""
    query = f"{_SELECT} WHERE cleared IS NULL OR cleared > ? ORDER BY number"
    return [Alarm(*row) for row in db.execute(query, (time,))]


def latest(db: Connection, axis: str | None, before: float, limit: int) -> list[Alarm]:
    """Newest first."""
    query = f"{_SELECT} WHERE raised < ? AND axis = coalesce(?, axis) ORDER BY raised DESC LIMIT ?"
    return [Alarm(*row) for row in db.execute(query, (before, axis, limit))]
