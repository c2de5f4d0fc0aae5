"""Checking as a use case: from a user's file to a comparison, and on to the machine as built."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from commission.analysis.as_built import MovedMargin, longer_ramps_needed, moved_margins, resized
from commission.analysis.channels import channels_of
from commission.analysis.compare import comparison_of
from commission.analysis.expected import expected_of
from commission.analysis.observed import Observed, observe
from commission.analysis.plausibility import Absurdity, absurdities
from commission.analysis.recording import UNSMOOTHED, Smoothing
from commission.analysis.result import Comparison, Quantity
from commission.errors import InputError
from commission.importers.recording import Choices, Imported, Scales, Source, read_recording
from commission.service.designs import check_json
from commission.sizing.allowances import Ramps
from commission.sizing.design import Design

_LIKE_MILLISECONDS = (100, 20_000)


@dataclass(frozen=True)
class Checked:
    imported: Imported
    comparison: Comparison


@dataclass(frozen=True)
class Resized:
    """The machine as built, sized again with the design's parts."""

    design: Design
    margins: tuple[MovedMargin, ...]
    shortest_ramps: Ramps | None
    """Given where the designed ramps overload a part."""


def declared_smoothing(design: Design, axis_path: Path) -> Smoothing:
    """That of the axis's profile, or none if the axis names no connection."""
    if design.axis.connection is None:
        return UNSMOOTHED
    # An axis with no connection should not wait for the profile's schema to be built.
    from commission.drives.profiles import find_profile, load_profile
    from commission.monitor.recordings import smoothing_of

    try:
        found = find_profile(design.axis.connection.profile, axis_path.parent)
    except InputError as error:
        raise InputError(f"{axis_path}: connection.profile: {error}") from error
    return smoothing_of(load_profile(found))


def load_recording(
    design: Design,
    source: Source,
    choices: Choices | None = None,
    smoothing: Smoothing = UNSMOOTHED,
) -> Imported:
    """Refuses a file whose units cannot be right for this axis, whatever its duty."""
    return _loaded(design, source, choices, smoothing, any_duty=True)[0]


def check_file(
    design: Design,
    source: Source,
    choices: Choices | None = None,
    smoothing: Smoothing = UNSMOOTHED,
) -> Checked:
    imported, observed = _loaded(design, source, choices, smoothing)
    return Checked(imported, comparison_of(expected_of(design), observed, imported.recording))


def _loaded(
    design: Design,
    source: Source,
    choices: Choices | None,
    smoothing: Smoothing,
    *,
    any_duty: bool = False,
) -> tuple[Imported, Observed | None]:
    scales = Scales(design.parts.motor, design.figures.motor_speed, design.travel_per_radian)
    imported = read_recording(source, scales, choices)
    imported = replace(imported, recording=replace(imported.recording, smoothing=smoothing))
    observed, absurd = _looked_at(design, imported)
    if any(_in_milliseconds(imported, absurdity) for absurdity in absurd):
        imported = replace(
            imported,
            recording=replace(imported.recording, time=imported.recording.time / 1000),
            taken=tuple(replace(t, unit="ms") if t.role == "time" else t for t in imported.taken),
        )
        observed, absurd = _looked_at(design, imported)
    taken = {one.role: one for one in imported.taken}
    if any_duty and all(a.possible and not taken[a.channel].assumed for a in absurd):
        doubts = (f"Check the unit: {a.text}." for a in absurd)
        return replace(imported, warnings=(*imported.warnings, *doubts)), observed
    if absurd:
        raise InputError(
            *(
                f"{source}: {a.text}, with {taken[a.channel].column} read in "
                f"{taken[a.channel].unit}. Give its unit with --{a.channel}-unit, "
                f"or name another column with --{a.channel}-column."
                for a in absurd
            )
        )
    return imported, observed


def _looked_at(design: Design, imported: Imported) -> tuple[Observed | None, list[Absurdity]]:
    expected, channels = expected_of(design), channels_of(imported.recording)
    if channels is None:
        return None, []
    observed = observe(expected, channels)
    return observed, absurdities(expected, channels, observed)


def _in_milliseconds(imported: Imported, absurdity: Absurdity) -> bool:
    """Only a time column that states no unit is open to another reading."""
    unstated = any(t.role == "time" and t.assumed and t.unit == "s" for t in imported.taken)
    least, most = _LIKE_MILLISECONDS
    return unstated and absurdity.channel == "time" and least < absurdity.factor < most


def as_built_design(design: Design, comparison: Comparison) -> Design:
    if comparison.machine is None:
        advice = comparison.as_built["inertia_kgm2"].advice
        raise InputError(f"The recording does not show the machine as built. {advice}")
    return resized(design, comparison)


def size_as_built(design: Design, comparison: Comparison) -> Resized | None:
    """None where nothing was found to differ."""
    if comparison.machine is None or not comparison.findings:
        return None
    built = resized(design, comparison)
    return Resized(built, tuple(moved_margins(design, built)), longer_ramps_needed(design, built))


def result_json(
    design: Design, comparison: Comparison, imported: Imported | None = None
) -> dict[str, Any]:
    built = size_as_built(design, comparison)
    how_read = imported_json(imported) if imported else {}
    return comparison_json(comparison) | how_read | {"resized": built and resized_json(built)}


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    return {
        "verdict": comparison.verdict.value,
        "comparisons": {key: _quantity_json(q) for key, q in comparison.figures.items()},
        "as_built": {key: _quantity_json(q) for key, q in comparison.as_built.items()},
        "machine": {key: _quantity_json(q) for key, q in comparison.machine_terms.items()},
        "findings": [{"code": found.code, "text": found.text} for found in comparison.findings],
        "notes": list(comparison.notes),
        "duty": {
            "length_s": comparison.duty.seconds,
            "rate_hz": comparison.duty.rate,
            "moves": comparison.duty.moves,
            "cycles": comparison.duty.cycles,
            "moving_s": comparison.duty.moving,
            "holding_s": comparison.duty.holding,
            "paused_s": comparison.duty.paused,
            "missing_s": comparison.duty.missing,
        },
    }


def imported_json(imported: Imported) -> dict[str, Any]:
    return {
        "columns": {t.role: {"column": t.column, "unit": t.unit} for t in imported.taken},
        "warnings": list(imported.warnings),
    }


def resized_json(built: Resized) -> dict[str, Any]:
    ramps = built.shortest_ramps
    return {
        "verdict": built.design.verdict.value,
        "margins": [
            {
                "id": pair.built.id,
                "title": pair.built.title,
                "designed": pair.designed.margin,
                "as_built": pair.built.margin,
                "verdict": pair.built.verdict.value,
            }
            for pair in built.margins
        ],
        "shortest_ramps": ramps and {"start_time_s": ramps[0], "stop_time_s": ramps[1]},
    }


def as_built_json(design: Design, comparison: Comparison) -> dict[str, Any] | None:
    """Every check, also those whose margin has not moved."""
    if comparison.machine is None:
        return None
    built = resized(design, comparison)
    return {"verdict": built.verdict.value, "checks": list(map(check_json, built.checks))}


def _quantity_json(quantity: Quantity) -> dict[str, Any]:
    return asdict(quantity) | {"verdict": quantity.verdict.value}
