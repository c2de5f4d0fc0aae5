"""Reads an axis file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from commission.axis.fields import plain_word
from commission.axis.model import Axis
from commission.axis.ratings import Catalogue, find_model, in_family
from commission.importers.catalogue import built_in_catalogue
from commission.importers.text import read_text
from commission.importers.toml_file import MOST_BYTES, parse_toml
from commission.importers.validation import InvalidFile, KeyFault, did_you_mean, validate


def load_axis(path: Path) -> Axis:
    return parse_axis(read_text(path, MOST_BYTES), str(path), path.parent)


def parse_axis(text: str, source: str, folder: Path | None = None) -> Axis:
    return parse_with_catalogue(text, source, folder)[0]


def parse_with_catalogue(text: str, source: str, folder: Path | None) -> tuple[Axis, Catalogue]:
    """`source` names the file in messages. Every fault is told at once."""
    tables = parse_toml(text, source)
    catalogue = built_in_catalogue()
    found = list(_unknown_parts(tables, catalogue))
    try:
        axis = validate(Axis, tables, source, _context(tables))
    except InvalidFile as error:
        raise InvalidFile(source, [*error.faults, *found]) from error
    if found:
        raise InvalidFile(source, found)
    return axis, catalogue


def _context(tables: dict[str, Any]) -> dict[str, Any]:
    """What a `[[cycle]]` entry must know of the rest of the file."""
    machine, start, cycle = (tables.get(name) for name in ("machine", "start", "cycle"))
    kind = ""
    if isinstance(machine, dict) and isinstance(machine.get("kind"), str):
        machine["kind"] = kind = str(plain_word(machine["kind"])).replace(" ", "_")
    entries = cycle if isinstance(cycle, list) else []
    return {
        "kind": kind,
        "on_line": isinstance(start, dict) and plain_word(start.get("method")) != "converter",
        "flying_starts": any(isinstance(e, dict) and e.get("continuous") for e in entries),
    }


def _unknown_parts(tables: dict[str, Any], catalogue: Catalogue) -> Iterator[KeyFault]:
    listed: dict[str, Any] = {
        "motor": catalogue.motors,
        "gearbox": catalogue.gearboxes,
        "converter": catalogue.converters,
        "resistor": catalogue.resistors,
    }
    for part, rows in listed.items():
        table = tables.get(part)
        if not isinstance(table, dict):
            continue
        if isinstance(family := table.get("family"), str | int):
            families = dict.fromkeys(row.family for row in rows)
            if not (rows := in_family(rows, str(family))):
                hint = did_you_mean(str(family), families)
                yield KeyFault(f"{part}.family", f'"{family}" is not in the catalogue; {hint}')
                continue
        if isinstance(model := table.get("model"), str | int) and not find_model(rows, str(model)):
            hint = did_you_mean(str(model), (row.model for row in rows))
            where = f"the family {family}" if family else "the catalogue"
            yield KeyFault(f"{part}.model", f'"{model}" is not in {where}; {hint}')
