"""Shows a design in the terminal."""

from collections.abc import Iterable

from rich.text import Text

from commission.cli import terminal
from commission.cli.terminal import number
from commission.report.wording import describe_parts, margin
from commission.service.designs import FIGURES, design_json
from commission.sizing.check import Check
from commission.sizing.design import Design


def show_design(design: Design, *, working: bool = False) -> None:
    result = design_json(design)
    terminal.say(design.axis.name, "bold")
    for name, text in describe_parts(design.parts).items():
        terminal.say(f"{name.capitalize()}: {text}")
    rows = [(title, result["figures"][key], unit) for key, (_, title, unit) in FIGURES.items()]
    _values("Figures", rows)
    if working or design.axis.start:
        _values("Details", ((d.title, d.value, d.unit) for d in design.details.values()))
    show_checks(design.checks)
    if working:
        for check in design.checks:
            _working(check)
    if result["settings"]:
        terminal.table(
            "Settings",
            ("Setting", ">Value", "Unit", "Reason"),
            ((s["title"], number(s["value"]), s["unit"], s["reason"]) for s in result["settings"]),
        )
    for note in result["notes"]:
        terminal.say(note)
    show_list("Assumptions", design.assumptions)
    terminal.say()
    terminal.say(Text.assemble("Verdict: ", terminal.verdict(design.verdict)))


def show_checks(checks: Iterable[Check]) -> None:
    checks = list(checks)
    terminal.table(
        "Checks",
        ("Check", ">Demand", ">Limit", "Unit", ">Margin", "Verdict"),
        (
            (
                c.title,
                number(c.demand),
                number(c.limit),
                c.unit,
                margin(c),
                terminal.verdict(c.verdict),
            )
            for c in checks
        ),
    )
    show_list("Advice", [f"{check.title}: {check.advice}" for check in checks if check.advice])


def show_list(title: str, lines: Iterable[str]) -> None:
    if lines := list(lines):
        terminal.heading(title)
        for line in lines:
            terminal.say(f"- {line}")


def _values(title: str, rows: Iterable[tuple[str, float | None, str]]) -> None:
    cells = [(name, number(value), unit) for name, value, unit in rows]
    if cells:
        terminal.table(title, ("Quantity", ">Value", "Unit"), cells)


def _working(check: Check) -> None:
    terminal.heading(f"{check.title} ({check.id})")
    terminal.say(f"  {check.working.formula}")
    for name, (value, unit) in check.working.inputs.items():
        terminal.say(f"  {name} = {number(value)} {unit}".rstrip())
    terminal.say(f"  {number(check.demand)} against {number(check.limit)} {check.unit}".rstrip())
    terminal.say(f"  From: {check.working.origin}")
