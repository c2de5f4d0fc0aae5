"""Decides which columns hold time, speed, current, torque and temperatures."""

from dataclasses import dataclass, field

from commission.errors import InputError
from commission.importers.recording.layout import Column
from commission.importers.recording.names import Meaning
from commission.importers.recording.units import Role, kind_of_unit

NO_COLUMN = "none"
_MOST_LISTED = 60
_NEEDED = ("time", "speed", "current")
_MEANINGS: dict[Role, tuple[Meaning, ...]] = {
    "time": ("time",),
    "speed": ("speed", "frequency"),
    "current": ("current", "d current", "q current"),
    "torque": ("torque",),
    "winding": ("winding",),
    "ambient": ("ambient",),
}


@dataclass(frozen=True)
class Choices:
    """What the user says about a file. Whatever is left out is found from its headings."""

    columns: dict[Role, str] = field(default_factory=dict)
    """A heading, or a position from 1. d and q currents are two, joined by a comma."""
    units: dict[Role, str] = field(default_factory=dict)
    period: float | None = None
    """s from one row to the next, in place of a time column."""
    sheet: str | None = None


@dataclass(frozen=True)
class Channel:
    columns: tuple[Column, ...]
    """One, or the d and q parts of a current."""
    time: tuple[Column, ...]
    """One, or a date and a clock time, or none where the period is given."""


def candidates_of(columns: tuple[Column, ...]) -> dict[Role, list[Column]]:
    """The columns whose headings suit each role, the likeliest first."""
    return {
        role: sorted(
            (c for c in columns if c.heading.meaning in meanings and c.spelling != "text"),
            key=lambda column: -column.heading.rank,
        )
        for role, meanings in _MEANINGS.items()
    }


def choose_channels(
    columns: tuple[Column, ...], choices: Choices, source: str
) -> dict[Role, Channel]:
    """Raises every fault at once."""
    chooser = _Chooser(columns, choices)
    picked: dict[Role, tuple[Column, ...]] = {
        "speed": chooser.pick("speed", chooser.best("speed") or chooser.best("frequency")),
        "current": chooser.current(),
        "torque": chooser.pick("torque", chooser.best("torque")),
        "winding": chooser.pick("winding", _only(chooser.best("winding"))),
        "ambient": chooser.pick("ambient", _only(chooser.best("ambient"))),
    }
    picked = {role: found for role, found in picked.items() if found}
    times = chooser.times()
    if chooser.problems:
        raise InputError(*(f"{source}: {problem}" for problem in chooser.problems))
    return {role: Channel(found, _time_of(role, found[0], times)) for role, found in picked.items()}


def _only(found: list[Column]) -> list[Column]:
    """Several thermometers are no reason to refuse a file."""
    return found if len(found) == 1 else []


class _Chooser:
    def __init__(self, columns: tuple[Column, ...], choices: Choices) -> None:
        self.columns, self.choices = columns, choices
        self.problems: list[str] = []

    def best(self, meaning: Meaning) -> list[Column]:
        """A unit that is of no known kind, as in "Current [V]", ranks last."""

        def rank(column: Column) -> tuple[bool, int]:
            unit = column.heading.unit
            return not unit or kind_of_unit(unit) is not None, column.heading.rank

        found = self._meaning(meaning)
        return [column for column in found if rank(column) == max(map(rank, found))]

    def pick(self, role: Role, candidates: list[Column]) -> tuple[Column, ...]:
        named = self.choices.columns.get(role)
        option = f"--{role}-column"
        if named is not None:
            left_out = role not in _NEEDED and named.lower() == NO_COLUMN
            return () if left_out else self._named(named, role)
        if len(candidates) > 1:
            leave = f', or "{NO_COLUMN}"' if role not in _NEEDED else ""
            self.problems.append(
                f"the {role} could be {_listed(candidates, 'or')}. Name one with {option}{leave}."
            )
        elif not candidates and role in _NEEDED:
            self.problems.append(
                f"no column of measured {role} among {_listed(self.columns, 'and')}. "
                f"Name it with {option}."
            )
        return tuple(candidates[:1])

    def current(self) -> tuple[Column, ...]:
        whole, d, q = self.best("current"), self.best("d current"), self.best("q current")
        if "current" not in self.choices.columns and not whole and len(d) == len(q) == 1:
            return d[0], q[0]
        return self.pick("current", whole or q)

    def times(self) -> list[Column]:
        if self.choices.period is not None:
            return []
        if "time" in self.choices.columns:
            return list(self._named(self.choices.columns["time"], "time"))
        found = self._meaning("time")
        if not found:
            self.problems.append(
                "no time base. Name the time column with --time-column, "
                "or give the time from row to row with --period."
            )
        return found

    def _meaning(self, meaning: Meaning) -> list[Column]:
        return [c for c in self.columns if c.heading.meaning == meaning and c.spelling != "text"]

    def _named(self, text: str, role: Role) -> tuple[Column, ...]:
        pair = role in ("current", "time") and text.count(",") == 1 and not self._called(text)
        found = []
        for name in text.split(",") if pair else [text]:
            called = self._called(name)
            if len(called) > 1:
                places = " and ".join(str(column.index + 1) for column in called)
                self.problems.append(f'"{name}" heads columns {places}. Give the number instead.')
            elif not called:
                self.problems.append(f'no column "{name}" among {_listed(self.columns, "and")}.')
            found += called[:1]
        return tuple(found)

    def _called(self, name: str) -> list[Column]:
        name = name.strip().casefold()
        return (
            [column for column in self.columns if column.name.casefold() == name]
            or [column for column in self.columns if str(column.index + 1) == name]
            or [c for c in self.columns if c.name.casefold().startswith((f"{name} [", f"{name} ("))]
        )


def _time_of(role: Role, column: Column, times: list[Column]) -> tuple[Column, ...]:
    """The time column named after the channel, else the nearest to its left."""
    own = [time for time in times if time.heading.about == role]
    group = own or [time for time in times if time.index < column.index] or times[:2]
    adjacent = group[-1:]
    for earlier in reversed(group[:-1]):
        if earlier.index == adjacent[0].index - 1 or earlier.spelling == "date":
            adjacent.insert(0, earlier)
    dates = [time for time in adjacent if time.spelling == "date"]
    others = [time for time in adjacent if time.spelling != "date"]
    if not others:
        return tuple(dates[:1])
    best = max(others, key=lambda time: time.heading.rank)
    return (*dates[:1], best) if best.spelling == "clock" else (best,)


def _listed(columns: list[Column] | tuple[Column, ...], word: str) -> str:
    labels = [c.label for c in columns if c.name or c.spelling != "text"]
    if len(labels) > _MOST_LISTED:
        labels[_MOST_LISTED:] = [f"{len(labels) - _MOST_LISTED} more"]
    return f"{', '.join(labels[:-1])} {word} {labels[-1]}" if len(labels) > 1 else "".join(labels)
