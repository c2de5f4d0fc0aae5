"""The JSON Schema of the axis file, for editors' completion and for the page's form."""

import math
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from commission.axis.applications import SHOCK_CLASSES
from commission.axis.model import Axis
from commission.importers.catalogue import built_in_catalogue


class _AsWritten(GenerateJsonSchema):
    """TOML has no null, and a quantity's default is not its SI float."""

    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> Any:
        result = super().default_schema(schema)
        default = result.get("default")
        in_si = isinstance(default, float) and (math.isnan(default) or "examples" in result)
        if default is None or default == [] or (in_si and default != 0):
            result.pop("default", None)
        return result


@cache
def key_help() -> dict[str, dict[str, str]]:
    """One line on each key, by the name of its table's class."""
    path = files("commission") / "catalogues" / "keys.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def help_for(table: type, key: str) -> str:
    lines = (key_help().get(base.__name__, {}).get(key) for base in table.__mro__)
    return next(filter(None, lines), "")


def tables_in(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """The model and every table inside it."""
    found = {model.__name__: model}
    pending: list[Any] = [field.annotation for field in model.model_fields.values()]
    while pending:
        annotation = pending.pop()
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            found |= tables_in(annotation)
        pending += get_args(annotation)
    return found


def axis_schema() -> dict[str, Any]:
    schema = Axis.model_json_schema(schema_generator=_AsWritten)
    tables = {"Axis": schema, **schema["$defs"]}
    for name, model in tables_in(Axis).items():
        tables[name].pop("description", None)
        for key, rules in tables[name]["properties"].items():
            rules["description"] = help_for(model, key)
    catalogue = built_in_catalogue()
    listed: dict[str, Any] = {
        "Motor": catalogue.motors,
        "Gearbox": catalogue.gearboxes,
        "Converter": catalogue.converters,
        "Resistor": catalogue.resistors,
    }
    for name, rows in listed.items():
        for key in ("model", "family"):
            names = dict.fromkeys(getattr(row, key) for row in rows)
            tables[name]["properties"][key]["examples"] = list(names)
    tables["Converter"]["properties"]["supply"]["examples"] = [s.model for s in catalogue.supplies]
    tables["Gearbox"]["properties"]["application"]["examples"] = list(SHOCK_CLASSES)
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "Commission axis file"}
