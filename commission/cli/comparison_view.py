"""Shows a comparison in the terminal."""

import math
from collections.abc import Iterable

from rich.text import Text

from commission.analysis.result import Comparison, Duty, Quantity
from commission.cli import terminal
from commission.cli.design_view import margin, show_list
from commission.cli.terminal import number
from commission.service.checking import Resized


def show(comparison: Comparison, resized: Resized | None = None) -> None:
    if comparison.duty.moves:
        terminal.say(_summary(comparison.duty))
    _table("As built against as designed", comparison.figures.values())
    _table("The machine at the motor shaft", comparison.as_built.values())
    if comparison.machine_terms:
        _table("The machine in its own terms", comparison.machine_terms.values())
    if comparison.findings:
        terminal.heading("Findings")
    for finding in comparison.findings:
        terminal.say(f"- {finding.evidence} ({finding.code})")
        terminal.say(f"  {finding.remedy}")
    show_list("Cannot be told", _untold(comparison))
    show_list("Notes", comparison.notes)
    if resized:
        _show_resized(resized)
    terminal.say()
    terminal.say(Text.assemble("Verdict: ", terminal.verdict(comparison.verdict)))


def _summary(duty: Duty) -> str:
    return (
        f"{number(duty.seconds, 3)} s at {number(duty.rate, 2)} Hz: {duty.moves} move(s), "
        f"{duty.cycles} whole cycle(s). Moving {number(duty.moving, 3)} s, "
        f"holding {number(duty.holding, 3)} s, off {number(duty.paused, 3)} s."
    )


def _table(title: str, quantities: Iterable[Quantity]) -> None:
    terminal.table(
        title,
        ("Quantity", ">Designed", ">Measured", ">±", "Unit", ">Difference", "Verdict"),
        (
            (
                q.title,
                number(q.designed),
                *_measured(q),
                q.unit,
                _difference(q),
                terminal.verdict(q.verdict),
            )
            for q in quantities
        ),
    )


def _measured(quantity: Quantity) -> tuple[str, str]:
    """With no more digits than its uncertainty supports."""
    if quantity.measured is None or not quantity.uncertainty:
        return number(quantity.measured), number(quantity.uncertainty)
    decimals = max(0, 1 - math.floor(math.log10(quantity.uncertainty)))
    return f"{quantity.measured:z.{decimals}f}", f"{quantity.uncertainty:.{decimals}f}"


def _difference(quantity: Quantity) -> str:
    if quantity.measured is None or not quantity.designed:
        return terminal.MISSING
    return f"{100 * (quantity.measured / quantity.designed - 1):+z.0f} %"


def _untold(comparison: Comparison) -> list[str]:
    titles: dict[str, list[str]] = {}
    for quantity in (*comparison.figures.values(), *comparison.as_built.values()):
        if quantity.advice:
            titles.setdefault(quantity.advice, []).append(quantity.title.lower())
    return [f"{', '.join(names).capitalize()}: {advice}" for advice, names in titles.items()]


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
        if ramps.start_time and ramps.stop_time:
            start, stop = (number(math.ceil(time * 100) / 100) for time in ramps if time)
            terminal.say(
                "As built it cannot hold the designed ramps. The shortest that it can hold are "
                f"{start} s to start and {stop} s to stop."
            )
        else:
            terminal.say("As built it fails on any ramp. It needs less load or larger parts.")
