"""The chapter on the machine: its axis file as written, and the ratings of its parts."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from commission.axis.units import RPM
from commission.report import blocks
from commission.report.blocks import Cell, Story, text
from commission.report.wording import describe_parts, number
from commission.service.dossier import Source
from commission.sizing.parts import Parts

MOST_MOVES = 100
_TOLD_ELSEWHERE = ("cycle", "connection")
_MOVE_COLUMNS = ("speed", "accelerate", "run", "distance", "duration", "decelerate", "pause")
_LONGEST_VALUE, _MOST_ROWS = 120, 24


def machine(source: Source) -> Story:
    written = source.written
    tables = {
        name: table
        for name, table in written.items()
        if isinstance(table, dict) and name not in _TOLD_ELSEWHERE and table.keys() - {"model"}
    }
    # Tables of like length stand side by side.
    order = sorted(tables, key=lambda name: (name != "machine", -len(tables[name])))
    cards = [card for name in order for card in _cards(name, tables[name])]
    story = [*blocks.chapter("1. The machine"), text("As the axis file describes it.")]
    for left, right in itertools.zip_longest(cards[::2], cards[1::2]):
        story.append(blocks.side_by_side(left, right or []))
    columns = (("Part", 17), ("Type", 39), ("Ratings used", 73), ("Source", 45))
    story += [*blocks.heading("Parts"), blocks.table(columns, _parts(source.design.parts))]
    return story + _cycle(written["cycle"])


def _cards(name: str, table: Mapping[str, Any]) -> Iterator[Story]:
    """In pieces that fit a page."""
    rows = list(_entries(table))
    for first in range(0, len(rows), _MOST_ROWS):
        entries = blocks.table((("", 1), ("", 1)), rows[first:][:_MOST_ROWS], width=blocks.HALF)
        yield [text(_title(name), blocks.HEADING), entries]


def _entries(table: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _entries(value, f"{within}{key}: ")
        elif isinstance(value, list) and value and all(isinstance(v, dict) for v in value):
            for place, entry in enumerate(value, start=1):
                yield _title(f"{within}{key} {place}"), _written(entry)
        else:
            yield _title(within + key), _written(value)


def _title(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _written(value: object) -> str:
    if isinstance(value, bool):
        words = "yes" if value else "no"
    elif isinstance(value, dict):
        pairs = (key if v is True else f"{key} {_written(v)}" for key, v in value.items())
        words = ", ".join(pairs).replace("_", " ")
    elif isinstance(value, list):
        words = ("; " if value and isinstance(value[0], list) else ", ").join(map(_written, value))
    else:
        words = str(value).replace("^2", "²").replace("^3", "³")
    return words if len(words) <= _LONGEST_VALUE else f"{words[:_LONGEST_VALUE]}…"


def _cycle(entries: Sequence[Mapping[str, Any]]) -> Story:
    shown = entries[:MOST_MOVES]
    keys = [key for key in _MOVE_COLUMNS if any(key in entry for entry in shown)]
    further = [_written({k: v for k, v in entry.items() if k not in keys}) for entry in shown]
    columns = [("Move", 10.0), *((f">{_title(key)}", 22.0) for key in keys)]
    rows = [
        [str(place), *(_written(entry.get(key, "")) for key in keys)]
        for place, entry in enumerate(shown, start=1)
    ]
    if any(further):
        columns.append(("Further", 45))
        rows = [[*row, words] for row, words in zip(rows, further, strict=True)]
    story = [*blocks.heading("Cycle"), blocks.table(columns, rows)]
    if len(entries) > MOST_MOVES:
        story.append(text(f"The axis file has {len(entries)} moves in all.", blocks.NOTE))
    return story


def _parts(parts: Parts) -> Iterator[list[Cell]]:
    motor, gearbox, converter, resistor = (
        parts.motor,
        parts.gearbox,
        parts.converter,
        parts.resistor,
    )
    ratings = {
        "motor": _ratings(
            (motor.rated_power / 1000, "kW"),
            (motor.rated_speed / RPM, "rpm"),
            (motor.rated_torque, "Nm"),
            (motor.rated_current, "A"),
            (motor.inertia or None, "kg m²"),
        )
    }
    if gearbox:
        ratings["gearbox"] = _ratings(
            (gearbox.ratio, ": 1"),
            (100 * gearbox.efficiency, "% efficient"),
            (gearbox.rated_torque, "Nm"),
        )
    if converter:
        ratings["converter"] = _ratings(
            (converter.base_current, "A steady"), (converter.max_current, "A at most")
        )
    if resistor:
        ratings["resistor"] = _ratings(
            (resistor.resistance, "Ω"),
            (resistor.continuous_power, "W steady"),
            (resistor.peak_power, "W at most"),
        )
    names = describe_parts(parts)
    if converter:
        names["converter"] = " on ".join(p.model for p in (converter, converter.supply) if p)
    for name, rated in ratings.items():
        part = getattr(parts, name)
        source = part.source or "Axis file"
        if part.confidence != "documented" and part.confidence not in source.lower():
            source += f" ({part.confidence})"
        yield [name.capitalize(), names[name], rated, text(source, blocks.QUIET)]


def _ratings(*values: tuple[float | None, str]) -> str:
    return ", ".join(f"{number(value)} {unit}" for value, unit in values if value is not None)
