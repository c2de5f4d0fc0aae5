"""Reads a user's TOML file, within limits of size and nesting."""

import re
import tomllib
from pathlib import Path
from typing import Any

from commission.errors import InputError
from commission.importers.text import read_text

MOST_BYTES = 1_000_000
DEEPEST_NESTING = 12

_STRINGS_AND_COMMENTS = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#.*""")
_LONG_DOTTED_KEY = re.compile(rf"(?:\.[\w \t-]*+){{{DEEPEST_NESTING}}}")
_REMEDIES = (
    (r"[“”„‘’]", 'Use straight quotes, as in "25 t".'),
    (r"=\s*[+-]?\d+,\d+\s*(#.*)?$", "Write a plain number with a decimal point, as in 0.9."),
    (r"=\s*[+-]?[\d.,]+\s*[^\d\s.,#]", 'Put a quantity in quotes, as in "25 t".'),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in small letters."),
    (r"=\s*[A-Za-z]", "Put text in quotes."),
    (r'=\s*".*\\', "Put a path with backslashes in single quotes."),
)


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path, MOST_BYTES), str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    if len(text) > MOST_BYTES:
        raise InputError(f"{source}: larger than the limit of {MOST_BYTES:,} bytes.")
    text = text.removeprefix("\ufeff").replace("\xa0", " ")
    if _too_deep(text):
        raise InputError(f"{source}: nested deeper than the limit of {DEEPEST_NESTING} levels.")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_message(str(error), text, source)) from error


def _too_deep(text: str) -> bool:
    """Judged before parsing, since the parser's time and stack grow with the depth."""
    bare = _STRINGS_AND_COMMENTS.sub("", text)
    depth = 0
    for bracket in re.findall(r"[][{}]", bare):
        depth += 1 if bracket in "[{" else -1
        if depth > DEEPEST_NESTING:
            return True
    return _LONG_DOTTED_KEY.search(bare) is not None


def _syntax_message(error: str, text: str, source: str) -> str:
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", error)
    if place is None:
        return f"{source}: not valid TOML: {error[:100]}."
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[1] or len(lines)), len(lines))
    line = lines[number - 1].strip()[:100]
    if error.startswith(("Cannot overwrite", "Cannot declare")):
        remedy = "This key or table appears twice; keep one."
    else:
        fitting = (remedy for pattern, remedy in _REMEDIES if re.search(pattern, line))
        remedy = next(fitting, f"{error[: place.start()]}.")
    return f"{source}: line {number}: `{line}` is not valid TOML. {remedy}"
