"""Keeps the history within its age and its size.

Age is counted in minutes of running and not by the clock, so a stepped clock deletes nothing.
"""

from dataclasses import dataclass
from sqlite3 import Connection

from commission.store.history.file import KEPT_TABLES

_MINUTES_A_DAY = 1440
_MINUTE_DAYS = 35.0
_SHARES = {"samples": 0.45, "minutes": 0.25, "hours": 0.2, "captures": 0.05, "wear": 0.05}
_FILLED = 0.85
"""The rest of the limit is for the log, and for what comes before the next pruning."""
_ROWS_AT_ONCE = 50
_MOST_ROUNDS, _MOST_PAGES_FREED = 200, 5000
"""In one pruning. A limit that was lowered is met over some minutes, while writing goes on."""


@dataclass(frozen=True)
class Retention:
    sample_days: float = 2.0
    days: float = 730.0
    megabytes: float = 2000.0

    def days_of(self, table: str) -> float:
        shorter = {"samples": self.sample_days, "minutes": max(_MINUTE_DAYS, self.sample_days)}
        return min(self.days, shorter.get(table, self.days))


def prune(db: Connection, retention: Retention) -> None:
    age = _counters(db)["age"]
    for table in KEPT_TABLES:
        oldest = age - retention.days_of(table) * _MINUTES_A_DAY
        for _ in range(_MOST_ROUNDS):
            if not _delete_first(db, table, oldest):
                break
    allowed = _FILLED * retention.megabytes * 1e6 / _pragma(db, "page_size")
    for _ in range(_MOST_ROUNDS):
        if _pragma(db, "page_count") - _pragma(db, "freelist_count") <= allowed:
            break
        sizes = _counters(db)
        _delete_first(db, max(KEPT_TABLES, key=lambda name: sizes[name] / _SHARES[name]), age + 1)
    spare = min(_pragma(db, "page_count") - allowed, _pragma(db, "freelist_count"))
    for _ in range(min(int(spare), _MOST_PAGES_FREED)):
        db.execute("PRAGMA incremental_vacuum(1)").fetchall()


def _delete_first(db: Connection, table: str, older_than: float) -> int:
    first = f"SELECT id FROM {table} ORDER BY id LIMIT {_ROWS_AT_ONCE}"
    return db.execute(
        f"DELETE FROM {table} WHERE id IN ({first}) AND age < ?", (older_than,)
    ).rowcount


def _counters(db: Connection) -> dict[str, int]:
    return dict(db.execute("SELECT name, value FROM counters"))


def _pragma(db: Connection, name: str) -> int:
    return int(db.execute(f"PRAGMA {name}").fetchone()[0])
