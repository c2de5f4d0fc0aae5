"""The user's files that an axis file names, on their way into an exported axis and out of it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from commission.drives.profiles import shipped
from commission.errors import InputError, Refused
from commission.importers.archive import AXIS_FILE, MOST_MEMBERS, OWN_FILE, OWN_FOLDER, Unpacker
from commission.importers.axis_file import parse_axis_file
from commission.importers.text import decode, read_bytes, read_text
from commission.importers.toml_edit import Place, edited
from commission.importers.toml_file import MOST_BYTES, parse_toml, read_toml
from commission.service.plant import slug

MOST_OWN_FILE_BYTES = 5_000_000
_NEIGHBOURS = ("converter", "shares_with")
_PROFILE = ("connection", "profile")

Edit = tuple[Place, str | None]


def members_for(path: Path) -> dict[str, bytes]:
    """The axis file and all that its design and its connection rest on, by their new names."""
    members: dict[str, bytes] = {}
    text = _renamed(path, read_text(path, MOST_BYTES), members, OWN_FOLDER)
    return {AXIS_FILE: text.encode(), **members}


def laid_out(unpacker: Unpacker, source: str, beside: Path) -> str:
    """Writes the named files to `beside`, and gives the axis file's text that names them there."""
    text = decode(unpacker.read(AXIS_FILE, MOST_BYTES), source)
    edits: list[Edit] = []
    for place, member in _named(parse_toml(text, source), source):
        own = _lay_out(unpacker, member, source, beside)
        edits.append((place, f"{beside.name}/{own.name}"))
        if place[:2] == _NEIGHBOURS:
            neighbour = read_text(own, MOST_BYTES)
            for _, name in _named(parse_toml(neighbour, member), member):
                _lay_out(unpacker, OWN_FOLDER + name, member, beside)
            # Sizing reads a neighbour as a file of the user's own, which may name any path.
            parse_axis_file(neighbour, member, beside, confined=True)
    return edited(text, edits, source) if edits else text


def _named(tables: Mapping[str, Any], source: str) -> Iterator[tuple[Place, str]]:
    def at(*keys: str) -> Any:
        value: Any = tables
        for key in keys:
            value = value.get(key) if isinstance(value, Mapping) else None
        return value

    for keys in (("catalogues",), _NEIGHBOURS):
        names = at(*keys) if isinstance(at(*keys), list) else []
        if len(names) > MOST_MEMBERS:
            raise InputError(f"{source}: {'.'.join(keys)}: names too many files.")
        # From the end, so that removing one leaves the places of the others.
        for index in reversed(range(len(names))):
            yield (*keys, index), str(names[index]).replace("\\", "/")
    if isinstance(profile := at(*_PROFILE), str) and profile.strip().lower() not in shipped():
        yield _PROFILE, profile.replace("\\", "/")


def _renamed(path: Path, text: str, members: dict[str, bytes], prefix: str) -> str:
    """Adds the files that the text names to `members`. `prefix` leads from the text to them."""
    tables, edits = parse_toml(text, str(path)), list[Edit]()
    for place, name in _named(tables, str(path)):
        own = path.parent / name
        if place[:2] != _NEIGHBOURS:
            edits.append((place, prefix + _add(members, own, read_bytes(own))))
        elif read_toml(own) == tables:
            edits.append((place, None))
        else:
            # Only its demand counts, and not its drive or its own neighbours.
            dropped = [(("connection",), None), (_NEIGHBOURS, None)]
            alone = edited(read_text(own, MOST_BYTES), dropped, str(own))
            content = _renamed(own, alone, members, "").encode()
            edits.append((place, prefix + _add(members, own, content)))
    return edited(text, edits, str(path)) if edits else text


def _add(members: dict[str, bytes], path: Path, content: bytes) -> str:
    name = next((name for name, held in members.items() if held == content), None)
    if name is None:
        stem = f"{OWN_FOLDER}{len(members) + 1}-{slug(path.stem)}"
        name = (
            stem + path.suffix.lower() if OWN_FILE.fullmatch(stem + path.suffix.lower()) else stem
        )
        members[name] = content
    return name.removeprefix(OWN_FOLDER)


def _lay_out(unpacker: Unpacker, member: str, source: str, beside: Path) -> Path:
    if not OWN_FILE.fullmatch(member):
        raise InputError(f'{source}: names "{member[:100]}", which was not exported with it.')
    path = beside / member.removeprefix(OWN_FOLDER)
    try:
        if not path.exists():
            beside.mkdir(parents=True, exist_ok=True)
            path.write_bytes(unpacker.read(member, MOST_OWN_FILE_BYTES))
    except OSError as error:
        raise Refused(f"{path}: cannot be written ({error.strerror}). Nothing was kept.") from error
    return path
