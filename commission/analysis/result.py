"""What a comparison says. One object feeds the terminal, the page and the report."""

from collections.abc import Mapping
from dataclasses import dataclass

from commission.analysis.machine import FittedMachine
from commission.sizing.check import Verdict


@dataclass(frozen=True)
class Quantity:
    """In `unit`. The truth lies within `measured` ± `uncertainty` about 19 times in 20."""

    title: str
    unit: str
    designed: float | None
    measured: float | None
    uncertainty: float | None
    verdict: Verdict
    advice: str = ""
    """Why it cannot be told, and what to record instead."""


@dataclass(frozen=True)
class Finding:
    code: str
    evidence: str
    remedy: str

    @property
    def text(self) -> str:
        return f"{self.evidence} {self.remedy}"


@dataclass(frozen=True)
class Duty:
    """What the recording holds. Times are in s."""

    seconds: float = 0.0
    rate: float = 0.0
    """Samples a second."""
    moves: int = 0
    cycles: int = 0
    moving: float = 0.0
    holding: float = 0.0
    """At rest with current."""
    paused: float = 0.0
    missing: float = 0.0


@dataclass(frozen=True)
class Comparison:
    verdict: Verdict
    figures: Mapping[str, Quantity]
    """By JSON key."""
    as_built: Mapping[str, Quantity]
    """At the motor shaft, all motors together, before efficiency."""
    machine_terms: Mapping[str, Quantity]
    """The same as a fitter would say it: tonnes and newtons at the load."""
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    duty: Duty
    machine: FittedMachine | None
