"""Thermal utilisation over a user's recording, and calibration from it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from commission.errors import InputError
from commission.importers.recording import Choices, Imported
from commission.service.checking import load_recording
from commission.service.designs import load_design
from commission.thermal.calibration import Calibration, calibrate
from commission.thermal.model import PARTS, Model
from commission.thermal.replay import Replay, replay

_UNITS = {"rated_rise": " K", "motor_time_constant": " s", "winding_time_constant": " s"}


@dataclass(frozen=True)
class Heated:
    imported: Imported
    replay: Replay
    calibration: Calibration | None


def heat_file(axis: Path, recording: Path, choices: Choices, *, calibrating: bool) -> Heated:
    design, found = load_design(axis), None
    try:
        motor = Model(design).motor
    except InputError as error:
        raise InputError(f"{axis}: {error}") from error
    imported = load_recording(design, recording, choices)
    try:
        if calibrating:
            found = calibrate(motor, imported.recording, design.axis.site.ambient)
            table = design.axis.thermal.model_copy(
                update=found.table.model_dump(exclude_unset=True)
            )
            design = replace(design, axis=design.axis.model_copy(update={"thermal": table}))
        return Heated(imported, replay(design, imported.recording), found)
    except InputError as error:
        raise InputError(f"{recording}: {error}") from error


def calibrated_keys(calibration: Calibration) -> dict[str, str | float]:
    """As they are written under `[thermal]`."""
    values = calibration.table.model_dump(exclude_unset=True).items()
    return {key: f"{value:g}{_UNITS[key]}" if key in _UNITS else value for key, value in values}


def heated_json(heated: Heated) -> dict[str, Any]:
    tracker, found = heated.replay.tracker, heated.calibration
    assert tracker.outlook is not None
    now = dict(zip(PARTS, tracker.utilisation(tracker.time)[0].tolist(), strict=True))
    result: dict[str, Any] = {}
    for part in (*tracker.model.parts, *tracker.model.missing):
        modelled, left = part in tracker.model.parts, tracker.outlook.forecasts[part].time_to_limit
        result[part] = {
            "utilisation_pct": round(100 * now[part], 3) if modelled else None,
            "peak_utilisation_pct": round(100 * tracker.peak_of(part), 3) if modelled else None,
            "time_to_limit_s": None if left is None else round(left, 2),
        }
    if found:
        result["calibration"] = {
            "thermal": calibrated_keys(found),
            "rms_error_k": round(found.rms_error, 2),
            "worst_error_k": round(found.worst_error, 2),
        }
    return result
