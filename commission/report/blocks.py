"""What the report's pages are built of. Every string given here is taken as plain text."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure
from reportlab.graphics.shapes import Drawing, Rect
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch, mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import CondPageBreak, Flowable, Image, Paragraph, Spacer, Table

from commission.report.lettering import BOLD, REGULAR, markup
from commission.sizing.check import Verdict

WIDTH = 174 * mm
INK, MUTED, ACCENT = HexColor("#1b2430"), HexColor("#5b6673"), HexColor("#1f4e79")
RULE, TINT = HexColor("#d5dae0"), HexColor("#f2f4f7")
_SIGNS = {Verdict.PASS: "✓", Verdict.WARN: "▲", Verdict.FAIL: "✕", Verdict.UNKNOWN: "?"}
_COLOURS = {
    Verdict.PASS: HexColor("#22693f"),
    Verdict.WARN: HexColor("#9a5b00"),
    Verdict.FAIL: HexColor("#b3261e"),
    Verdict.UNKNOWN: MUTED,
}
_DOTS_AN_INCH = 220
_PADDINGS = 8.5


def _style(size: float, **more: Any) -> ParagraphStyle:
    settings: dict[str, Any] = {"fontName": REGULAR, "textColor": INK, "leading": 1.35 * size}
    return ParagraphStyle("", fontSize=size, bulletFontName=REGULAR, **(settings | more))


TITLE = _style(21, fontName=BOLD, leading=26, spaceAfter=3)
KICKER = _style(10, fontName=BOLD, textColor=ACCENT, spaceAfter=5)
CHAPTER = _style(14, fontName=BOLD, textColor=ACCENT, spaceBefore=18, spaceAfter=5)
HEADING = _style(9.5, fontName=BOLD, spaceBefore=12, spaceAfter=4)
BODY = _style(8.5, spaceAfter=4)
NOTE = _style(7.3, textColor=MUTED, spaceBefore=3, spaceAfter=3)
CELL = _style(8)
STRONG = _style(8, fontName=BOLD)
QUIET = _style(7.3, textColor=MUTED, leading=10.8)
FIGURE = _style(8, alignment=TA_RIGHT)
STRONG_FIGURE = _style(8, fontName=BOLD, alignment=TA_RIGHT)
_QUIET_FIGURE = ParagraphStyle("", QUIET, alignment=TA_RIGHT)
_ITEM = _style(8.5, leftIndent=10, spaceAfter=2.5, bulletFontSize=8.5)

Cell = str | Flowable | list[Flowable]
Story = list[Flowable]


class Chapter(Paragraph):
    """Also an entry in the reader's outline."""

    def draw(self) -> None:
        title = self.getPlainText()
        self.canv.bookmarkHorizontal(title, 0, self.height)
        self.canv.addOutlineEntry(title, title)
        super().draw()


def text(words: str, style: ParagraphStyle = BODY) -> Paragraph:
    return Paragraph(markup(words), style)


def chapter(title: str, room: float = 60 * mm) -> Story:
    """Starts a new page unless `room` is left on this one."""
    return [CondPageBreak(room), Chapter(title, CHAPTER)]


def heading(title: str, room: float = 28 * mm) -> Story:
    return [CondPageBreak(room), text(title, HEADING)]


def listed(title: str, lines: Iterable[str]) -> Story:
    items = [Paragraph(markup(line), _ITEM, bulletText="•") for line in lines]
    return [*heading(title, 18 * mm), *items] if items else []


def verdict(of: Verdict, size: float = 8, word: str = "") -> Paragraph:
    """By sign and word too, since reports are printed in black."""
    font = REGULAR if of is Verdict.PASS and size <= CELL.fontSize else BOLD
    return text(f"{_SIGNS[of]} {word or of}", _style(size, fontName=font, textColor=_COLOURS[of]))


def bar(margin: float | None, of: Verdict, width: float = 20 * mm) -> Cell:
    """How much of the limit is used."""
    if margin is None:
        return ""
    drawing = Drawing(width, 8)
    colour = HexColor("#7d93aa") if of is Verdict.PASS else _COLOURS[of]
    for share, fill in ((1.0, HexColor("#e4e8ed")), (min(max(1 - margin, 0.0), 1.0), colour)):
        part = Rect(0, 0, share * width, 5)
        part.setProperties({"fillColor": fill, "strokeColor": None})
        drawing.add(part)
    return drawing


def table(
    columns: Sequence[tuple[str, float]],
    rows: Iterable[Sequence[Cell]],
    *,
    width: float = WIDTH,
    padding: float = 2.2,
) -> Table:
    """Each column is a title and its share of the width. A title after ">" is aligned right."""
    titles = [title.removeprefix(">") for title, _ in columns]
    right = [title.startswith(">") for title, _ in columns]
    widths = [width * share / sum(share for _, share in columns) for _, share in columns]

    def cells(row: Sequence[Cell], styles: tuple[ParagraphStyle, ParagraphStyle]) -> list[Cell]:
        return [
            cell
            if not isinstance(cell, str)
            else _figure(cell, styles[1], room)
            if figure
            else text(cell, styles[0])
            for cell, figure, room in zip(row, right, widths, strict=True)
        ]

    head = [cells(titles, (QUIET, _QUIET_FIGURE))] if any(titles) else []
    body = [cells(row, (CELL, FIGURE)) for row in rows]
    style: list[Any] = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
        ("LINEABOVE", (0, len(head)), (-1, len(head)), 0.6, INK),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("RIGHTPADDING", (0, 0), (-1, -1), 2),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding),
    ]
    after_figures = (n for n in range(1, len(right)) if right[n - 1] and titles[n] != "Unit")
    style += [("LEFTPADDING", (n, 0), (n, -1), 11) for n in after_figures if not right[n]]
    return Table(head + body, widths, style=style, repeatRows=len(head))


def _figure(words: str, style: ParagraphStyle, room: float) -> Paragraph:
    """Set smaller where it must be: a number that is broken over two lines would be misread."""
    widest = max((stringWidth(w, style.fontName, style.fontSize) for w in words.split()), default=0)
    if widest > room - _PADDINGS:
        style = ParagraphStyle("", style, fontSize=style.fontSize * (room - _PADDINGS) / widest)
    return text(words, style)


def side_by_side(left: Story, right: Story) -> Table:
    """Each side is `HALF` wide."""
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "BOTTOM")),
        ("TOPPADDING", (0, 0), (-1, -1), 10),
    ]
    return Table([[left, "", right]], [HALF, WIDTH - 2 * HALF, HALF], style=style)


HALF = WIDTH / 2 - 4 * mm


def notice(title: str, words: str) -> Story:
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, -1), TINT),
        ("LINEBEFORE", (0, 0), (0, -1), 2, ACCENT),
        *((f"{side}PADDING", (0, 0), (-1, -1), 7) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
    ]
    return [
        Spacer(0, 10),
        Table([[[text(title, STRONG), text(words, CELL)]]], [WIDTH], None, style),
    ]


def picture(figure: Figure) -> Image:
    file = io.BytesIO()
    width, height = figure.get_size_inches()
    figure.savefig(file, format="png", dpi=_DOTS_AN_INCH * WIDTH / inch / width)
    file.seek(0)
    return Image(file, WIDTH, WIDTH * height / width)
