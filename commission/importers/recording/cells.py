"""Numbers and clock times in the spellings that people and their programs use."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime

DAY = 86_400.0
_NUMBER = re.compile(
    r"""[=']?"?(?P<digits>[+-]?[.,]?\d(?:[\d.,'’]|\s(?=\d{3}\b))*)(?P<exponent>[eE][+-]?\d+)?"?
    \s*(?P<unit>(?:1/|[^\W\d_]|%)[^\s:]{0,7})?""",
    re.VERBOSE,
)
_OTHER_MINUS = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_CLOCK = re.compile(
    r"""(?P<date>.*?)[\sT,_-]*(?<!\d)(?:(?P<hours>\d+):)?(?P<minutes>\d\d?):(?P<seconds>\d\d)
    (?:[.,:](?P<fraction>\d+))?\s*(?P<half>[AaPp][Mm])?\s*(?:Z|UTC|GMT|Uhr)?
    (?:(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?""",
    re.VERBOSE,
)
_DATE_FORMATS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%m-%d-%Y"),
    *("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
)


def parse_number(cell: str, decimal_mark: str = ".") -> float:
    """NaN for an empty cell, `#N/A` and other text."""
    match = _match_number(cell)
    if match is None:
        return math.nan
    digits = re.sub(r"[\s'’]", "", match["digits"])
    other = "," if decimal_mark == "." else "."
    if _GROUPED[other].fullmatch(digits.partition(decimal_mark)[0]):
        digits = digits.replace(other, "")
    try:
        return float(digits.replace(",", ".") + (match["exponent"] or ""))
    except ValueError:
        return math.nan


def unit_in(cell: str) -> str:
    """The "A" of "12.5 A"."""
    match = _match_number(cell)
    return (match["unit"] or "") if match else ""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """None where no cell tells, as with "1,450" alone."""
    votes = {".": 0, ",": 0}
    for match in filter(None, map(_match_number, cells)):
        digits = match["digits"]
        marks = [character for character in digits if character in votes]
        if marks and marks.count(marks[-1]) == 1 and not _GROUPED[marks[-1]].fullmatch(digits):
            votes[marks[-1]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def is_number(cell: str) -> bool:
    return not math.isnan(parse_number(cell)) or not math.isnan(parse_number(cell, ","))


def has_clock(cell: str) -> bool:
    return ":" in cell and not math.isnan(Timestamps()(cell))


def is_date(cell: str) -> bool:
    return 6 <= len(cell) <= 20 and not is_number(cell) and bool(_readings(cell))


class Timestamps:
    """Turns one column's dates and clock times into seconds from its first midnight."""

    def __init__(self) -> None:
        self._first: dict[str, int] = {}
        self._midnights = {"": 0.0}

    def __call__(self, cell: str) -> float:
        cell = cell.strip()
        match = _CLOCK.fullmatch(cell) if len(cell) < 60 else None
        if match is None:
            return self._midnight(cell) if cell else math.nan
        date, hours, minutes, seconds, fraction, half, zone, zone_minutes = match.groups()
        if date and hours is None:
            hours, minutes, seconds = minutes, seconds, "0"
        hour = int(hours or 0)
        if half:
            hour = hour % 12 + (12 if half.lower() == "pm" else 0)
        clock = 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")
        if zone:
            clock -= 3600 * int(zone) + 60 * int(zone[0] + (zone_minutes or "0"))
        return self._midnight(date) + clock

    def _midnight(self, date: str) -> float:
        """01/02 may be January or February. The reading that keeps the days together wins."""
        if date not in self._midnights:
            readings = _readings(date)
            self._first = self._first or readings
            days = [
                day - self._first[form] for form, day in readings.items() if form in self._first
            ]
            if not days:
                return math.nan
            self._midnights[date] = DAY * min(days, key=abs)
        return self._midnights[date]


def _readings(date: str) -> dict[str, int]:
    days = {}
    for form in _DATE_FORMATS if any(map(str.isdigit, date[:20])) else ():
        try:
            days[form] = datetime.strptime(date, form).toordinal()
        except ValueError:
            continue
    return days


def _match_number(cell: str) -> re.Match[str] | None:
    if len(cell) >= 60:
        return None
    cell = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    if negative := _OTHER_MINUS.fullmatch(cell):
        cell = "-" + (negative[1] or negative[2])
    return _NUMBER.fullmatch(cell)
