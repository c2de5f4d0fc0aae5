"""The manual's pages, taken apart."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
_FENCED = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose_of(page):
    return _FENCED.sub("", text_of(page))


def examples(page, language):
    return [code for kind, code in _FENCED.findall(text_of(page)) if kind == language]


def words_of(line):
    """What the shell would hand to `commission`."""
    return shlex.split(line.partition(" > ")[0], comments=True)[1:]
