"""The measured cycle over the designed one."""

import io

import numpy as np
from matplotlib.figure import Figure

from commission.analysis.live import observed_in, overlay_at
from commission.analysis.observed import Observed
from commission.analysis.recording import Recording, Series
from commission.analysis.signal import GAP_PERIODS
from commission.axis.units import RPM
from commission.sizing.design import Design

_WIDTH = 174 / 25.4
_MOST_POINTS = 4000
_MEASURED, _DESIGNED = "#0b5cad", "#c2570c"


def cycle_figure(design: Design, recording: Recording) -> Figure:
    """One whole cycle if the recording has one, else its first moves."""
    observed = observed_in(design, recording)
    rows = slice(*np.searchsorted(recording.time, _stretch(design, recording, observed)))
    time = recording.time[rows]
    origin = time[0] if len(time) else 0.0
    panels = [("Speed (rpm)", "speed", 1 / RPM), ("Current (A)", "current", 1.0)]
    if recording.torque is not None:
        panels.append(("Torque (Nm)", "torque", 1.0))
    overlay = None
    if observed and len(time):
        overlay = overlay_at(observed, np.linspace(origin, time[-1], _MOST_POINTS))
    figure = Figure(figsize=(_WIDTH, 0.6 + 1.5 * len(panels)), layout="constrained")
    plots = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for plot, (label, name, factor) in zip(plots, panels, strict=True):
        measured = _drawable(time - origin, getattr(recording, name)[rows] * factor)
        plot.plot(*measured, color=_MEASURED, linewidth=1.2, label="Measured")
        if overlay:
            designed = overlay.time - origin, getattr(overlay, name) * factor
            plot.plot(*designed, "--", color=_DESIGNED, linewidth=1.2, label="Designed")
        plot.set_ylabel(label, fontsize=9)
        plot.tick_params(labelsize=8)
        plot.grid(color="0.9")
        plot.margins(x=0)
        plot.spines[["top", "right"]].set_visible(False)
    plots[-1].set_xlabel("Time (s)", fontsize=9)
    handles = plots[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper right", ncols=2, frameon=False, fontsize=9)
    figure.align_ylabels()
    return figure


def cycle_picture(design: Design, recording: Recording, file_format: str = "png") -> bytes:
    figure = cycle_figure(design, recording)
    name = "".join(filter(str.isprintable, design.axis.name))[:60]
    figure.text(0.01, 0.985, name, va="top", weight="bold", fontsize=10, parse_math=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=file_format, dpi=200)
    return picture.getvalue()


def _stretch(design: Design, recording: Recording, observed: Observed | None) -> list[float]:
    if observed is None:
        return [-np.inf, np.inf]
    cycles, moves = observed.cycles, observed.moves
    if cycles is None:
        begin = max(moves.begin[0] - 0.1 * design.figures.cycle_time, recording.time[0])
        last = min(3 * len(observed.expected.speed), len(moves)) - 1
        return [begin, max(begin + design.figures.cycle_time, moves.end[last] + 1)]
    lengths = cycles.lengths
    missing = observed.channels.speed.missing(cycles.begin, cycles.end)
    first_move = observed.match.designed[np.searchsorted(moves.end, cycles.begin) % len(moves)]
    best = int(np.argmin(missing / lengths + 1e-3 * (first_move != 0)))
    margin = 0.08 * lengths[best]
    return [cycles.begin[best] - margin, cycles.end[best] + margin / 2]


def _drawable(time: Series, value: Series) -> tuple[Series, Series]:
    """Gaps are left open, and thinning keeps the peaks."""
    known = np.isfinite(value)
    time, value = time[known], value[known]
    if len(time) < 3:
        return time, value
    if len(time) > _MOST_POINTS:
        firsts = np.arange(0, len(time), 2 * len(time) // _MOST_POINTS)
        extremes = np.minimum.reduceat(value, firsts), np.maximum.reduceat(value, firsts)
        time, value = np.repeat(time[firsts], 2), np.column_stack(extremes).ravel()
    steps = np.diff(time)
    gaps = np.flatnonzero(steps > GAP_PERIODS * np.median(steps[steps > 0])) + 1
    return np.insert(time, gaps, np.nan), np.insert(value, gaps, np.nan)
