"""Recordings that are kept with an axis: captured, uploaded, or from before a write."""

import io
import json
import zipfile
from dataclasses import dataclass, fields
from sqlite3 import Connection, Row

import numpy as np

from commission.analysis.recording import Recording, Smoothing

_SUMMARY = "id, label, who, time, seconds, notes"


@dataclass(frozen=True)
class Run:
    id: int
    label: str
    who: str
    time: str
    seconds: float
    notes: tuple[str, ...]
    """For an upload: which columns were taken, and what was skipped."""


def add(db: Connection, axis: str, run: Run, samples: bytes) -> Run:
    """The run's own id is ignored."""
    added = db.execute(
        "INSERT INTO runs (axis, label, who, time, seconds, notes, samples)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        (axis, run.label, run.who, run.time, run.seconds, json.dumps(run.notes), samples),
    )
    query = f"SELECT {_SUMMARY} FROM runs WHERE id = ?"
    return _run(db.execute(query, (added.lastrowid,)).fetchone())


def of_axis(db: Connection, axis: str) -> list[Run]:
    """Newest first."""
    rows = db.execute(f"SELECT {_SUMMARY} FROM runs WHERE axis = ? ORDER BY id DESC", (axis,))
    return [_run(row) for row in rows]


def samples_of(db: Connection, run: int) -> bytes:
    row = db.execute("SELECT samples FROM runs WHERE id = ?", (run,)).fetchone()
    return bytes(row[0]) if row else b""


def remove(db: Connection, run: int) -> None:
    db.execute("DELETE FROM runs WHERE id = ?", (run,))


def packed(recording: Recording) -> bytes:
    """As numpy's npz, with one array for each field that is known."""
    values = {field.name: getattr(recording, field.name) for field in fields(Recording)}
    smoothing = recording.smoothing
    values["smoothing"] = (smoothing.speed, smoothing.current, smoothing.torque)
    file = io.BytesIO()
    # numpy's own writer packs a quarter smaller, and takes seven times as long.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, value in values.items():
            if value is not None:
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, value)
    return file.getvalue()


def unpacked(samples: bytes) -> Recording:
    with np.load(io.BytesIO(samples), allow_pickle=False) as arrays:
        values = {name: arrays[name] for name in arrays.files}
    values = {name: value if value.ndim else value.item() for name, value in values.items()}
    values["smoothing"] = Smoothing(*values["smoothing"].tolist())
    values["torque_limits"] = tuple(map(float, values.get("torque_limits", ())))
    return Recording(**values)


def _run(row: Row) -> Run:
    return Run(**{**dict(row), "notes": tuple(json.loads(row["notes"]))})
