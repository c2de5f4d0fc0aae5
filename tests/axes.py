"""Example axis files, and edited copies of them."""

import json
import tomllib
from pathlib import Path

import pytest

import commission
from commission.errors import InputError
from commission.service.designs import parse_design

EXAMPLES = Path(commission.__file__).parent / "examples"
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def tables_of(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text("utf-8"))


def edited(example, /, **changes):
    """A dict updates a table, or every move. None removes a key, and anything else replaces it."""
    tables = tables_of(example)
    for name, change in changes.items():
        if not isinstance(change, dict):
            tables[name] = change
        elif name == "cycle":
            tables[name] = [move | change for move in tables[name]]
        else:
            tables[name] = tables.get(name, {}) | change
    return as_toml(tables)


def as_toml(tables):
    return "".join(f"{key} = {_inline(v)}\n" for key, v in tables.items() if v is not None)


def _inline(value):
    if isinstance(value, dict):
        return "{" + as_toml(value).strip().replace("\n", ", ") + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def sized(example, /, **changes):
    return parse_design(edited(example, **changes), "axis.toml")


def problems(example, /, **changes):
    with pytest.raises(InputError) as caught:
        sized(example, **changes)
    return [problem.removeprefix("axis.toml: ") for problem in caught.value.problems]


def check(design, name):
    (found,) = (one for one in design.checks if one.id == name)
    return found


def ids(design):
    return {one.id for one in design.checks}


def detail(design, key):
    return design.details[key].value


def near(value, rel=1e-3):
    return pytest.approx(value, rel=rel)
