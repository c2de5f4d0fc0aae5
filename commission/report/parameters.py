"""The chapter on the drive's parameters, and on who wrote them."""

from reportlab.lib.units import mm

from commission.report import blocks
from commission.report.blocks import Cell, Story, table, text
from commission.report.wording import by_cause, count, number, outcome, when
from commission.service.dossier import Dossier
from commission.service.parameters import Parameter, why_not_written
from commission.sizing.check import Verdict
from commission.store.journal import Write

MOST_WRITES = 30
_DIGITS = 7
_COLUMNS = (
    ("Parameter", 29),
    ("Meaning", 33),
    (">Before", 20),
    (">After", 20),
    (">Now", 20),
    ("Unit", 15),
    ("State", 37),
)


def parameters(dossier: Dossier) -> Story:
    history, listed = dossier.history, dossier.parameters
    story = blocks.chapter("4. Parameters", (80 if listed else 25) * mm)
    if dossier.design.axis.on_line:
        story.append(text("The motor is on the line, so there is no converter to set."))
    elif not history.sent:
        story.append(text("No write is on record, so there is no before and after."))
    if listed:
        said = (
            "Before is what the first write found, and after is what the last one read back. Now "
            "was read from the drive for this report. Changed values are bold."
        )
        story += [table(_COLUMNS, map(_parameter, listed)), text(said, blocks.NOTE)]
    story += blocks.listed("Not written, and why", _reasons(dossier))
    if history.writes:
        columns = (("No.", 9), ("When", 37), ("Who", 30), ("What", 98))
        story += blocks.heading("Audit trail", 50 * mm)
        story.append(table(columns, map(_write, history.writes[-MOST_WRITES:])))
    if earlier := history.writes[:-MOST_WRITES]:
        said = f"The exported audit trail also has the {count(len(earlier), 'write')} before these."
        story.append(text(said, blocks.NOTE))
    return story


def _reasons(dossier: Dossier) -> list[str]:
    return by_cause(why_not_written(dossier.history, dossier.design, dossier.source.profile))


def _parameter(parameter: Parameter) -> list[Cell]:
    style = blocks.STRONG_FIGURE if parameter.changed else blocks.FIGURE
    return [
        parameter.name,
        parameter.meaning,
        number(parameter.before, _DIGITS),
        text(number(parameter.after, _DIGITS), style),
        number(parameter.now, _DIGITS),
        parameter.unit,
        _state(parameter),
    ]


def _state(parameter: Parameter) -> Cell:
    if parameter.drifted:
        return blocks.verdict(Verdict.FAIL, word="differs now")
    if parameter.saved is None:
        return text("not written", blocks.QUIET)
    if parameter.after is None:
        return blocks.verdict(Verdict.FAIL, word="not read back")
    if parameter.saved:
        return blocks.verdict(Verdict.PASS, word="saved")
    return blocks.verdict(Verdict.WARN, word="not saved")


def _write(write: Write) -> list[Cell]:
    steps = "; ".join(
        f"{s.parameter} {number(s.old, _DIGITS)} → {number(s.new, _DIGITS)} {s.unit}"
        for s in write.steps
    )
    lines = (steps, write.message or "It was cut off.", str(write.drive))
    what: Story = [text(f"{write.kind.capitalize()}: {outcome(write)}", blocks.STRONG)]
    what += [text(line, blocks.QUIET) for line in lines if line]
    return [str(write.id), when(write.started), write.who, what]
