"""Changes the values of a TOML text, and keeps its comments and layout."""

from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from commission.errors import InputError
from commission.importers.toml_file import DEEPEST_NESTING, parse_toml

Place = Sequence[str | int]
"""Keys, and indexes from 0."""


def edited(text: str, edits: Iterable[tuple[Place, Any]], source: str) -> str:
    """A value of None removes. An index just past the end appends. Missing tables are made."""
    parse_toml(text, source)
    place: Place = ()
    try:
        document = tomlkit.parse(text.removeprefix("\ufeff"))
        for place, value in edits:
            _edit(document, place, _without_none(value, len(place)))
        return tomlkit.dumps(document)
    except (TOMLKitError, ValueError, TypeError, LookupError) as error:
        where = ".".join(map(str, place))
        raise InputError(f"{source}: {where}: cannot be changed so ({error}).") from error


def _edit(parent: Any, place: Place, value: Any) -> None:
    step, *rest = place
    if not _can_hold(parent, step):
        raise TypeError(f"{step} is not in a {'list' if isinstance(step, int) else 'table'}")
    present = 0 <= step < len(parent) if isinstance(step, int) else step in parent
    if present and rest:
        _edit(parent[step], rest, value)
    elif value is None:
        if present:
            del parent[step]
    elif isinstance(step, str) or present:
        if present and isinstance(parent[step], MutableMapping | AoT) and isinstance(step, str):
            del parent[step]
        parent[step] = _nested(rest, value)
    elif step == len(parent):
        parent.append(_nested(rest, value))
    else:
        raise IndexError(f"there is no entry {step + 1}")


def _can_hold(parent: object, step: str | int) -> bool:
    return isinstance(parent, list if isinstance(step, int) else MutableMapping)


def _nested(place: Place, value: Any) -> Any:
    for step in reversed(place):
        value = [value] if isinstance(step, int) else {step: value}
    return value


def _without_none(value: Any, depth: int) -> Any:
    if depth > DEEPEST_NESTING:
        raise ValueError(f"nested deeper than the limit of {DEEPEST_NESTING} levels")
    if isinstance(value, Mapping):
        return {k: _without_none(v, depth + 1) for k, v in value.items() if v is not None}
    if isinstance(value, list):
        return [_without_none(v, depth + 1) for v in value if v is not None]
    return value
