"""The chapter on the machine as built, against its design."""

from collections.abc import Iterable

from reportlab.lib.units import mm

from commission.analysis.result import Comparison, Quantity
from commission.report import blocks, wording
from commission.report.blocks import Cell, Story, heading, listed, table, text
from commission.report.plots import recording_plot
from commission.report.wording import margin, number
from commission.service.checking import size_as_built
from commission.service.dossier import Dossier, Measurement
from commission.sizing.design import Design

_TITLE = "3. As built against as designed"
_QUANTITY_COLUMNS = (
    ("Quantity", 56),
    (">Designed", 21),
    (">Measured", 21),
    (">±", 17),
    ("Unit", 16),
    (">Difference", 21),
    ("Verdict", 25),
)


def as_built(dossier: Dossier) -> Story:
    measured = dossier.measurement
    if measured is None:
        said = "There is no recording. Record the machine's cycle, and make the report again."
        return [*blocks.chapter(_TITLE, 25 * mm), text(said)]
    comparison = measured.comparison
    story = [*blocks.chapter(_TITLE, 125 * mm), text(f"Recording: {origin(measured)}.")]
    if comparison.duty.moves:
        story.append(text(wording.duty(comparison.duty)))
    story.append(blocks.picture(recording_plot(dossier.design, measured.recording)))
    if lag := measured.recording.smoothing.current:
        said = f"The drive smooths its current over {number(lag)} s. The figures allow for that."
        story.append(text(said, blocks.NOTE))
    story += listed("Findings", (finding.text for finding in comparison.findings))
    story += _quantities("Figures", comparison.figures.values())
    story.append(
        text("The truth lies within ± of the measured value about 19 times in 20.", blocks.NOTE)
    )
    story += _quantities("The machine at the motor shaft", comparison.as_built.values())
    story += _quantities("The machine in its own terms", comparison.machine_terms.values())
    story += listed("Cannot be told", wording.untold(comparison))
    story += _margins(dossier.design, comparison)
    if dossier.earlier:
        story += _before_and_after(dossier.earlier, comparison)
    return story + listed("Notes on the recording", (*measured.notes, *comparison.notes))


def origin(measured: Measurement) -> str:
    if measured.run:
        return f"{measured.title}, kept by {measured.run.who}, {wording.when(measured.run.time)}"
    if measured.watched_until:
        return f"{measured.title}, watched until {wording.when(measured.watched_until)}"
    return measured.title


def _quantities(title: str, quantities: Iterable[Quantity]) -> Story:
    rows: list[list[Cell]] = [
        [
            *(q.title, number(q.designed), *wording.measured(q), q.unit, wording.difference(q)),
            blocks.verdict(q.verdict),
        ]
        for q in quantities
    ]
    return [*heading(title, 40 * mm), table(_QUANTITY_COLUMNS, rows)] if rows else []


def _margins(design: Design, comparison: Comparison) -> Story:
    story = heading("Margins left")
    if comparison.machine is None:
        return [*story, text("The recording does not show the machine, so they are not known.")]
    resized = size_as_built(design, comparison)
    if resized is None or not resized.margins:
        said = "The machine was not found to differ enough to move the margins of chapter 2."
        return [*story, text(said)]
    columns = (
        ("Check", 80),
        (">Designed", 22),
        (">As built", 22),
        ("Limit used", 28),
        ("Verdict", 22),
    )
    rows: list[list[Cell]] = [
        [
            *(pair.built.title, margin(pair.designed), margin(pair.built)),
            blocks.bar(pair.built.margin, pair.built.verdict),
            blocks.verdict(pair.built.verdict),
        ]
        for pair in resized.margins
    ]
    said = "The machine as built, sized again with the same parts. Other margins stay as designed."
    story += [table(columns, rows), text(said, blocks.NOTE)]
    if resized.shortest_ramps:
        story.append(text(wording.shortest_ramps(resized.shortest_ramps)))
    return story


def _before_and_after(earlier: Measurement, after: Comparison) -> Story:
    columns = (
        *(("Quantity", 52), ("Unit", 12), (">Designed", 22)),
        *((">Before", 22), ("", 22), (">After", 22), ("", 22)),
    )
    rows: list[list[Cell]] = [
        [
            *(now.title, now.unit, number(now.designed)),
            *(wording.measured(before)[0], blocks.verdict(before.verdict)),
            *(wording.measured(now)[0], blocks.verdict(now.verdict)),
        ]
        for before, now in zip(
            earlier.comparison.figures.values(), after.figures.values(), strict=True
        )
    ]
    return [
        *heading("Before and after the last write", 65 * mm),
        table(columns, rows),
        text(f"Before: {origin(earlier)}.", blocks.NOTE),
    ]
