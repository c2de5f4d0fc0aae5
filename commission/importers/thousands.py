"""Settles whether 1.450 in a catalogue is a thousand and more, or one and a bit."""

import re
from collections.abc import Collection, Iterable

_UNIT = r"(\s*[^\d\s.,eE].*|\s+1/.*)?"
_THREE_PLACES = re.compile(rf"([1-9]\d{{0,2}})([.,])(\d{{3}}){_UNIT}")
_DECIMAL = re.compile(rf"\d+([.,])\d+{_UNIT}")


def settled(numbers: Collection[str]) -> dict[str, str]:
    """Each such cell in plain spelling, where all the others agree on one decimal mark."""
    unsure = {match[0]: match for match in _matches(_THREE_PLACES, numbers)}
    marks = {match[1] for match in _matches(_DECIMAL, numbers) if match[0] not in unsure}
    if len(marks) != 1:
        return {}
    return {
        cell: f"{whole}{'.' if mark in marks else ''}{places}{unit}"
        for cell, match in unsure.items()
        for whole, mark, places, unit in [match.groups("")]
    }


def doubt(cell: str) -> str | None:
    """What to tell of a cell that was not settled."""
    if match := _THREE_PLACES.fullmatch(cell):
        whole, mark, places, unit = match.groups("")
        either = f'"{whole}{places}{unit}" or "{whole}{mark}{places}0{unit}"'
        return f'"{cell}" is ambiguous; write {either}.'
    return None


def _matches(pattern: re.Pattern[str], cells: Iterable[str]) -> Iterable[re.Match[str]]:
    return filter(None, map(pattern.fullmatch, cells))
