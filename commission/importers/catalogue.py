"""Loads the catalogues that ship with the package, and users' own from CSV or xlsx."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from commission.axis.ratings import Catalogue, ConverterFamily
from commission.errors import InputError
from commission.importers.catalogue_table import Sheet, read_sheet
from commission.importers.text import read_bytes, read_text
from commission.importers.toml_file import parse_toml
from commission.importers.validation import capped, validate

MOST_BYTES = 5_000_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@cache
def built_in_catalogue() -> Catalogue:
    ratings, own = files("device_profiles") / "ratings", files("commission") / "catalogues"
    tables = [
        *(ratings / f"{name}.csv" for name in ("converters", "resistors", "supplies")),
        *(own / f"{name}.csv" for name in ("motors", "gearboxes")),
    ]
    text = (ratings / "families.toml").read_text(encoding="utf-8")
    families = parse_toml(text, "families.toml")["family"]
    return _joined(
        (read_sheet(table.read_text(encoding="utf-8"), table.name) for table in tables),
        families=tuple(validate(ConverterFamily, f, "families.toml") for f in families),
    )


def load_catalogue(path: Path) -> Catalogue:
    """Each sheet holds one kind of part, which its columns tell. Other sheets are passed over."""
    texts = _sheets(path)
    sheets = [
        read_sheet(text, f"{path}, sheet {title}" if title else str(path), owner=path)
        for title, text in texts.items()
    ]
    if not any(sheet.kind for sheet in sheets):
        raise InputError(
            f"{path}: no header row was found. It needs the column model, and rated_speed for "
            "motors, ratio for gearboxes, base_current for converters or resistance for resistors."
        )
    catalogue = _joined(sheets)
    if not any(vars(catalogue).values()):
        raise InputError(f"{path}: there are no rows under the header. Add one for each part.")
    return catalogue


def _joined(sheets: Iterable[Sheet], **tables: Any) -> Catalogue:
    problems: list[str] = []
    for sheet in sheets:
        problems += sheet.problems
        if sheet.kind:
            tables[sheet.kind] = (*tables.get(sheet.kind, ()), *sheet.rows)
    if problems:
        raise InputError(*capped(problems))
    return Catalogue(**tables)


def _sheets(path: Path) -> dict[str, str]:
    if read_bytes(path, 4) not in _WORKBOOK_MARKS:
        return {"": read_text(path, MOST_BYTES)}
    from commission.importers.recording.sources import open_sheets

    too_large = InputError(
        f"{path}: larger than the limit of {MOST_BYTES:,} bytes for a catalogue."
    )
    if path.stat().st_size > MOST_BYTES:
        raise too_large
    texts: dict[str, str] = {}
    with open_sheets(path, mark_formulas=True) as sheets:
        for title, blocks in sheets.items():
            for block in blocks:
                texts[title] = texts.get(title, "") + block
                if sum(map(len, texts.values())) > MOST_BYTES:
                    raise too_large
    return texts
