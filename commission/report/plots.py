"""Pictures of a design's cycle and operating points, and of a recording over its design."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from commission.analysis.recording import Recording
from commission.axis.units import RPM
from commission.report.pictures import cycle_figure
from commission.sizing.design import Design

_WIDTH = 6.85
_POINTS = 6000
_LINE, _LIMIT, _HEAT, _GRID, _LABEL = "#0b5cad", "#1b2430", "#9a5b00", "#e4e8ed", "#5b6673"


def cycle_plot(design: Design) -> Figure:
    # Fine enough for the shortest ramp, whose torque is the peak.
    ramps = [time for move in design.moves for time in (move.accelerate, move.decelerate) if time]
    trace = design.trace(min([design.figures.cycle_time / _POINTS, *(r / 4 for r in ramps)]))
    curves = {
        "Speed (rpm)": trace.speed / RPM,
        "Torque (Nm)": trace.torque,
        "Current (A)": trace.current,
        "Power (kW)": trace.power / 1000,
    }
    known = {label: values for label, values in curves.items() if np.isfinite(values).any()}
    figure = Figure((_WIDTH, 0.35 + 1.2 * len(known)), layout="constrained")
    panels = figure.subplots(len(known), sharex=True, squeeze=False)[:, 0]
    for panel, (label, values) in zip(panels, known.items(), strict=True):
        panel.axhline(0, color=_LABEL, linewidth=0.5)
        panel.plot(trace.time, values, color=_LINE, linewidth=1.1)
        panel.margins(y=0.12)
        _dress(panel, "Time (s)" if panel is panels[-1] else "", label)
    panels[-1].set_xlim(0, design.figures.cycle_time)
    figure.align_ylabels()
    return figure


def torque_plot(design: Design) -> Figure:
    curves = design.curves()
    figure = Figure((_WIDTH, 3.2), layout="constrained")
    panel = figure.subplots()
    speed = curves.speed / RPM
    if np.isfinite(curves.peak_torque).any():
        panel.plot(speed, curves.peak_torque, color=_LIMIT, linewidth=1.1, label="Peak limit")
    panel.plot(speed, curves.thermal_torque, "--", color=_HEAT, lw=1.1, label="Continuous limit")
    points = curves.operating_speed / RPM, curves.operating_torque
    panel.plot(*points, "o", color=_LINE, markersize=3, clip_on=False, label="Operating points")
    mean_speed, rms = curves.thermal_point
    panel.plot(mean_speed / RPM, rms, "D", color=_HEAT, markersize=5, label="Rms at mean speed")
    panel.set_xlim(0, speed[-1])
    panel.set_ylim(0, 1.05 * panel.get_ylim()[1])
    figure.legend(fontsize=7, frameon=False, loc="outside upper right", ncols=4)
    _dress(panel, "Speed (rpm)", "Torque of one motor (Nm)")
    return figure


def recording_plot(design: Design, recording: Recording) -> Figure:
    figure = cycle_figure(design, recording)
    figure.set_size_inches(_WIDTH, 0.6 + len(figure.axes))
    for panel in figure.axes:
        _dress(panel, panel.get_xlabel(), panel.get_ylabel())
    for label in (label for legend in figure.legends for label in legend.get_texts()):
        label.set_fontsize(7)
    return figure


def _dress(panel: Axes, across: str, up: str) -> None:
    panel.set_xlabel(across, fontsize=7, color=_LABEL)
    panel.set_ylabel(up, fontsize=7, color=_LABEL)
    panel.tick_params(labelsize=6.5, colors=_LABEL, length=2, width=0.5)
    panel.grid(color=_GRID, linewidth=0.5)
    panel.spines[["top", "right"]].set_visible(False)
    panel.spines[["left", "bottom"]].set(color=_LABEL, linewidth=0.5)
