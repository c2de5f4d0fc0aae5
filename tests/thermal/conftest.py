from importlib import resources

import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.axis.units import RPM
from commission.service.designs import parse_design


@pytest.fixture(scope="session")
def design_of():
    """A shipped example, with replacements and with text added at its end."""

    def made(name="gantry", more="", **replaced):
        text = (resources.files("commission") / "examples" / f"{name}.toml").read_text("utf-8")
        for old, new in replaced.items():
            assert old in text
            text = text.replace(old, new)
        return parse_design(f"{text}\n{more}", name)

    return made


@pytest.fixture(scope="session")
def gantry(design_of):
    return design_of("gantry")


@pytest.fixture(scope="session")
def hoist(design_of):
    return design_of("hoist")


@pytest.fixture(scope="session")
def steady():
    def made(seconds, amperes, rpm=1450.0, rate=1.0, begin=0.0):
        time = begin + np.arange(round(seconds * rate) + 1) / rate
        return Recording(time, np.full_like(time, rpm * RPM), np.full_like(time, amperes))

    return made


@pytest.fixture(scope="session")
def joined():
    def made(*recordings):
        columns = ([r.time, r.speed, r.current] for r in recordings)
        return Recording(*np.concatenate(list(columns), axis=1))

    return made


@pytest.fixture(scope="session")
def cycling():
    """The designed cycle over and over, with its current scaled."""

    def made(design, seconds, load=1.0, rate=10.0, torque=False):
        trace, time = design.trace(0.01), np.arange(0, seconds, 1 / rate)
        phase = (time + 0.013) % design.figures.cycle_time
        speed, current, shaft = (
            np.interp(phase, trace.time, values)
            for values in (trace.speed, trace.current, trace.torque)
        )
        return Recording(time, speed, load * current, load * shaft if torque else None)

    return made
