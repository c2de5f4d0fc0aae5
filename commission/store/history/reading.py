"""Reads the history back. Times are Unix seconds, and a span includes its begin but not its end."""

import math
from sqlite3 import Connection
from typing import Literal

import numpy as np

from commission.analysis.recording import Indices, Series
from commission.store.history import rows
from commission.store.history.rows import CELL, HOUR, MINUTE, Samples, Summaries

Level = Literal["sample", "minute", "hour"]
LEVELS: tuple[Level, ...] = ("sample", "minute", "hour")
WIDTHS: dict[Level, int] = {"sample": 0, "minute": MINUTE, "hour": HOUR}
_LONGEST_DRAWN: dict[Level, float] = {"sample": 3 * HOUR, "minute": 168 * HOUR, "hour": math.inf}
_SPAN = "WHERE axis = ? AND begins > ? AND begins < ?"


def samples(db: Connection, axis: str, begin: float, end: float) -> Samples:
    span = axis, begin - MINUTE, end
    packed = db.execute(f"SELECT begins, data FROM samples {_SPAN}", span)
    found = [(begins, rows.unsqueeze(data)) for begins, data in packed]
    return _within(rows.samples_of(found + _fresh(db, axis, begin, end)), begin, end)


def summaries(
    db: Connection, axis: str, level: Level, begin: float, end: float, step: float
) -> tuple[Indices, Summaries]:
    """For the steps from `begin` on that hold anything: their numbers, and their summaries."""
    if level == "sample":
        return _summarised(samples(db, axis, begin, end), begin, step)
    query = f"SELECT begins, data FROM {level}s {_SPAN}"
    found = db.execute(query, (axis, begin - 1, end)).fetchall()
    fresh = _within(rows.samples_of(_fresh(db, axis, begin, end)), begin, end)
    numbers, unpacked = _summarised(fresh, begin, step)
    numbers = np.append(numbers, _numbers(np.array([row[0] for row in found]), begin, step))
    together = np.concatenate([unpacked, rows.summaries_of(b"".join(row[1] for row in found))])
    order = np.argsort(numbers, kind="stable")
    numbers, firsts = np.unique(numbers[order], return_index=True)
    return numbers, rows.merge(together[order], firsts)


def finest(db: Connection, axis: str, begin: float, coarsest_needed: Level = "sample") -> Level:
    """The finest level that has lost nothing since `begin`."""
    oldest = [
        db.execute(f"SELECT min(begins) FROM {level}s WHERE axis = ?", (axis,)).fetchone()[0]
        for level in LEVELS
    ]
    for at, level in enumerate(LEVELS[:-1]):
        reaches = math.inf if oldest[at] is None else oldest[at]
        pruned = any(
            first is not None and first + WIDTHS[coarser] <= reaches
            for coarser, first in zip(LEVELS[at + 1 :], oldest[at + 1 :], strict=True)
        )
        if WIDTHS[level] >= WIDTHS[coarsest_needed] and (reaches <= begin or not pruned):
            return level
    return "hour"


def drawn(
    db: Connection, axis: str, begin: float, end: float, points: int
) -> tuple[Series, float, Summaries]:
    """An even grid of about so many points: its times, its step and its summaries."""
    level = finest(db, axis, begin, next(x for x in LEVELS if end - begin <= _LONGEST_DRAWN[x]))
    step = (end - begin) / points
    if width := WIDTHS[level]:
        step, begin = math.ceil(step / width) * width, begin // width * width
        points = math.ceil((end - begin) / step)
    numbers, found = summaries(db, axis, level, begin, end, step)
    grid = np.full((points, *found.shape[1:]), np.nan)
    grid[np.minimum(numbers, points - 1)] = found
    return begin + step * np.arange(points), step, grid


def pages(
    db: Connection, axis: str, level: Level, begin: float, end: float, length: int
) -> list[tuple[float, float]]:
    """Cuts a span at multiples of `length`, and leaves out the pieces that hold nothing."""
    span = (axis, begin - HOUR, end)
    query = f"SELECT DISTINCT CAST(begins / {length} AS INTEGER) FROM"
    found = {
        n
        for table in ("fresh", f"{level}s")
        for (n,) in db.execute(f"{query} {table} {_SPAN}", span)
    }
    cut = ((max(begin, n * length), min(end, (n + 1) * length)) for n in sorted(found))
    return [(first, last) for first, last in cut if first < last]


def captured(db: Connection, alarm: str) -> Samples:
    found = db.execute("SELECT begins, data FROM captures WHERE axis = ?", (alarm,))
    return rows.samples_of((begins, rows.unsqueeze(data)) for begins, data in found)


def wear(db: Connection, axis: str) -> Series:
    """Three rows, in the order of measuring: time, friction and inertia."""
    query = "SELECT begins, data FROM wear WHERE axis = ? ORDER BY id"
    found = db.execute(query, (axis,)).fetchall()
    values = np.frombuffer(b"".join(row[1] for row in found), CELL).reshape(-1, 2)
    return np.vstack([np.array([row[0] for row in found], float), values.T])


def heat(db: Connection) -> dict[str, tuple[float, Series]]:
    """For each axis, when its thermal state was last kept, and that state."""
    found = db.execute("SELECT axis, time, data FROM heat")
    return {axis: (time, np.frombuffer(data, "<f8")) for axis, time, data in found}


def _fresh(db: Connection, axis: str, begin: float, end: float) -> list[tuple[float, bytes]]:
    query = f"SELECT begins, data FROM fresh {_SPAN}"
    return db.execute(query, (axis, begin - MINUTE, end)).fetchall()


def _within(found: Samples, begin: float, end: float) -> Samples:
    first, last = np.searchsorted(found[:, 0], [begin, end])
    return found[first:last]


def _numbers(time: Series, begin: float, step: float) -> Indices:
    return ((time - begin) // step).astype(np.intp)


def _summarised(found: Samples, begin: float, step: float) -> tuple[Indices, Summaries]:
    numbers, firsts = np.unique(_numbers(found[:, 0], begin, step), return_index=True)
    return numbers, rows.summarise(found[:, 1:], firsts)
