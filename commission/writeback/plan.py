"""A plan: settings as one drive's parameters, old beside new."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from commission.drives.sample import Snapshot
from commission.errors import InputError
from commission.store.drives import Commissioned, Identity
from commission.store.journal import Kind

Guard = Literal[
    "axis",
    "design",
    "nameplate",
    "binding",
    "confirmation",
    "drive",
    "range",
    "load",
    "standstill",
    "unfinished",
    "consent",
    "plan",
    "writer",
    "journal",
    "read-only",
]


@dataclass(frozen=True)
class Request:
    """What a person asks for."""

    kind: Kind = Kind.APPLY
    leave_out: frozenset[str] = frozenset()
    adjust: Mapping[str, float] = field(default_factory=dict)
    """Values of their own, in each parameter's unit."""
    snapshot: int | None = None
    """The kept snapshot to restore."""
    rebind: bool = False
    """They know that this drive and this axis were bound otherwise."""


def parse_adjustments(pairs: Iterable[str]) -> dict[str, float]:
    adjusted: dict[str, float] = {}
    for pair in pairs:
        name, _, number = (part.strip() for part in pair.partition("="))
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", number):
            raise InputError(f'"{pair}" is ambiguous; write it with a point, or with no comma.')
        if name in adjusted:
            raise InputError(f"{name} is given twice.")
        try:
            adjusted[name] = float(number.replace(",", "."))
        except ValueError:
            raise InputError(
                f'"{pair}": write a parameter and a number, as in p1120=2.5.'
            ) from None
    return adjusted


@dataclass(frozen=True)
class Change:
    parameter: str
    old: float
    new: float
    unit: str
    reason: str = ""
    effect: str = ""


@dataclass(frozen=True)
class Refusal:
    guard: Guard
    text: str

    def __str__(self) -> str:
        return f"Refused by the {self.guard} guard: {self.text}"


@dataclass(frozen=True)
class Plan:
    axis: str
    kind: Kind
    drive: Identity
    snapshot: Snapshot
    changes: tuple[Change, ...]
    """In the order of writing. Unchanged values are not among them."""
    warnings: tuple[str, ...]
    skipped: Mapping[str, str]
    """Parameters left alone, and why."""
    refusals: tuple[Refusal, ...]
    held: Mapping[str, float]
    """Every setting and reference that the drive held when the plan was made."""
    holds_after: Commissioned
    """Every setting once the changes are made, and which of them are known to be saved."""
    file_digest: str

    def refused(self, refusal: Refusal) -> "Plan":
        return replace(self, refusals=(*self.refusals, refusal))

    def obstacles(self, *, save: bool) -> list[Refusal]:
        """The refusals that count. A drive may run as long as nothing has to be sent to it."""
        sends = self.changes or (save and self.holds_after.unsaved)
        return [refusal for refusal in self.refusals if sends or refusal.guard != "standstill"]

    @property
    def id(self) -> str:
        """A yes is given to this. It differs as soon as the drive or the axis file does."""
        changes = [(change.parameter, change.old, change.new) for change in self.changes]
        drive = (self.drive, self.snapshot.data_set, self.held)
        made_from = (self.axis, self.kind, drive, self.file_digest, changes, self.warnings)
        return hashlib.sha256(repr(made_from).encode()).hexdigest()[:24]
