import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

from commission.axis import machines
from commission.axis.model import Axis
from commission.service.designs import parse_design
from commission.service.schema import axis_schema, help_for, tables_in
from commission.service.templates import KINDS, templates
from tests.axes import EXAMPLES, tables_of

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(json.dumps(axis_schema(), allow_nan=False))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("template", templates(), ids=lambda one: one.id)
def test_each_template_fits_the_schema_and_sizes_without_a_failure(validator, template):
    validator.validate(tomllib.loads(template.text))
    design = parse_design(template.text, template.id)
    assert design.axis.machine.kind == template.kind
    assert design.verdict != "fail"
    assert all(c.working.formula and c.working.origin for c in design.checks)
    assert all(bool(c.advice) == (c.verdict != "pass") for c in design.checks)


def test_every_kind_has_a_template():
    assert KINDS.keys() == machines.KINDS.keys()
    assert len({one.id for one in templates()}) == len(templates())


def test_the_schema_knows_a_misspelt_key(validator):
    tables = tables_of("hoist")
    tables["machine"]["reving"] = 2
    assert not validator.is_valid(tables)


def test_every_key_has_its_help_and_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    keys = [(table, key) for table in tables_in(Axis).values() for key in table.model_fields]
    assert [key for table, key in keys if not help_for(table, key)] == []
    assert [key for _, key in keys if not re.search(rf"[`\[.]{key}[`\] ]", manual)] == []


def test_the_method_page_lists_every_check():
    rules = "".join(p.read_text("utf-8") for p in (EXAMPLES.parent / "sizing").rglob("*.py"))
    parts = "motor|gearbox|brake|converter|resistor|supply|start|machine"
    checks = set(re.findall(rf'"((?:{parts})\.\w+)",', rules))
    listed = set(re.findall(r"^\| `(\w+\.\w+)`", (DOCS / "methods.md").read_text("utf-8"), re.M))
    assert checks == listed
