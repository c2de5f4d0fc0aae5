"""Reads an axis file, with the catalogues that it names."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from commission.axis import units
from commission.axis.fields import plain_word, read_quantity
from commission.axis.model import Axis
from commission.axis.ratings import Catalogue, find_model, in_family
from commission.errors import InputError
from commission.importers.catalogue import built_in_catalogue, load_catalogue
from commission.importers.text import read_text
from commission.importers.toml_file import MOST_BYTES, parse_toml
from commission.importers.validation import InvalidFile, KeyFault, did_you_mean, validate

MOST_NAMED_FILES = 20
# With this key a table describes its part, and the model is only a label.
_DESCRIBING_KEYS = {
    "motor": "rated_speed",
    "gearbox": "ratio",
    "converter": "rated_current",
    "resistor": "continuous_power",
}


@dataclass(frozen=True)
class AxisFile:
    axis: Axis
    catalogue: Catalogue
    text: str
    tables: dict[str, Any]
    """As written."""
    neighbours: tuple[Path, ...] = ()
    """The files of the axes that share its supply."""
    confined: bool = False


def load_axis(path: Path) -> Axis:
    return load_axis_file(path).axis


def parse_axis(text: str, source: str, folder: Path | None = None) -> Axis:
    return parse_axis_file(text, source, folder).axis


def load_axis_file(path: Path, *, confined: bool = False) -> AxisFile:
    return parse_axis_file(read_text(path, MOST_BYTES), str(path), path.parent, confined=confined)


def parse_axis_file(
    text: str, source: str, folder: Path | None = None, *, confined: bool = True
) -> AxisFile:
    """`source` names the file in messages. Every fault is told at once.

    Text may come from a browser, so the files that it names must lie inside `folder`.
    """
    tables = parse_toml(text, source)
    found: list[KeyFault] = []
    converter = tables.get("converter")
    shared = converter.get("shares_with") if isinstance(converter, dict) else None
    neighbours = _named_files(shared, "converter.shares_with", folder, confined, found)
    catalogue, before = built_in_catalogue(), len(found)
    for key, path in _named_files(tables.get("catalogues"), "catalogues", folder, confined, found):
        try:
            catalogue = load_catalogue(path).before(catalogue)
        except InputError as error:
            found += [KeyFault(key, problem) for problem in error.problems]
    if len(found) == before:
        found += _unknown_parts(tables, catalogue)
    try:
        axis = validate(Axis, tables, source, _context(tables))
    except InvalidFile as error:
        if not found:
            raise
        raise InvalidFile(source, [*error.faults, *found]) from error
    if not found:
        axis = _with_listed_parts(axis, catalogue, found)
    if found:
        raise InvalidFile(source, found)
    paths = tuple(dict.fromkeys(path for _, path in neighbours))
    return AxisFile(axis, catalogue, text, tables, paths, confined)


def _named_files(
    names: object, key: str, folder: Path | None, confined: bool, found: list[KeyFault]
) -> list[tuple[str, Path]]:
    paths = []
    for number, name in enumerate(names[:MOST_NAMED_FILES] if isinstance(names, list) else (), 1):
        if not isinstance(name, str):
            continue
        place = f"{key}[{number}]"
        if folder is None:
            found.append(KeyFault(place, "other files can be named once this one is saved."))
            continue
        try:
            path = (folder / name.replace("\\", "/")).resolve()
            exists = path.is_file()
        except (OSError, ValueError):
            path, exists = folder.resolve(), False
        if confined and not path.is_relative_to(folder.resolve()):
            found.append(KeyFault(place, f'"{name}" is outside the folder; copy it there.'))
        elif not exists:
            found.append(KeyFault(place, f'there is no file "{name}" beside the axis file.'))
        else:
            paths.append((place, path))
    return paths


def _context(tables: dict[str, Any]) -> dict[str, Any]:
    """What a `[[cycle]]` entry must know of the rest of the file."""
    machine, start, cycle = (tables.get(name) for name in ("machine", "start", "cycle"))
    kind, radius = "", 1.0
    if isinstance(machine, dict) and isinstance(machine.get("kind"), str):
        machine["kind"] = kind = str(plain_word(machine["kind"])).replace(" ", "_")
        with suppress(ValueError):  # The machine's own validation tells of it.
            radius = abs(read_quantity(machine.get("table_diameter"), units.LENGTH)[0]) / 2 or 1.0
    entries = cycle if isinstance(cycle, list) else []
    return {
        "kind": kind,
        "table_radius": radius,
        "on_line": isinstance(start, dict) and plain_word(start.get("method")) != "converter",
        "flying_starts": any(isinstance(e, dict) and e.get("continuous") for e in entries),
    }


def _unknown_parts(tables: dict[str, Any], catalogue: Catalogue) -> Iterator[KeyFault]:
    listed = (catalogue.motors, catalogue.gearboxes, catalogue.converters, catalogue.resistors)
    rows: Any
    for (part, describing), rows in zip(_DESCRIBING_KEYS.items(), listed, strict=True):
        table = tables.get(part)
        if not isinstance(table, dict) or (describing in table and "model" in table):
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
            other = f"Or give its ratings, such as {describing}."
            yield KeyFault(f"{part}.model", f'"{model}" is not in {where}; {hint} {other}')


def _with_listed_parts(axis: Axis, catalogue: Catalogue, found: list[KeyFault]) -> Axis:
    """Fills in the motor and gearbox that the file names by model."""
    update = {}
    rows: Any
    for name, rows in (("motor", catalogue.motors), ("gearbox", catalogue.gearboxes)):
        written = getattr(axis, name)
        if written and written.model and (row := find_model(rows, written.model)):
            update[name] = part = row.with_keys_of(written)
            found += [KeyFault(f"{name}.{key}", f"{text}.") for (key,), text in part.value_faults()]
        elif written and written.model and written.is_open:
            found.append(KeyFault(f"{name}.rated_power", "missing; give it or rated_torque."))
    if axis.converter and (supply := axis.converter.supply):
        named = find_model(catalogue.converters, axis.converter.model or "")
        supplies = in_family(
            catalogue.supplies, named.family if named else axis.converter.family or ""
        )
        if not find_model(supplies, supply):
            hint = did_you_mean(supply, (row.model for row in supplies))
            hint = hint if supplies else "this converter has its own, so remove the key."
            found.append(KeyFault("converter.supply", f'"{supply}" does not fit; {hint}'))
    return axis.model_copy(update=update) if update else axis
