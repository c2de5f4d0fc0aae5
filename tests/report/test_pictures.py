from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from commission.report.pictures import cycle_figure
from commission.service.checking import load_recording
from commission.service.designs import load_design

TRACES = Path(__file__).parents[1] / "analysis" / "traces"


@pytest.fixture
def heavier():
    design = load_design(TRACES / "travel-2.toml")
    return design, load_recording(design, TRACES / "travel-2.csv").recording


def test_one_measured_cycle_lies_over_the_designed_one(heavier):
    speed, current = cycle_figure(*heavier).axes
    measured, designed = (np.nanmax(line.get_ydata()) for line in current.lines)
    assert measured > 8.5
    assert designed == pytest.approx(heavier[0].figures.current_peak, rel=0.01)
    assert 24 < np.ptp(speed.lines[0].get_xdata()) < 30


def test_a_gap_is_left_open(heavier):
    design, recording = heavier
    current = np.where(recording.time % 12 // 2 == 3, np.nan, recording.current)
    plot = cycle_figure(design, replace(recording, current=current)).axes[1]
    assert np.isnan(plot.lines[0].get_ydata()).sum() == 2
