"""Sizing as a use case: from an axis file to its design, and the design as JSON."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from commission.axis.units import RPM
from commission.importers.axis_file import AxisFile, load_axis_file, parse_axis_file
from commission.sizing.check import Check
from commission.sizing.choosing import link_demand, size
from commission.sizing.design import Design
from commission.sizing.parts import LinkDemand, Parts

FIGURES = {
    "cycle_time_s": ("cycle_time", "Cycle time", "s"),
    "motor_speed_rpm": ("motor_speed", "Motor speed", "rpm"),
    "mean_speed_rpm": ("mean_speed", "Mean motor speed", "rpm"),
    "inertia_kgm2": ("inertia", "Inertia at the motors", "kg m²"),
    "torque_steady_nm": ("torque_steady", "Steady torque, one motor", "Nm"),
    "torque_peak_nm": ("torque_peak", "Peak torque, one motor", "Nm"),
    "torque_rms_nm": ("torque_rms", "Rms torque, one motor", "Nm"),
    "current_peak_a": ("current_peak", "Peak current", "A"),
    "current_rms_a": ("current_rms", "Rms current", "A"),
    "braking_power_peak_w": ("braking_power_peak", "Peak braking power", "W"),
    "braking_power_mean_w": ("braking_power_mean", "Mean braking power", "W"),
    "resistor_power_peak_w": ("resistor_power_peak", "Peak power at the resistor", "W"),
    "resistor_power_rms_w": ("resistor_power_rms", "Rms power at the resistor", "W"),
    "start_time_s": ("start_time", "Start time", "s"),
    "stop_time_s": ("stop_time", "Stop time", "s"),
}
"""For each JSON key: the attribute, its title and its unit."""
SETTINGS = {
    "start_time": ("Start ramp", "s"),
    "stop_time": ("Stop ramp", "s"),
    "max_speed": ("Maximum speed", "rpm"),
    "torque_limit": ("Torque limit, all motors", "Nm"),
    "current_limit": ("Current limit", "A"),
    "motoring_power": ("Motoring power limit", "W"),
    "braking_power": ("Braking power limit", "W"),
}


def load_design(path: Path) -> Design:
    return design_for(load_axis_file(path))


def parse_design(text: str, source: str, folder: Path | None = None) -> Design:
    """Files that the text names must lie in `folder`. Without one, none is read."""
    return design_for(parse_axis_file(text, source, folder))


def design_for(file: AxisFile) -> Design:
    return size(file.axis, file.catalogue, neighbours_of(file))


def neighbours_of(file: AxisFile) -> tuple[LinkDemand, ...]:
    """The other axes on its supply, each sized alone. All may name one list, themselves in it."""
    others = (load_axis_file(path, confined=file.confined) for path in file.neighbours)
    return tuple(
        link_demand(size(other.axis, other.catalogue))
        for other in others
        if other.tables != file.tables
    )


def design_json(design: Design) -> dict[str, Any]:
    settings = design.settings
    return {
        "name": design.axis.name,
        "verdict": design.verdict.value,
        "parts": parts_json(design.parts),
        "figures": {
            key: _shown(getattr(design.figures, name), unit)
            for key, (name, _, unit) in FIGURES.items()
        },
        "checks": [check_json(check) for check in design.checks],
        "details": {key: detail.value for key, detail in design.details.items()},
        "settings": [
            {
                "name": name,
                "title": title,
                "value": _shown(getattr(settings, name), unit),
                "unit": unit,
                "reason": settings.reasons[name],
            }
            for name, (title, unit) in SETTINGS.items()
            if not design.axis.on_line
        ],
        "notes": [] if design.axis.on_line else list(settings.notes),
        "assumptions": list(design.assumptions),
    }


def pictures_json(design: Design, points: int = 1500) -> dict[str, Any]:
    """For drawing: the cycle over time, and one motor's limits and operating points over speed."""
    cycle, curves = design.trace(design.figures.cycle_time / points), design.curves()
    mean_speed, rms_torque = curves.thermal_point
    return {
        "cycle": {
            "time_s": _listed(cycle.time),
            "speed_rpm": _listed(cycle.speed / RPM),
            "torque_nm": _listed(cycle.torque / design.parts.motor.count),
            "current_a": _listed(cycle.current),
        },
        "limits": {
            "speed_rpm": _listed(curves.speed / RPM),
            "peak_torque_nm": _listed(curves.peak_torque),
            "thermal_torque_nm": _listed(curves.thermal_torque),
        },
        "operating_points": {
            "speed_rpm": _listed(curves.operating_speed / RPM),
            "torque_nm": _listed(curves.operating_torque),
        },
        "thermal_point": {"speed_rpm": mean_speed / RPM, "torque_nm": rms_torque},
    }


def _listed(values: Iterable[float]) -> list[float | None]:
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in values]


def check_json(check: Check) -> dict[str, Any]:
    inputs = check.working.inputs.items()
    return {
        "id": check.id,
        "title": check.title,
        "demand": check.demand,
        "limit": check.limit,
        "unit": check.unit,
        "margin": check.margin,
        "verdict": check.verdict.value,
        "advice": check.advice,
        "working": asdict(check.working)
        | {"inputs": [{"name": n, "value": value, "unit": unit} for n, (value, unit) in inputs]},
    }


def parts_json(parts: Parts) -> dict[str, Any]:
    keys = {
        "motor": {
            "count": "count",
            "rated_power_w": "rated_power",
            "rated_torque_nm": "rated_torque",
        },
        "gearbox": {"ratio": "ratio", "rated_torque_nm": "rated_torque"},
        "converter": {
            "family": "family",
            "base_current_a": "base_current",
            "max_current_a": "max_current",
        },
        "resistor": {
            "series": "series",
            "parallel": "parallel",
            "resistance_ohm": "resistance",
            "continuous_power_w": "continuous_power",
        },
    }
    shared = {name: name for name in ("model", "confidence", "source")}
    result = {
        name: part and {key: getattr(part, field) for key, field in (shared | keys[name]).items()}
        for name, part in vars(parts).items()
    }
    if parts.converter and parts.converter.supply:
        result["converter"]["supply"] = parts.converter.supply.model
    return result


def _shown(value: float | None, unit: str) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return value / RPM if unit == "rpm" else value
