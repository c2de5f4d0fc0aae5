"""The report's fonts, and users' text made fit for them."""

import itertools
import re
import unicodedata
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
LONGEST_TEXT = 2000

# PDF's standard Asian fonts are the reader's, not embedded. Each with a code page that it covers.
_ASIAN = {"HeiseiKakuGo-W5": "shift_jis", "STSong-Light": "gbk", "HYGothic-Medium": "euc_kr"}
_UNPRINTABLE = ("Cc", "Cf", "Cs")
_COMMAND = re.compile(r"`(commission [^`]*)`")
_LEFTWARD_LETTER = "[\u0590-\u065f\u066e-\u06d3\ufb1d-\ufdff\ufe70-\ufefc]"
_LEFTWARD = re.compile(rf"{_LEFTWARD_LETTER}+(?: {_LEFTWARD_LETTER}+)*")


@cache
def register_fonts() -> frozenset[str]:
    """Gives the characters that the embedded fonts can draw."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    fonts = [TTFont(name, folder / f"{name}.ttf") for name in (REGULAR, BOLD)]
    for font in (*fonts, *map(UnicodeCIDFont, _ASIAN)):
        pdfmetrics.registerFont(font)
    regular, bold = (set(font.face.charToGlyph or ()) for font in fonts)
    return frozenset(chr(code) for code in regular & bold if code <= 0xFFFF)


def plain(text: str) -> str:
    """On one line, with no control character, and of a length that a page can hold."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    text = "".join(c for c in text if unicodedata.category(c) not in _UNPRINTABLE)
    return text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}…"


def markup(text: str) -> str:
    """For a paragraph. A character that no font has is given by its number."""
    drawable = register_fonts()
    text = _LEFTWARD.sub(lambda run: _joined(run[0])[::-1], _COMMAND.sub(r"“\1”", plain(text)))
    pieces = []
    for embedded, characters in itertools.groupby(text, drawable.__contains__):
        run = "".join(characters)
        pieces.append(escape(run) if embedded else _in_other_fonts(run))
    return "".join(pieces)


def _in_other_fonts(run: str) -> str:
    for font, code_page in _ASIAN.items():
        if run.encode(code_page, "ignore").decode(code_page) == run:
            return f'<font name="{font}">{run}</font>'
    return "".join(map(_in_other_fonts, run)) if len(run) > 1 else f"[U+{ord(run):04X}]"


def _joined(run: str) -> str:
    """Each Arabic letter in the form that joins its neighbours."""
    forms, padded = _arabic_forms(), f" {run} "

    def joins(first: str, second: str) -> bool:
        return ("initial", first) in forms and ("final", second) in forms

    shaped = []
    for before, letter, after in zip(padded, run, padded[2:], strict=False):
        place = 2 * joins(before, letter) + joins(letter, after)
        shaped.append(forms.get((("", "initial", "final", "medial")[place], letter), letter))
    return "".join(shaped)


@cache
def _arabic_forms() -> dict[tuple[str, str], str]:
    forms = {}
    for form in sorted(c for c in register_fonts() if "\ufb50" <= c <= "\ufefc"):
        if found := re.fullmatch(r"<(\w+)> (\w+)", unicodedata.decomposition(form)):
            forms[found[1], chr(int(found[2], 16))] = form
    return forms
