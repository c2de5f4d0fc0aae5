"""How samples and their summaries are packed into rows."""

import zlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from commission.analysis.recording import Indices, Series

SIGNALS = (
    "speed_rpm",
    "current_a",
    "torque_nm",
    "motor_pct",
    "converter_pct",
    "resistor_pct",
    "motor_temperature_c",
)
COLUMNS = 1 + len(SIGNALS)
COUNT, SUM, SQUARES, LEAST, MOST = range(5)
MINUTE, HOUR = 60, 3600
CELL = np.dtype("<f4")

Cells = NDArray[np.float32]
"""By sample: seconds since its row began, then the signals. NaN was not measured."""
Samples = Series
"""By sample: Unix time, then the signals."""
Summaries = Series
"""By span of time, then count, sum, squares, least and most, then by signal."""


def cells_of(data: bytes) -> Cells:
    return np.frombuffer(data, CELL).reshape(-1, COLUMNS)


def squeeze(cells: Cells) -> bytes:
    """Like bytes of like values are put together, which is what makes floats compress."""
    return zlib.compress(cells.view(np.uint8).T.tobytes(), 1)


def unsqueeze(data: bytes) -> bytes:
    return np.frombuffer(zlib.decompress(data), np.uint8).reshape(4 * COLUMNS, -1).T.tobytes()


def samples_of(rows: Iterable[tuple[float, bytes]]) -> Samples:
    """From when each row begins, and its cells. In rising time."""
    parts = [np.empty((0, COLUMNS))]
    for begins, data in rows:
        parts.append(cells_of(data).astype(float))
        parts[-1][:, 0] += begins
    samples = np.concatenate(parts)
    return samples[np.argsort(samples[:, 0], kind="stable")]


def summarise(values: Series, firsts: Indices) -> Summaries:
    """`values` by sample and signal, cut before each of `firsts`."""
    known = np.isfinite(values)
    filled = np.where(known, values, 0.0)
    sums = [np.add.reduceat(part, firsts, dtype=float) for part in (known, filled, filled**2)]
    return np.stack([*sums, np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)], 1)


def merge(summaries: Summaries, firsts: Indices) -> Summaries:
    merged = np.add.reduceat(summaries, firsts)
    merged[:, LEAST] = np.fmin.reduceat(summaries[:, LEAST], firsts)
    merged[:, MOST] = np.fmax.reduceat(summaries[:, MOST], firsts)
    return merged


def summaries_of(data: bytes) -> Summaries:
    return np.frombuffer(data, CELL).reshape(-1, MOST + 1, len(SIGNALS)).astype(float)


def statistics(summaries: Summaries) -> dict[str, Series]:
    """Each by span and signal. NaN where nothing was measured."""
    count = np.where(summaries[:, COUNT] > 0, summaries[:, COUNT], np.nan)
    return {
        "min": summaries[:, LEAST],
        "mean": summaries[:, SUM] / count,
        "rms": np.sqrt(summaries[:, SQUARES] / count),
        "max": summaries[:, MOST],
    }
