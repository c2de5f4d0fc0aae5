"""The tables that can be exported. Numbers stay numbers, and what is missing stays empty."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from commission.analysis.result import Comparison
from commission.service.parameters import Parameter
from commission.sizing.design import Design
from commission.store.journal import Step, Write

Value = str | float | None


class Sheet(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]


def checks(design: Design) -> Sheet:
    columns = "id check demand limit unit margin_pct verdict advice formula source"
    rows = [
        (
            *(c.id, c.title, c.demand, c.limit, c.unit),
            None if c.margin is None else 100 * c.margin,
            *(c.verdict.value, c.advice, c.working.formula, c.working.origin),
        )
        for c in design.checks
    ]
    return _sheet("Checks", columns, rows)


def comparison(compared: Comparison) -> Sheet:
    columns = "id quantity designed measured uncertainty unit verdict advice"
    quantities = {**compared.figures, **compared.as_built, **compared.machine_terms}
    rows = [
        (key, q.title, q.designed, q.measured, q.uncertainty, q.unit, q.verdict.value, q.advice)
        for key, q in quantities.items()
    ]
    return _sheet("Comparison", columns, rows)


def parameters(listed: Iterable[Parameter]) -> Sheet:
    rows = [(p.name, p.meaning, p.before, p.after, p.now, p.unit, _yes(p.saved)) for p in listed]
    return _sheet("Parameters", "parameter meaning before after now unit saved", rows)


def audit(writes: Iterable[Write]) -> Sheet:
    """A row for each parameter of each write."""
    columns = "write time who kind drive outcome saved parameter old new read_back unit message"
    rows = [
        (
            *(w.id, w.started, w.who, w.kind.value, str(w.drive), w.outcome.value, _yes(w.saved)),
            *_step(step),
            w.message,
        )
        for w in writes
        for step in w.steps or [None]
    ]
    return _sheet("Audit trail", columns, rows)


def _step(step: Step | None) -> tuple[Value, ...]:
    return (step.parameter, step.old, step.new, step.holds, step.unit) if step else (None,) * 5


def _yes(answer: bool | None) -> str | None:
    return None if answer is None else "yes" if answer else "no"


def _sheet(title: str, columns: str, rows: Iterable[Sequence[Value]]) -> Sheet:
    return Sheet(title, columns.split(), [list(map(_plain, row)) for row in rows])


def _plain(value: Value) -> Value:
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return None if value == "" else value
