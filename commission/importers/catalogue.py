"""Loads the catalogues that ship with the package."""

import csv
import re
from functools import cache
from importlib.resources import files

from commission.axis.ratings import (
    AnyRow,
    Catalogue,
    ConverterFamily,
    ConverterRating,
    ResistorRating,
)
from commission.importers.toml_file import parse_toml
from commission.importers.validation import validate

_RATINGS = files("device_profiles") / "ratings"


@cache
def built_in_catalogue() -> Catalogue:
    text = (_RATINGS / "families.toml").read_text(encoding="utf-8")
    families = parse_toml(text, "families.toml")["family"]
    return Catalogue(
        families=tuple(validate(ConverterFamily, f, "families.toml") for f in families),
        converters=_rows("converters.csv", ConverterRating),
        resistors=_rows("resistors.csv", ResistorRating),
    )


def _rows(name: str, model: type[AnyRow]) -> tuple[AnyRow, ...]:
    header, *rows = csv.reader((_RATINGS / name).read_text(encoding="utf-8").splitlines())
    columns = [re.split(r" \[|\]|$", title)[:2] for title in header]
    cells = (zip(columns, row, strict=True) for row in rows)
    tables = ({key: f"{cell} {unit}".strip() for (key, unit), cell in row if cell} for row in cells)
    return tuple(validate(model, table, name) for table in tables)
