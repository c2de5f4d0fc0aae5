"""Samples are appended each second, and packed each minute into samples, minutes and hours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from sqlite3 import Connection
from typing import NamedTuple

import numpy as np

from commission.analysis.recording import Series
from commission.store.history import reading, rows
from commission.store.history.rows import CELL, HOUR, MINUTE, Samples

_WHOLE = np.zeros(1, np.intp)


class Fresh(NamedTuple):
    axis: str
    begins: float
    data: bytes


def fresh_rows(axis: str, samples: Samples) -> Iterator[Fresh]:
    """One for each minute that the samples touch."""
    while len(samples):
        begins = float(samples[0, 0]) // MINUTE * MINUTE
        within = len(samples)
        if samples[-1, 0] >= begins + MINUTE:
            within = int(np.searchsorted(samples[:, 0], begins + MINUTE))
        cells = samples[:within].astype(CELL)
        cells[:, 0] = samples[:within, 0] - begins
        yield Fresh(axis, begins, cells.tobytes())
        samples = samples[within:]


def append(db: Connection, fresh: Iterable[Fresh]) -> None:
    db.executemany("INSERT INTO fresh VALUES (?, ?, ?)", fresh)


def pack(db: Connection, now: float) -> None:
    """Packs all but the present minute, and makes the history one minute older."""
    minute = now // MINUTE * MINUTE
    pieces: defaultdict[tuple[float, str], list[bytes]] = defaultdict(list)
    chosen = "FROM fresh WHERE begins != ?"
    for axis, begins, data in db.execute(f"SELECT * {chosen} ORDER BY rowid", (minute,)):
        pieces[begins, axis].append(data)
    db.execute(f"DELETE {chosen}", (minute,))
    db.execute("UPDATE counters SET value = value + 1 WHERE name = 'age'")
    for (begins, axis), parts in pieces.items():
        cells = rows.cells_of(b"".join(parts))
        summary = rows.summarise(cells[:, 1:].astype(float), _WHOLE)
        insert(db, "samples", axis, begins, rows.squeeze(cells))
        insert(db, "minutes", axis, begins, summary.astype(CELL).tobytes())
        _add_to_hour(db, axis, begins // HOUR * HOUR, summary)


def insert(db: Connection, table: str, axis: str, begins: float, data: bytes) -> None:
    db.execute(
        f"INSERT INTO {table} (axis, begins, age, data)"
        " SELECT ?, ?, value, ? FROM counters WHERE name = 'age'",
        (axis, begins, data),
    )


def capture(db: Connection, alarm: str, axis: str, begin: float, end: float) -> None:
    """Copies samples to where they outlast the others."""
    if db.execute("SELECT 1 FROM captures WHERE axis = ?", (alarm,)).fetchone():
        return
    samples = reading.samples(db, axis, begin, end)
    if len(samples):
        samples[:, 0] -= begin
        insert(db, "captures", alarm, begin, rows.squeeze(samples.astype(CELL)))


def keep_wear(db: Connection, axis: str, time: float, friction: float, inertia: float) -> None:
    insert(db, "wear", axis, time, np.array([friction, inertia], CELL).tobytes())


def keep_heat(db: Connection, memories: Iterable[tuple[str, float, Series]]) -> None:
    packed = ((axis, time, memory.astype("<f8").tobytes()) for axis, time, memory in memories)
    db.executemany("INSERT OR REPLACE INTO heat VALUES (?, ?, ?)", packed)


def _add_to_hour(db: Connection, axis: str, hour: float, summary: rows.Summaries) -> None:
    query = "SELECT id, data FROM hours WHERE axis = ? AND begins = ?"
    if (row := db.execute(query, (axis, hour)).fetchone()) is None:
        insert(db, "hours", axis, hour, summary.astype(CELL).tobytes())
        return
    merged = rows.merge(np.concatenate([rows.summaries_of(row[1]), summary]), _WHOLE)
    db.execute("UPDATE hours SET data = ? WHERE id = ?", (merged.astype(CELL).tobytes(), row[0]))
