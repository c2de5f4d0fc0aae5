"""Shows a comparison in the terminal."""

from collections.abc import Iterable

from rich.text import Text

from commission.analysis.result import Comparison, Quantity
from commission.cli import terminal
from commission.cli.design_view import show_list
from commission.cli.terminal import number
from commission.report import wording
from commission.report.wording import margin
from commission.service.checking import Resized


def show(comparison: Comparison, resized: Resized | None = None) -> None:
    if comparison.duty.moves:
        terminal.say(wording.duty(comparison.duty))
    _table("As built against as designed", comparison.figures.values())
    _table("The machine at the motor shaft", comparison.as_built.values())
    if comparison.machine_terms:
        _table("The machine in its own terms", comparison.machine_terms.values())
    if comparison.findings:
        terminal.heading("Findings")
    for finding in comparison.findings:
        terminal.say(f"- {finding.evidence} ({finding.code})")
        terminal.say(f"  {finding.remedy}")
    show_list("Cannot be told", wording.untold(comparison))
    show_list("Notes", comparison.notes)
    if resized:
        _show_resized(resized)
    terminal.say()
    terminal.say(Text.assemble("Verdict: ", terminal.verdict(comparison.verdict)))


def _table(title: str, quantities: Iterable[Quantity]) -> None:
    terminal.table(
        title,
        ("Quantity", ">Designed", ">Measured", ">±", "Unit", ">Difference", "Verdict"),
        (
            (
                q.title,
                number(q.designed),
                *wording.measured(q),
                q.unit,
                wording.difference(q),
                terminal.verdict(q.verdict),
            )
            for q in quantities
        ),
    )


def _show_resized(resized: Resized) -> None:
    if resized.margins:
        terminal.table(
            "Margins, sized again as built",
            ("Check", ">Designed", ">As built", "Verdict"),
            (
                (
                    p.built.title,
                    margin(p.designed),
                    margin(p.built),
                    terminal.verdict(p.built.verdict),
                )
                for p in resized.margins
            ),
        )
    if ramps := resized.shortest_ramps:
        terminal.say()
        terminal.say(wording.shortest_ramps(ramps))
