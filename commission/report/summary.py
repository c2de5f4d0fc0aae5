"""The report's first page: what was found, what is missing, and who signs for it."""

from importlib.metadata import version

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, Spacer

from commission.report import blocks
from commission.report.as_built import origin
from commission.report.blocks import Cell, Story, listed, text
from commission.report.wording import count, describe_parts, margin, when
from commission.service.dossier import Dossier
from commission.sizing.check import Verdict
from commission.sizing.design import Design

_SIGNERS = ("Commissioned by", "Checked by", "Accepted for the operator")
_MOST_FINDINGS = 4


def summary(dossier: Dossier) -> Story:
    design, measured = dossier.design, dossier.measurement
    parts = [f"{name} {words}" for name, words in describe_parts(design.parts).items()]
    story: Story = [
        text("COMMISSIONING REPORT", blocks.KICKER),
        text(design.axis.name, blocks.TITLE),
        text(f"Machine: {design.axis.machine.kind.replace('_', ' ')}; {'; '.join(parts)}"),
        Spacer(0, 8),
        blocks.table(
            (("", 26), ("", 35), ("", 113)),
            [
                _result("Design", design.verdict, "", _of_design(design)),
                _of_measurement(dossier),
                _of_parameters(dossier),
            ],
            padding=6,
        ),
    ]
    if measured:
        findings = [finding.evidence for finding in measured.comparison.findings]
        if more := findings[_MOST_FINDINGS:]:
            findings[_MOST_FINDINGS:] = [f"{len(more)} more in chapter 3."]
        story += listed("Findings", findings)
    story += listed("Missing from this report", dossier.missing)
    story += [*blocks.heading("Record"), blocks.table((("", 26), ("", 148)), _record(dossier))]
    if dossier.simulated:
        story += blocks.notice("Simulated", "This drive and its machine are not hardware.")
    story += blocks.notice(
        "This is no safety function.",
        "Commission sizes, measures and sets ramps and limits. It does not replace the machine's "
        "risk assessment, its safety circuits, or the tests that its brakes and limits require.",
    )
    return [*story, _signatures()]


def _result(title: str, verdict: Verdict, word: str, words: str) -> list[Cell]:
    return [text(title, blocks.HEADING), blocks.verdict(verdict, 9.5, word), text(words)]


def _of_design(design: Design) -> str:
    checks = design.checks
    said = [f"{sum(c.verdict is Verdict.PASS for c in checks)} of {len(checks)} checks pass."]
    for verdict, opening in (
        (Verdict.FAIL, "Failed"),
        (Verdict.WARN, "Warned of"),
        (Verdict.UNKNOWN, "Not known"),
    ):
        named = [
            check.title.lower() + ("" if check.margin is None else f" (margin {margin(check)})")
            for check in checks
            if check.verdict is verdict
        ]
        said += [f"{opening}: {', '.join(named)}."] if named else []
    return " ".join(said)


def _of_measurement(dossier: Dossier) -> list[Cell]:
    if dossier.measurement is None:
        return _result("As built", Verdict.UNKNOWN, "not measured", "There is no recording.")
    comparison = dossier.measurement.comparison
    figures = comparison.figures.values()
    passed = sum(figure.verdict is Verdict.PASS for figure in figures)
    said = f"{passed} of {len(figures)} figures agree with the design"
    said += f", over {count(comparison.duty.cycles, 'whole cycle')}."
    if untold := sum(figure.verdict is Verdict.UNKNOWN for figure in figures):
        said += f" {untold} cannot be told."
    judged = (*figures, *comparison.as_built.values())
    if failed := [q.title.lower() for q in judged if q.verdict is Verdict.FAIL]:
        said += f" Failed: {', '.join(failed)}."
    if dossier.earlier:
        said += f" Before the last write, the verdict was {dossier.earlier.comparison.verdict}."
    return _result("As built", comparison.verdict, "", said)


def _of_parameters(dossier: Dossier) -> list[Cell]:
    history, parameters = dossier.history, dossier.parameters
    drift = dossier.reading.drift if dossier.reading else None
    if history.unfinished:
        said = "A write was cut off. The drive may hold old and new values mixed: run undo."
        return _result("Parameters", Verdict.FAIL, "unfinished", said)
    if dossier.design.axis.on_line and not history.sent:
        return [text("Parameters", blocks.HEADING), text("none"), text("The motor is on the line.")]
    if not history.sent:
        return _result("Parameters", Verdict.UNKNOWN, "not written", "No write is on record.")
    last = history.last_change or history.sent[-1]
    changed = [parameter for parameter in parameters if parameter.changed]
    said = f"{count(len(changed), 'parameter')} changed. Last written by {last.who}"
    said += f", {when(last.started)}."
    if drift and drift.cause:
        return _result("Parameters", Verdict.FAIL, "differ now", f"{said} {drift.cause}")
    if unsaved := [parameter.name for parameter in parameters if parameter.saved is False]:
        if changed:
            said += f" A power cycle would lose {', '.join(unsaved)}."
            return _result("Parameters", Verdict.WARN, "not saved", said)
        said += " The drive has its former values again; they were not saved anew."
    if not changed:
        return _result("Parameters", Verdict.UNKNOWN, "unchanged", said)
    return _result("Parameters", Verdict.PASS, "saved", said)


def _record(dossier: Dossier) -> list[list[Cell]]:
    source, sent = dossier.source, dossier.history.sent
    read = dossier.reading.drive if dossier.reading else None
    rows = {
        "Made by": f"{dossier.who}, {when(dossier.time)}, with Commission {version('commission')}",
        "Axis file": f"{source.path.name}, SHA-256 {source.fingerprint[:16]}…",
        "Profile": source.profile.title if source.profile else "",
        "Drive": str(read or ""),
        "Written to": str(sent[-1].drive) if sent and sent[-1].drive != read else "",
        "Recording": origin(dossier.measurement) if dossier.measurement else "",
    }
    return [[text(name, blocks.QUIET), words] for name, words in rows.items() if words]


def _signatures() -> KeepTogether:
    columns = (("", 44), ("Name", 48), ("Date", 28), ("Signature", 54))
    rows: list[list[Cell]] = [
        [[Spacer(0, 7 * mm), text(s, blocks.CELL)], "", "", ""] for s in _SIGNERS
    ]
    lines = blocks.table(columns, rows)
    lines.setStyle([("LINEBELOW", (0, 1), (-1, -1), 0.5, blocks.MUTED)])
    return KeepTogether([text("Signatures", blocks.HEADING), lines])
