"""What a column's heading says it holds, in English or German."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from commission.importers.recording.units import Kind, kind_of_unit, share_factor

Meaning = Kind | Literal["d current", "q current", "winding", "ambient"]

# A whole word of the heading, and a part of a word, as German compounds need.
_WORDS: dict[Kind, tuple[str, str]] = {
    "time": ("ts date seconds sekunden elapsed utc millis", "time zeit datum"),
    "current": ("irms ieff imot iout iist iact cur curr amp amps ampere", "current strom"),
    "torque": ("trq tq mist mmot", "torque moment"),
    "speed": ("nist nact nmot spd vel omega", "speed velocity drehzahl geschwindigkeit"),
    "frequency": ("fout fist", "freq"),
}
_SYMBOLS: dict[str, Kind] = {
    "t": "time",
    "i": "current",
    "m": "torque",
    "n": "speed",
    "f": "frequency",
}
_QUALIFIERS = re.compile(r"\b(ist|act|actual|meas|fb|mot|motor|out|rms|eff|abs|rel|ch)\b|\s")
_NOT_MEASURED = re.compile(
    r"\b(set|sp|ref|cmd|max|min|lim|dc|line|grid|input|fan|error|diff|ramp|cycle|period|rate)\b"
    r"|setp|soll|reference|command|target|demand|vorgabe|limit|grenz|rated|nominal|nenn|deviation"
    r"|zwischenkreis|netz|mains|supply|lufter|switching|puls|takt|sampling|abtast|tragheit|inertia"
)
_PART_OF_CURRENT = re.compile(r"\b(active|reactive|torque|flux)\b|wirk|blind|magneti|moment")
_MEASURED = re.compile(r"\b(act|meas|fb)\b|actual|measured|feedback|\bist|ist\b|motor")
_AXIS_OF_CURRENT = re.compile(
    r"\bi ?s? ?([dq])\b|\b([dq]) (?:axis |achse )?(?:current|strom)|(?:current|strom) ([dq])\b"
)
_WINDING = re.compile(r"winding|wicklung|motor ?temp|temp\w* motor|\bt mot|stator ?temp")
_AMBIENT = re.compile(r"ambient|umgebung|\bamb\b|\btamb\b|(coolant|kuhl(?:mittel|wasser))")
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_OWN_NAMES = ("time_s", "speed_rpm", "current_a", "torque_nm")


@dataclass(frozen=True)
class Heading:
    meaning: Meaning | None
    unit: str
    rank: int
    """Among columns of one meaning the highest is taken, if only one has it."""
    about: Kind | None = None
    """The channel that a time column is named after."""


def read_heading(name: str, unit: str = "") -> Heading:
    """`unit` is what a units row or the cells themselves give."""
    label, own_unit = _split_unit(name)
    unit = own_unit or unit
    words = _words(label)
    named = [role for role, (whole, parts) in _WORDS.items() if _mentions(words, whole, parts)]
    # A letter is a symbol only if it stands alone: "T" is a time, "Temperature_T0" is not.
    if symbol := _SYMBOLS.get(_QUALIFIERS.sub("", words)):
        named.append(symbol)
    by_unit = kind_of_unit(unit)
    if _NOT_MEASURED.search(words) or name.rstrip().endswith("*"):
        return Heading(None, unit, 0)
    if by_unit in (None, "temperature"):
        if _WINDING.search(words):
            return Heading("winding", unit, 1)
        if ambient := _AMBIENT.search(words):
            return Heading("ambient", unit, 2 if ambient[1] else 1)
    if axis := _AXIS_OF_CURRENT.search(words):
        letter = next(filter(None, axis.groups()))
        return Heading("d current" if letter == "d" else "q current", unit, 1)
    meaning = by_unit or next(iter(named), None)
    if meaning == "current" and _PART_OF_CURRENT.search(words):
        return Heading(None, unit, 0)
    rank = 4 if name.lower() in _OWN_NAMES else 2 * (meaning in named)
    rank += bool(_MEASURED.search(words)) if meaning != "time" else by_unit == "time"
    about = next((role for role in named if role != "time"), None)
    return Heading(meaning, unit, rank, about if meaning == "time" else None)


def _mentions(words: str, whole: str, parts: str) -> bool:
    return any(word in whole.split() for word in words.split()) or any(
        part in words for part in parts.split()
    )


def _split_unit(name: str) -> tuple[str, str]:
    brackets = list(_BRACKETS.finditer(name))
    for match in reversed(brackets):
        if kind_of_unit(match[1]) or share_factor(match[1]):
            return name[: match.start()] + name[match.end() :], match[1].strip()
    for gap in re.finditer(r"\s+in\s+|\s*[/,]\s*|[\s_.-]+|^", name):
        unit = name[gap.end() :]
        if kind_of_unit(unit) and unit != "k" and (unit != "min" or _names_time(name)):
            return name[: gap.start()], unit
        if unit.lower() == "norm" or share_factor(unit):
            return name[: gap.start()], unit
    if brackets and brackets[-1][0].startswith("[") and not brackets[-1][1].isdigit():
        return name[: brackets[-1].start()], brackets[-1][1].strip()
    return name, ""


def _names_time(name: str) -> bool:
    return _mentions(_words(name), *_WORDS["time"]) or _words(name) == "t min"


def _words(label: str) -> str:
    # A word of accents alone is from another code page: the Cyrillic М of a torque reads as Ì.
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\b[À-ÿ]+\b", " ", label)
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z]+", plain.lower()))
