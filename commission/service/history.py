"""The history as a page draws it and as a spreadsheet takes it."""

from collections.abc import AsyncIterator
from datetime import UTC, datetime
from sqlite3 import Connection

import numpy as np
from pydantic import Field

from commission.analysis.recording import from_drive
from commission.monitor.historian import AFTER_ALARM, BEFORE_ALARM
from commission.service.csv_text import csv_heading, csv_lines
from commission.service.curves import Curves, curves_of, with_gaps
from commission.service.views import View
from commission.store.alarms import Alarm
from commission.store.history import reading, rows
from commission.store.history.file import HistoryFile
from commission.store.history.reading import WIDTHS, Level
from commission.store.history.rows import SIGNALS, Samples

_STATISTICS = ("min", "mean", "rms", "max")
_PAGES: dict[Level, int] = {"sample": 120, "minute": 12 * 3600, "hour": 720 * 3600}
_SAMPLE_HEADING = csv_heading(["time_s", *SIGNALS])
_DIGITS = 6
"""What the history's 32-bit floats hold."""


class Band(View):
    """Null where nothing was measured."""

    min: list[float | None]
    mean: list[float | None]
    rms: list[float | None]
    max: list[float | None]


class HistoryView(View):
    time: list[float] = Field(description="Unix seconds at which each step begins.")
    step_s: float
    signals: dict[str, Band] = Field(description="Those that were measured in this span.")


def history_of(db: Connection, axis: str, begin: float, end: float, points: int) -> HistoryView:
    time, step, summaries = reading.drawn(db, axis, begin, end, points)
    found = rows.statistics(summaries)
    bands = {
        signal: Band(**{name: with_gaps(found[name][:, at]) for name in _STATISTICS})
        for at, signal in enumerate(SIGNALS)
        if np.isfinite(found["mean"][:, at]).any()
    }
    return HistoryView(time=np.round(time, 3).tolist(), step_s=step, signals=bands)


async def history_csv(
    file: HistoryFile, axis: str, begin: float, end: float, level: Level | None
) -> AsyncIterator[str]:
    """In pieces, so that months take no more memory than minutes. The first is the heading."""
    level = level or await file.read(reading.finest, axis, begin)
    if width := WIDTHS[level]:
        begin = begin // width * width
    pages = await file.read(reading.pages, axis, level, begin, end, _PAGES[level])
    if level == "sample":
        yield _SAMPLE_HEADING
    else:
        yield csv_heading(["time_utc", *(f"{s}_{x}" for s in SIGNALS for x in _STATISTICS)])
    for first, last in pages:
        yield await file.read(_page, axis, level, first, last)


def around(db: Connection, alarm: Alarm) -> Samples:
    """Time 0 is when the alarm was raised."""
    samples = reading.captured(db, alarm.id)
    if not len(samples):
        span = alarm.raised - BEFORE_ALARM, alarm.raised + AFTER_ALARM
        samples = reading.samples(db, alarm.axis_name, *span)
    samples[:, 0] -= alarm.raised
    return samples


def curves_around(db: Connection, alarm: Alarm) -> Curves:
    time, rpm, current, torque = around(db, alarm).T[:4]
    return curves_of(from_drive(time, rpm, current, torque))


def csv_around(db: Connection, alarm: Alarm) -> str:
    return _SAMPLE_HEADING + _sample_lines(around(db, alarm))


def _page(db: Connection, axis: str, level: Level, begin: float, end: float) -> str:
    if level == "sample":
        return _sample_lines(reading.samples(db, axis, begin, end))
    numbers, summaries = reading.summaries(db, axis, level, begin, end, WIDTHS[level])
    found = rows.statistics(summaries)
    values = np.stack([found[name] for name in _STATISTICS], axis=2)
    times = (datetime.fromtimestamp(begin + n * WIDTHS[level], UTC) for n in numbers.tolist())
    columns = len(SIGNALS) * len(_STATISTICS)
    return csv_lines(
        [f"{t:%Y-%m-%dT%H:%M:%SZ}" for t in times], values.reshape(-1, columns), _DIGITS
    )


def _sample_lines(samples: Samples) -> str:
    return csv_lines([f"{time:.4f}" for time in samples[:, 0]], samples[:, 1:], _DIGITS)
