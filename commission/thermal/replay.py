"""Runs the thermal models over a recording, from a cold start."""

from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Recording, Series
from commission.errors import InputError
from commission.sizing.design import Design
from commission.thermal.model import Model, samples_of
from commission.thermal.tracker import Tracker

_DUTY_WITHIN = 4 * 3600.0
_SIGNED = 0.05
"""A signal has a sign if it falls below zero by this share of its range."""
_DISAGREES = 5.0


@dataclass(frozen=True)
class Replay:
    tracker: Tracker
    notes: tuple[str, ...]


def replay(design: Design, recording: Recording) -> Replay:
    samples = samples_of(recording)
    if np.count_nonzero(np.isfinite(samples[1] + samples[2])) < 2:
        raise InputError("It has fewer than two rows with both speed and current.")
    designed = Model(design).designed_samples()
    lost = [_has_sign(designed[row]) and not _has_sign(samples[row]) for row in (1, 3)]
    ambient = _finite(recording.ambient_temperature)
    model = Model(design, float(ambient.max()) if len(ambient) else None, signed=not any(lost))
    tracker = Tracker(model)
    tracker.feed(samples)
    notes = _meet_measured_winding(tracker, _finite(recording.winding_temperature))
    within = max(_DUTY_WITHIN, 3 * design.figures.cycle_time)
    tracker.review(samples[:, np.searchsorted(samples[0], tracker.time - within) :])
    if tracker.gap_count:
        notes.append(
            f"Nothing was measured for {tracker.gap_seconds:.0f} s, in {tracker.gap_count} "
            f"gap{'s' if tracker.gap_count > 1 else ''}. A gap is not taken as a rest: "
            "the figures err on the hot side."
        )
    if tracker.outlook and not tracker.outlook.confirmed:
        notes.append("It ends on no whole cycle, so the forecast rests on its last seconds.")
    if lost[0] and model.resistor and design.shaft.weight_torque:
        notes.append(
            "The speed is never negative, so no move was taken as downward. If the logger drops "
            "the sign, the resistor runs hotter than shown."
        )
    return Replay(tracker, tuple(notes))


def _meet_measured_winding(tracker: Tracker, winding: Series) -> list[str]:
    if not len(winding):
        return []
    motor = tracker.model.motor
    modelled = motor.temperature(float(tracker.utilisation(tracker.time)[0][0]))
    tracker.correct("motor", motor.utilisation(float(winding[-1])))
    tracker.peak[0] = max(tracker.peak[0], motor.utilisation(float(winding.max())))
    if abs(modelled - winding[-1]) < _DISAGREES:
        return []
    return [
        f"The winding ends at {winding[-1]:.0f} °C and its model at {modelled:.0f} °C; the hotter "
        "one counts. --calibrate fits the model to this temperature."
    ]


def _finite(values: Series | None) -> Series:
    return np.empty(0) if values is None else values[np.isfinite(values)]


def _has_sign(values: Series) -> bool:
    values = _finite(values)
    return bool(len(values) and values.min() < -_SIGNED * np.abs(values).max())
