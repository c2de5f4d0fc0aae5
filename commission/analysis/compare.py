"""As built against as designed."""

from dataclasses import replace

from commission.analysis import loads, times
from commission.analysis.as_built import MovedMargin, moved_margins, resized
from commission.analysis.channels import channels_of
from commission.analysis.duty import duty_of, remarks
from commission.analysis.estimate import Estimate, Measured, Untold
from commission.analysis.expected import Expected, expected_of
from commission.analysis.fit import fit_machine
from commission.analysis.machine import FittedMachine
from commission.analysis.machine_causes import allowances, machine_findings
from commission.analysis.machine_terms import terms_of
from commission.analysis.motion_causes import cycle_finding, speed_finding, stall_finding
from commission.analysis.observed import Observed, observe
from commission.analysis.ramp_causes import ramp_findings
from commission.analysis.recording import Recording
from commission.analysis.result import Comparison, Duty, Finding, Quantity
from commission.analysis.verdicts import judged
from commission.axis.units import RPM
from commission.sizing.check import Verdict, worst
from commission.sizing.design import Design

_FIGURES = {
    "current_rms_a": ("Rms current", "A", "current"),
    "current_peak_a": ("Peak current", "A", "current"),
    "braking_power_peak_w": ("Peak braking power", "W", "power"),
    "braking_power_mean_w": ("Mean braking power", "W", "power"),
    "start_time_s": ("Start time", "s", "time"),
    "stop_time_s": ("Stop time", "s", "time"),
    "cycle_time_s": ("Cycle time", "s", "time"),
    "motor_speed_rpm": ("Motor speed", "rpm", "speed"),
}
"""For each JSON key: its title, its unit and its tolerance."""
_BRAKING = ("braking_power_peak_w", "braking_power_mean_w")
_NO_MOVE = Untold("Nothing moves in the recording. Record while the machine runs its cycle.")


def compare(design: Design, recording: Recording) -> Comparison:
    expected, channels = expected_of(design), channels_of(recording)
    return comparison_of(expected, observe(expected, channels) if channels else None, recording)


def comparison_of(
    expected: Expected, observed: Observed | None, recording: Recording
) -> Comparison:
    measured: dict[str, Measured] = dict.fromkeys(_FIGURES, _NO_MOVE)
    machine: FittedMachine | Untold = _NO_MOVE
    findings: list[Finding] = []
    if observed:
        machine = fit_machine(observed)
        measured, findings = _measure(observed, recording, machine)
    fitted = machine if isinstance(machine, FittedMachine) else None
    if fitted:
        findings = machine_findings(expected, fitted) + findings
    figures = _figures(expected, measured, recording.ramp_step)
    as_built = _as_built(expected, machine)
    duty = duty_of(observed) if observed else Duty()
    comparison = Comparison(
        Verdict.UNKNOWN,
        figures,
        as_built,
        _machine_terms(expected, as_built, fitted) if fitted else {},
        tuple(findings),
        tuple(remarks(observed, duty, fitted)) if observed else (),
        duty,
        fitted,
    )
    comparison = _with_harmless_braking(expected, comparison)
    return replace(comparison, verdict=_verdict(expected, comparison))


def _verdict(expected: Expected, comparison: Comparison) -> Verdict:
    """A cause that cannot be told leaves the verdict to the figures that could be measured.

    So does the braking of a fitted machine that is designed hardly to brake.
    """
    hardly_brakes = (
        expected.design.figures.braking_power_peak < _slight_braking(expected)
        and comparison.machine is not None
    )
    optional = [*comparison.as_built, *(_BRAKING if hardly_brakes else ())]
    verdicts = [
        quantity.verdict
        for key, quantity in {**comparison.figures, **comparison.as_built}.items()
        if quantity.verdict is not Verdict.UNKNOWN or key not in optional
    ]
    codes = [finding.code for finding in comparison.findings]
    verdicts += [Verdict.FAIL if code.endswith("_limited") else Verdict.WARN for code in codes]
    return worst(verdicts)


def _with_harmless_braking(expected: Expected, comparison: Comparison) -> Comparison:
    """Less friction leaves more to brake, which is a danger only if it overloads a part."""
    codes = [finding.code for finding in comparison.findings]
    figures, design = comparison.figures, expected.design
    higher = [key for key in _BRAKING if figures[key].verdict is Verdict.FAIL]
    if not (higher and codes and all(code.endswith("_low") for code in codes)):
        return comparison
    moved = moved_margins(design, resized(design, comparison))
    if any(pair.built.verdict is Verdict.FAIL for pair in moved if _thinner(pair)):
        return comparison
    warned = {key: replace(figures[key], verdict=Verdict.WARN) for key in higher}
    return replace(comparison, figures={**figures, **warned})


def _thinner(pair: MovedMargin) -> bool:
    return (pair.built.margin or 0.0) < (pair.designed.margin or 0.0)


def _slight_braking(expected: Expected) -> float:
    """W. A machine that is designed hardly to brake would fail on a few."""
    return 0.02 * expected.rated_torque * expected.top_speed


def _measure(
    observed: Observed, recording: Recording, machine: FittedMachine | Untold
) -> tuple[dict[str, Measured], list[Finding]]:
    starts, stops = times.timed_ramps(observed, "start"), times.timed_ramps(observed, "stop")
    speeds = times.run_speeds(observed, recording.speed_error)
    top, cycle = times.top_speed(observed, speeds), times.cycle_time(observed)
    braking_peak, braking_mean = loads.braking_power(observed, machine, stops)
    measured = {
        "current_rms_a": loads.rms_current(observed),
        "current_peak_a": loads.peak_current(observed, starts),
        "braking_power_peak_w": braking_peak,
        "braking_power_mean_w": braking_mean,
        "start_time_s": times.longest_ramp(observed, "start", starts),
        "stop_time_s": times.longest_ramp(observed, "stop", stops),
        "cycle_time_s": cycle,
        "motor_speed_rpm": top.scaled(1 / RPM) if isinstance(top, Estimate) else top,
    }
    timed = [ramp for ramps in (starts, stops) if isinstance(ramps, list) for ramp in ramps]
    fitted = machine if isinstance(machine, FittedMachine) else None
    findings = ramp_findings(observed, recording, timed, fitted)
    if (stall := stall_finding(observed)) and all(f.code != stall.code for f in findings):
        findings.insert(0, stall)
    codes = {finding.code for finding in findings}
    if "stop_limited" in codes and isinstance(braking_peak, Estimate):
        # Before a limit catches it, a stop may brake at full ramp for an instant.
        unseen = observed.expected.design.figures.braking_power_peak - braking_peak.value
        doubt = braking_peak.uncertainty + max(unseen, 0.0)
        measured["braking_power_peak_w"] = Estimate(braking_peak.value, doubt)
    others = (
        speed_finding(observed, speeds, "start_limited" in codes),
        cycle_finding(observed, cycle),
    )
    return measured, findings + [finding for finding in others if finding]


def _figures(
    expected: Expected, measured: dict[str, Measured], ramp_step: float
) -> dict[str, Quantity]:
    figures = expected.design.figures
    designed = {
        "current_rms_a": figures.current_rms,
        "current_peak_a": figures.current_peak,
        "braking_power_peak_w": figures.braking_power_peak,
        "braking_power_mean_w": figures.braking_power_mean,
        "start_time_s": float(expected.start.max()) or None,
        "stop_time_s": float(expected.stop.max()) or None,
        "cycle_time_s": figures.cycle_time,
        "motor_speed_rpm": figures.motor_speed / RPM,
    }
    slight_braking = _slight_braking(expected)
    least = {
        "braking_power_peak_w": slight_braking,
        "braking_power_mean_w": slight_braking * expected.stop.sum() / 2 / figures.cycle_time,
        "start_time_s": ramp_step,
        "stop_time_s": ramp_step,
    }
    judgements = {}
    for key, (title, unit, tolerance) in _FIGURES.items():
        found, wanted = measured[key], designed[key] or 0.0
        allowed = max(expected.tolerance(tolerance) * wanted, least.get(key, 0.0))
        # The design's sharp corners and nameplate currents are on the safe side already.
        if tolerance in ("current", "power") and isinstance(found, Estimate):
            allowed += found.uncertainty * (
                found.value < wanted * (1 - expected.tolerance(tolerance))
            )
        danger = -1 if key == "cycle_time_s" else 1
        judgements[key] = judged(title, unit, designed[key], found, allowed, danger=danger)
    return judgements


def _as_built(expected: Expected, machine: FittedMachine | Untold) -> dict[str, Quantity]:
    shaft, allowed = expected.heaviest, allowances(expected)
    inertia, friction, weight = (
        (machine,) * 3
        if isinstance(machine, Untold)
        else (machine.inertia, machine.friction, machine.weight)
    )
    pulls = shaft.weight_torque
    return {
        "inertia_kgm2": judged("Inertia", "kg m²", shaft.inertia, inertia, allowed["inertia"]),
        "friction_torque_nm": judged(
            "Friction", "Nm", shaft.friction_torque, friction, allowed["friction"]
        ),
        "weight_torque_nm": judged(
            "Weight", "Nm", pulls, weight, allowed["weight"], danger=(pulls > 0) - (pulls < 0)
        ),
    }


def _machine_terms(
    expected: Expected, as_built: dict[str, Quantity], machine: FittedMachine
) -> dict[str, Quantity]:
    terms = {
        name: term.of(quantity)
        for (name, term), quantity in zip(
            terms_of(expected).items(), as_built.values(), strict=True
        )
    }
    designed = float(machine.heaviest.speed_load(machine.speed))
    allowed = allowances(expected)["speed_load"]
    terms["speed_load"] = judged("Load from speed", "Nm", designed, machine.speed_load, allowed)
    if nameplate := expected.no_load_current:
        no_load = judged("No-load current", "A", nameplate, machine.no_load_current, nameplate)
        terms["no_load_current"] = replace(no_load, advice="")
    return terms
