"""The example axis files, and commented files to start from, which are made of them."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from pydantic import BaseModel

from commission.axis import machines
from commission.axis.model import Axis
from commission.errors import InputError
from commission.importers.validation import did_you_mean
from commission.service.schema import help_for, tables_in

KINDS = {
    "travel": "gantry",
    "hoist": "hoist",
    "spindle": "spindle",
    "rotary": "mixer",
    "roller_table": "roller-table",
    "belt": "belt-conveyor",
    "roller_conveyor": "pallet-rollers",
    "chain_conveyor": "chassis-chain",
    "turntable": "turntable",
    "fan": "fan-star-delta",
    "pump": "cooling-pump",
    "table": "bauer-cycle",
}
"""Each kind of machine, and the example that its template is made of."""
_TABLES = {"cycle": "CycleEntry", "machine.body": "Body", "gearbox.output": "OutputShaft"}
_INTRODUCTION = """\
# An axis file for Commission. The figures are an example: put in your own.
# A quantity is text with its unit, metric or US. `commission schema` lists every key.

"""
_TO_A_CONVERTER = """\
# This motor is switched straight to the line. To feed it from a converter, remove [start], give
# each move its accelerate and decelerate, and add a [converter] with a family such as "PM240"."""
_COMMENT_COLUMN = 32


class Template(NamedTuple):
    id: str
    title: str
    kind: str
    example: bool
    """A worked example as it ships, and not a file to start from."""
    text: str


@cache
def templates() -> tuple[Template, ...]:
    """One to start from for each kind, then the examples."""
    examples = {}
    for path in sorted((files("commission") / "examples").iterdir(), key=lambda path: path.name):
        if path.name.endswith(".toml"):
            text, name = path.read_text(encoding="utf-8"), path.name.removesuffix(".toml")
            tables = tomllib.loads(text)
            label = f"{name}-example" if name in KINDS else name
            examples[name] = Template(label, tables["name"], tables["machine"]["kind"], True, text)
    starters = (
        Template(kind, _title(kind), kind, False, _commented(examples[name].text, kind))
        for kind, name in KINDS.items()
    )
    return (*starters, *examples.values())


def template(name: str) -> str:
    by_id = {one.id.replace("_", "-"): one for one in templates()}
    if found := by_id.get(re.sub("[_ ]", "-", name.lower())):
        return found.text
    hint = did_you_mean(name, (one.id for one in templates()))
    raise InputError(f'"{name}" is no kind of machine and no example; {hint}')


def _title(kind: str) -> str:
    return kind.replace("_", " ").capitalize()


def _commented(example: str, kind: str) -> str:
    text = re.sub(r"^name = .*", f'name = "My {_title(kind).lower()} axis"', example, flags=re.M)
    return _INTRODUCTION + "\n".join(_commented_lines(text, kind)).strip() + "\n"


def _commented_lines(text: str, kind: str) -> Iterator[str]:
    tables = tables_in(Axis)
    table: type[BaseModel] = Axis
    told: set[tuple[type, str]] = set()
    for line in text.splitlines():
        if line.startswith("#"):
            continue
        line = line.split("  #")[0].rstrip()
        if header := re.fullmatch(r"\[+([a-z.]+)\]+", line):
            if header[1] == "start":
                yield _TO_A_CONVERTER
            name = _TABLES.get(header[1], header[1].capitalize())
            table = machines.KINDS[kind] if name == "Machine" else tables[name]
        elif (key := re.match(r"\w+", line)) and (table, key[0]) not in told:
            told.add((table, key[0]))
            line = f"{line:<{_COMMENT_COLUMN}}  # {help_for(table, key[0])}"
        yield line
