"""The chapter on sizing, and the appendix with each check's working."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether

from commission.report import blocks
from commission.report.blocks import Cell, Story, heading, listed, table, text
from commission.report.plots import cycle_plot, torque_plot
from commission.report.wording import margin, number
from commission.service.designs import FIGURES, design_json
from commission.sizing.check import Check
from commission.sizing.design import Design

_CHECK_COLUMNS = (
    ("Check", 62),
    (">Demand", 20),
    (">Limit", 20),
    ("Unit", 14),
    ("Limit used", 24),
    (">Margin", 15),
    ("Verdict", 25),
)


def sizing(design: Design) -> Story:
    result = design_json(design)
    figures = [(title, result["figures"][key], unit) for key, (_, title, unit) in FIGURES.items()]
    story = [
        *blocks.chapter("2. Sizing", 70 * mm),
        text("At the motor shaft, and for all motors together unless it says otherwise."),
        *_values(figures),
        *_captioned("The designed cycle", cycle_plot(design)),
    ]
    # The curves are those on a converter.
    if not design.axis.on_line:
        story += _captioned("Operating points under the motor's curves", torque_plot(design))
    story += [
        *heading("Checks", 90 * mm),
        table(_CHECK_COLUMNS, map(_check, design.checks)),
        text(
            "The margin is the share of the limit that is left. The appendix has the working.",
            blocks.NOTE,
        ),
        *listed("Advice", (f"{c.title}: {c.advice}" for c in design.checks if c.advice)),
    ]
    if result["settings"]:
        rows = [
            (s["title"], number(s["value"]), s["unit"], s["reason"]) for s in result["settings"]
        ]
        story += [
            *heading("Settings that the design asks for", 45 * mm),
            table((("Setting", 42), (">Value", 16), ("Unit", 12), ("Reason", 104)), rows),
            *(text(note, blocks.NOTE) for note in result["notes"]),
        ]
    return story + listed("Assumptions", design.assumptions)


def working(design: Design) -> Story:
    story = blocks.chapter("Appendix: the working", 80 * mm)
    if design.details:
        story += _values([(d.title, d.value, d.unit) for d in design.details.values()])
        story += heading("Checks", 45 * mm)
    columns = (("Check", 37), ("Rule, inputs and source", 104), ("Demand", 33))
    return [*story, table(columns, map(_working, design.checks), padding=3.5)]


def _captioned(title: str, figure: Figure) -> Story:
    return [KeepTogether([text(title, blocks.HEADING), blocks.picture(figure)])]


def _values(values: Sequence[tuple[str, float | None, str]], most_rows: int = 15) -> Story:
    """In two columns."""
    rows = [(title, number(value), unit) for title, value, unit in values]
    story: Story = []
    for first in range(0, len(rows), 2 * most_rows):
        piece = rows[first:][: 2 * most_rows]
        halves = piece[: (len(piece) + 1) // 2], piece[(len(piece) + 1) // 2 :]
        left, right = (
            [table((("", 50), (">", 20), ("", 13)), half, width=blocks.HALF)] if half else []
            for half in halves
        )
        story.append(blocks.side_by_side([*left], [*right]))
    return story


def _check(check: Check) -> list[Cell]:
    return [
        check.title,
        number(check.demand),
        number(check.limit),
        check.unit,
        blocks.bar(check.margin, check.verdict),
        margin(check),
        blocks.verdict(check.verdict),
    ]


def _working(check: Check) -> list[Cell]:
    worked = check.working
    inputs = "; ".join(
        f"{name} = {_with_unit(value, unit)}" for name, (value, unit) in worked.inputs.items()
    )
    return [
        [text(check.title, blocks.STRONG), text(check.id, blocks.QUIET)],
        [
            *(text(line, blocks.CELL) for line in (worked.formula, inputs) if line),
            *(text(line, blocks.QUIET) for line in (worked.assumption, worked.origin) if line),
        ],
        [
            text(_with_unit(check.demand, check.unit), blocks.CELL),
            text(f"limit {_with_unit(check.limit, check.unit)}", blocks.CELL),
            blocks.verdict(check.verdict),
        ],
    ]


def _with_unit(value: float | None, unit: str) -> str:
    return "not known" if value is None else f"{number(value)} {unit}".rstrip()
