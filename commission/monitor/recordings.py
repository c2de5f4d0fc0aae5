"""Turns live samples into a recording that can be analysed."""

import math
from collections.abc import Sequence

import numpy as np

from commission.analysis.recording import Recording, Series, Smoothing, from_drive
from commission.drives.profile import Profile, SignalName
from commission.drives.sample import Sample


def smoothing_of(profile: Profile) -> Smoothing:
    def of(*names: SignalName) -> float:
        return next((profile.signals[n].smoothing_s for n in names if n in profile.signals), 0.0)

    return Smoothing(of("speed_rpm", "frequency_hz"), of("current_a"), of("torque_nm"))


def recording_of(samples: Sequence[Sample], profile: Profile) -> Recording:
    def column(name: str) -> Series:
        return np.array([sample.values.get(name, math.nan) for sample in samples], dtype=float)

    time = np.array([sample.time for sample in samples], dtype=float)
    return from_drive(
        time, column("speed_rpm"), column("current_a"), column("torque_nm"), smoothing_of(profile)
    )
