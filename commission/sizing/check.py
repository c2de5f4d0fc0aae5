"""A check is data, so one object feeds the terminal, the page and the report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    PASS = "pass"
    WARN = "warn"
    FAIL = "fail"
    UNKNOWN = "unknown"


BEST_TO_WORST = (Verdict.PASS, Verdict.UNKNOWN, Verdict.WARN, Verdict.FAIL)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Fail, then warn, then unknown, then pass. Nothing at all is unknown."""
    return max(verdicts, key=BEST_TO_WORST.index, default=Verdict.UNKNOWN)


@dataclass(frozen=True)
class Working:
    """How a check came about. Each input is a value and its unit; None is missing."""

    formula: str = ""
    inputs: Mapping[str, tuple[float | None, str]] = field(default_factory=dict)
    origin: str = ""
    assumption: str = ""


@dataclass(frozen=True)
class Check:
    """The demand may be at most the limit. Both are in `unit`, and None where not known."""

    id: str
    demand: float | None
    limit: float | None
    unit: str
    verdict: Verdict
    advice: str = ""
    """What to do about it. Empty for a pass."""
    title: str = ""
    working: Working = field(default_factory=Working)
    limiting: bool = False
    """Whether its margin tells how much more a part can take."""
    overloaded: bool = False
    """Whether a part is past a rating that may only warn, as an assumed one does."""

    @property
    def margin(self) -> float | None:
        """The share of the limit that is left; negative when it is exceeded."""
        if self.demand is None or not self.limit:
            return None
        return (self.limit - self.demand) / abs(self.limit)


class Detail(NamedTuple):
    """A step of the working that is no check. Its `key` ends in the unit, as JSON keys do."""

    key: str
    title: str
    value: float | None
    unit: str
