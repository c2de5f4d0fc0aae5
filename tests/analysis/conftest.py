from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from commission.analysis.recording import Recording, Smoothing
from commission.axis.units import RPM
from commission.service.checking import load_recording
from commission.service.designs import load_design, parse_design

TRACES = Path(__file__).parent / "traces"


@pytest.fixture(scope="session")
def example():
    """An example's design, with pieces of its text replaced."""

    def design(name, *replacements):
        text = (files("commission") / "examples" / f"{name}.toml").read_text("utf-8")
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        return parse_design(text, name)

    return design


@pytest.fixture(scope="session")
def trace():
    """The design and the recording of a machine that motulator ran."""

    def load(name):
        design = load_design(TRACES / f"{name}.toml")
        return design, load_recording(design, TRACES / f"{name}.csv").recording

    return load


@pytest.fixture(scope="session")
def record():
    def recording(rig, seconds, rate=20.0, *, torque=True, after=0.0):
        rig.advance(after)
        time, speed, current, torques = np.array(rig.record(seconds, rate, jitter=0.1)).T
        smoothing = Smoothing(*rig.drive.readings.smoothing)
        return Recording(time, speed * RPM, current, torques if torque else None, smoothing)

    return recording
