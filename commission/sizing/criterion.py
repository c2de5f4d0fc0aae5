"""A check before its verdict, which may stand for many candidates at once."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from commission.sizing.arrays import Values, or_none
from commission.sizing.check import BEST_TO_WORST, Check, Detail, Working

PASS, UNKNOWN, WARN, FAIL = range(4)
"""Grades: places in `BEST_TO_WORST`, which fit in an array."""
THIN_MARGIN = 0.03
_ROUNDING_ERROR = 1 + 1e-9

SIEMENS = "Siemens Standard Drives Engineering Manual 10/2008"
SEW = "SEW-EURODRIVE project planning notes for servo gearmotors"
BAUER = "Bauer gear motor selection"
LENZE = "Lenze geared servo motor selection"


@dataclass(slots=True)
class Criterion:
    id: str
    title: str
    demand: Values
    limit: Values
    unit: str
    formula: str
    origin: str
    advice: str
    inputs: Mapping[str, tuple[Values, str]] = field(default_factory=dict)
    needs: str = ""
    """What to give so that an unknown becomes known."""
    assumption: str = ""
    applies: Values = True
    beyond: Values = FAIL
    """The grade past the limit."""
    within: Values = PASS
    """The grade inside it, which is worse than a pass where the limit itself is in doubt."""
    thin: bool = True
    """Whether coming close to the limit deserves a warning."""
    rating: bool = False
    """Past the limit a part is overloaded, even where that only warns. A choice avoids it."""

    @property
    def limiting(self) -> Values:
        """Whether its margin tells how much more a part can take."""
        return self.thin & (self.rating | (self.beyond == FAIL))

    @property
    def overloaded(self) -> Values:
        return self.rating & self.applies & (self.demand > self.limit * _ROUNDING_ERROR)

    def grades(self) -> Values:
        demand, limit = np.asarray(self.demand), np.asarray(self.limit)
        close = (demand > limit * (1 - THIN_MARGIN)) & (np.asarray(self.beyond) == FAIL) & self.thin
        grade = np.where(close, WARN, self.within)
        grade = np.where(demand > limit * _ROUNDING_ERROR, self.beyond, grade)
        grade = np.where(np.isnan(demand) | np.isnan(limit), UNKNOWN, grade)
        return np.where(self.applies, grade, PASS).astype(np.int8)

    def grade(self) -> int:
        """The same for one drive train, several times faster."""
        if math.isnan(self.demand) or math.isnan(self.limit):
            return UNKNOWN
        if self.demand > self.limit * _ROUNDING_ERROR:
            return int(self.beyond)
        if self.thin and self.beyond == FAIL and self.demand > self.limit * (1 - THIN_MARGIN):
            return WARN
        return int(self.within)

    def check(self) -> Check:
        grade, advice = self.grade(), self.advice
        if grade == PASS:
            advice = ""
        elif grade == UNKNOWN:
            advice = self.needs
        elif self.demand <= self.limit * _ROUNDING_ERROR:
            advice = self.needs if self.within == WARN else f"The margin is thin. {advice}"
        inputs = {name: (or_none(value), unit) for name, (value, unit) in self.inputs.items()}
        return Check(
            self.id,
            or_none(self.demand),
            or_none(self.limit),
            self.unit,
            BEST_TO_WORST[grade],
            advice,
            self.title,
            Working(self.formula, inputs, self.origin, self.assumption),
            self.thin and (self.rating or bool(self.beyond == FAIL)),
            self.rating and bool(self.demand > self.limit * _ROUNDING_ERROR),
        )


Findings = Iterator[Criterion | Detail]
