"""Numbers as the lines of a CSV file. What was not measured is an empty cell."""

import asyncio
from collections.abc import AsyncIterator, Sequence

import numpy as np

from commission.analysis.recording import Recording, Series
from commission.axis.units import RPM

_ROWS_AT_ONCE = 10_000


def csv_heading(names: Sequence[str]) -> str:
    return ",".join(names) + "\n"


def csv_lines(times: Sequence[str], values: Series, digits: int) -> str:
    """`values` by line and column."""
    form = f",%.{digits}g" * values.shape[1] + "\n"
    lines = (time + form % tuple(row) for time, row in zip(times, values.tolist(), strict=True))
    return "".join(lines).replace("nan", "")


async def recording_csv(recording: Recording) -> AsyncIterator[str]:
    """In pieces, so that a long run takes little more memory than its samples."""
    columns = {"speed_rpm": recording.speed / RPM, "current_a": recording.current}
    if recording.torque is not None:
        columns["torque_nm"] = recording.torque

    def piece(rows: slice) -> str:
        times = [f"{time:.9g}" for time in recording.time[rows].tolist()]
        return csv_lines(times, np.column_stack([column[rows] for column in columns.values()]), 9)

    yield csv_heading(["time_s", *columns])
    for first in range(0, len(recording.time), _ROWS_AT_ONCE):
        yield await asyncio.to_thread(piece, slice(first, first + _ROWS_AT_ONCE))
