"""Recordings from motulator, which knows nothing of this project, against their truth."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from commission.analysis.compare import compare

TRUTH = json.loads((Path(__file__).parent / "traces" / "truth.json").read_text())
ALWAYS = {"current_rms_a": 0.01, "cycle_time_s": 0.01, "start_time_s": 0.05, "stop_time_s": 0.05}
FITTED = ("inertia_kgm2", "friction_torque_nm", "weight_torque_nm")
WITH_TORQUE = dict.fromkeys((*FITTED, "braking_power_mean_w"), 0.05) | {"braking_power_peak_w": 0.1}
WITHOUT = dict.fromkeys(FITTED, 0.12) | {"braking_power_mean_w": 0.15, "braking_power_peak_w": 0.15}


def taken(recording, rows):
    channels = {name: getattr(recording, name) for name in ("time", "speed", "current", "torque")}
    return replace(recording, **{n: v[rows] for n, v in channels.items() if v is not None})


def with_gaps(recording):
    time = recording.time
    return taken(recording, ~((time > 20) & (time < 21.5) | (time > 41) & (time < 52)))


def mirrored(recording):
    torque = None if recording.torque is None else -recording.torque
    return replace(recording, speed=-recording.speed, torque=torque)


VARIANTS = {
    "as recorded": lambda r: r,
    "no torque": lambda r: replace(r, torque=None),
    "unsigned speed": lambda r: replace(r, speed=np.abs(r.speed)),
    "unsigned speed, no torque": lambda r: replace(r, speed=np.abs(r.speed), torque=None),
    "signed current": lambda r: replace(r, current=np.copysign(r.current, r.speed), torque=None),
    "wired the other way": mirrored,
    "every other sample": lambda r: taken(r, slice(1, None, 2)),
    "first half": lambda r: taken(r, slice(len(r.time) // 2)),
    "second half": lambda r: taken(r, slice(len(r.time) // 2, None)),
    "gaps": with_gaps,
    "since 1970": lambda r: replace(r, time=r.time + 1.8e9),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("name", TRUTH)
def test_figures_and_causes(trace, name, variant):
    design, recording = trace(name)
    recording = VARIANTS[variant](recording)
    result, truth = compare(design, recording), TRUTH[name]
    figures = {**result.figures, **result.as_built}
    steady = truth["friction_torque_nm"] + truth["weight_torque_nm"]
    for key, share in (ALWAYS | (WITHOUT if recording.torque is None else WITH_TORQUE)).items():
        allowed = share * (truth[key] or 0.2 * steady)
        assert figures[key].measured == pytest.approx(truth[key], abs=allowed), key
    assert [finding.code for finding in result.findings] == truth["causes"]
    assert result.verdict == ("fail" if truth["causes"] else "pass")
