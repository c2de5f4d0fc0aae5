"""The commissioning report. Importing this takes a second, so it is done only when one is made."""

import io
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageBreak, PageTemplate

from commission.report import blocks
from commission.report.as_built import as_built
from commission.report.lettering import REGULAR, plain, register_fonts
from commission.report.machine import machine
from commission.report.parameters import parameters
from commission.report.sizing import sizing, working
from commission.report.summary import summary
from commission.report.wording import when
from commission.service.dossier import Dossier

_LEFT = (A4[0] - blocks.WIDTH) / 2
_TOP, _BOTTOM, _FOOT = 18 * mm, 20 * mm, 11 * mm
_LONGEST_NAME_IN_FOOT = 36
_LAST_PAGE = "last-page"


class _Pages(Canvas):
    """Each page says how many there are, which is known only after the last."""

    def save(self) -> None:
        self.beginForm(_LAST_PAGE)
        self.setFont(REGULAR, blocks.QUIET.fontSize)
        self.setFillColor(blocks.MUTED)
        self.drawString(0, 0, str(self.getPageNumber() - 1))
        self.endForm()
        super().save()


def render(dossier: Dossier) -> bytes:
    register_fonts()
    name, file = plain(dossier.design.axis.name), io.BytesIO()
    short = name if len(name) <= _LONGEST_NAME_IN_FOOT else f"{name[:_LONGEST_NAME_IN_FOOT]}…"
    foot = f"{short}  ·  {'Simulated' if dossier.simulated else 'Commissioning report'}"

    def decorate(canvas: Canvas, _: Any) -> None:
        _decorate(canvas, f"{foot}  ·  {when(dossier.time)}")

    frame = Frame(_LEFT, _BOTTOM, blocks.WIDTH, A4[1] - _TOP - _BOTTOM, 0, 0, 0, 0)
    document = BaseDocTemplate(
        file,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=f"Commissioning report: {name}",
        author=plain(dossier.who),
        subject="",
        creator="Commission",
        lang="en",
        initialFontName=REGULAR,
    )
    story = [
        *summary(dossier),
        PageBreak(),
        *machine(dossier.source),
        *sizing(dossier.design),
        *as_built(dossier),
        *parameters(dossier),
        *working(dossier.design),
    ]
    document.build(story, canvasmaker=_Pages)
    return file.getvalue()


def _decorate(canvas: Canvas, foot: str) -> None:
    right = _LEFT + blocks.WIDTH
    canvas.saveState()
    if canvas.getPageNumber() == 1:
        canvas.setFillColor(blocks.ACCENT)
        canvas.rect(_LEFT, A4[1] - _TOP + 4 * mm, blocks.WIDTH, 1.2 * mm, stroke=0, fill=1)
    canvas.setStrokeColor(blocks.RULE)
    canvas.setLineWidth(0.5)
    canvas.line(_LEFT, _FOOT + 4 * mm, right, _FOOT + 4 * mm)
    line = blocks.text(foot, blocks.QUIET)
    _, height = line.wrapOn(canvas, blocks.WIDTH - 22 * mm, _FOOT)
    line.drawOn(canvas, _LEFT, _FOOT + blocks.QUIET.fontSize - height)
    canvas.setFont(REGULAR, blocks.QUIET.fontSize)
    canvas.setFillColor(blocks.MUTED)
    canvas.drawRightString(right - 3 * mm, _FOOT, f"Page {canvas.getPageNumber()} of ")
    canvas.translate(right - 3 * mm, _FOOT)
    canvas.doForm(_LAST_PAGE)
    canvas.restoreState()
