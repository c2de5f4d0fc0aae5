"""Judges one measured figure against its designed value."""

from commission.analysis.estimate import Measured, Untold
from commission.analysis.result import Quantity
from commission.sizing.check import Verdict

_TOO_VAGUE = "The recording fixes it too loosely. Record the torque too, or more cycles."


def judged(
    title: str,
    unit: str,
    designed: float | None,
    measured: Measured,
    allowed: float,
    *,
    danger: int = 1,
) -> Quantity:
    """A difference beyond `allowed` fails if it has the sign of `danger`, and else only warns."""
    if isinstance(measured, Untold):
        return Quantity(title, unit, designed, None, None, Verdict.UNKNOWN, measured.advice)
    value, uncertainty = float(measured.value), float(measured.uncertainty)
    verdict, advice = Verdict.PASS, ""
    if designed is None:
        verdict, advice = Verdict.UNKNOWN, "The axis file gives too little to design it."
    elif way := measured.differs(designed, allowed):
        verdict = Verdict.FAIL if way == danger or not danger else Verdict.WARN
    elif uncertainty > max(abs(value), abs(designed), 4 * allowed):
        return Quantity(title, unit, designed, None, None, Verdict.UNKNOWN, _TOO_VAGUE)
    elif uncertainty > max(2 * allowed, 0.3 * abs(designed)):
        verdict, advice = Verdict.UNKNOWN, _TOO_VAGUE
    return Quantity(title, unit, designed, value, uncertainty, verdict, advice)
