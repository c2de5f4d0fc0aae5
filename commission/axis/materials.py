"""Friction pairs and densities by name, from the Siemens engineering manual's tables 3-5 to 3-9.

Where the manual gives a range, friction that resists takes its upper end, and grip its lower.
"""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from commission.axis import fields, units

DENSITIES = {
    "aluminium": 2700.0,
    "aluminum": 2700.0,
    "cast iron": 7600.0,
    "copper": 8960.0,
    "brass": 8900.0,
    "steel": 7860.0,
    "zinc": 7130.0,
    "tin": 7290.0,
    "epoxy resin": 1200.0,
    "rubber": 990.0,
    "phenolic resin": 1400.0,
    "polyethylene": 950.0,
    "pvc": 1400.0,
}
ROLLING_LEVER_ARMS = {
    "steel on steel": 0.5e-3,
    "wood on steel": 1.2e-3,
    "plastic on steel": 2e-3,
    "hard rubber on steel": 7e-3,
    "plastic on concrete": 5e-3,
    "hard rubber on concrete": 20e-3,
    "rubber on concrete": 35e-3,
    "polyurethane on steel 100 mm": 0.75e-3,
    "polyurethane on steel 125 mm": 0.9e-3,
    "polyurethane on steel 200 mm": 1.5e-3,
    "polyurethane on steel 415 mm": 3.1e-3,
}
BEARINGS = {
    "ball bearing": 0.005,  # The manual's examples take this, above the 0.003 of its table.
    "roller bearing": 0.005,
    "plain bearing": 0.06,
    "dry plain bearing": 0.1,
    "pin in cast iron": 0.1,
}
FLANGES = {"roller bearing": 0.003, "plain bearing": 0.005, "guide rollers": 0.002}
THREADS = {"trapezoidal": 0.3, "roller screw": 0.01, "ball screw": 0.01}
_LEAST_STATIC_AND_MOST_SLIDING = {
    "steel on steel": (0.12, 0.5),
    "greased steel on steel": (0.12, 0.25),
    "wood on steel": (0.45, 0.6),
    "wood on wood": (0.4, 0.5),
    "plastic belt on steel": (0.25, 0.35),
    "steel on plastic": (0.2, 0.35),
    "ductile iron on steel": (0.15, 0.12),
    "polyurethane on steel": (0.5, 0.4),
    "steel on polyamide": (0.18, 0.15),
}
GRIP = {pair: values[0] for pair, values in _LEAST_STATIC_AND_MOST_SLIDING.items()}
SLIDING = {pair: values[1] for pair, values in _LEAST_STATIC_AND_MOST_SLIDING.items()}


def named(table: Mapping[str, float], plain: BeforeValidator) -> BeforeValidator:
    """A name from the table, or what `plain` reads."""
    read_plain: Any = plain.func

    def read(value: object) -> float:
        if not (isinstance(value, str) and value.strip()[:1].isalpha()):
            return float(read_plain(value))
        name = str(fields.plain_word(value.replace("/", " on ")))
        if name not in table:
            raise ValueError(f'"{value}" is not known; write a value, or one of {", ".join(table)}')
        return table[name]

    schema = WithJsonSchema({"type": ["string", "number"], "examples": list(table)})
    return BeforeValidator(read, json_schema_input_type=Annotated[str, schema])


Density = Annotated[float, named(DENSITIES, fields.quantity(units.DENSITY))]
LeverArm = Annotated[float, named(ROLLING_LEVER_ARMS, fields.quantity(units.LENGTH, zero=True))]
BearingFriction = Annotated[float, named(BEARINGS, fields.number(0, 1))]
FlangeFriction = Annotated[float, named(FLANGES, fields.number(0, 1))]
ThreadFriction = Annotated[float, named(THREADS, fields.number(0, 0.5))]
Sliding = Annotated[float, named(SLIDING, fields.number(0, 2))]
Grip = Annotated[float, named(GRIP, fields.number(0.01, 2))]
