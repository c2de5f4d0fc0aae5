import math

import pytest

from commission.axis import units
from commission.axis.units import parse_quantity


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("25t", units.MASS, 25_000),
        ("25 000 kg", units.MASS, 25_000),
        ("1.250,5 kg", units.MASS, 1250.5),
        ("1,250.5 lb", units.MASS, 567.217),
        ("0,3 m/s", units.SPEED, 0.3),
        ("−0.3 m/s", units.SPEED, -0.3),
        ("200 ft/min", units.SPEED, 1.016),
        ("1450 1/min", units.ROTATION, 151.844),
        ("1450 min⁻¹", units.ROTATION, 151.844),
        ("1450 RPM", units.ROTATION, 151.844),
        ("0.024 kgm²", units.INERTIA, 0.024),
        ("240 kg·cm^2", units.INERTIA, 0.024),
        ("1 lb ft2", units.INERTIA, 0.0421401),
        ("1 lbf·ft", units.TORQUE, 1.35582),
        ("7.5 hp", units.POWER, 5592.75),
        ("1 mW", units.POWER, 1e-3),
        ("1 MW", units.POWER, 1e6),
        ("27 Ω", units.OHMS, 27),
        ("104 °F", units.TEMPERATURE, 40),
        ("100 %", units.SLOPE, math.pi / 4),
        ("50 N/t", units.TRAVEL_RESISTANCE, 0.05),
    ],
)
def test_spellings(text, dimension, value):
    assert parse_quantity(text, dimension)[0] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "dimension", "told"),
    [
        ("0.3 kg", units.SPEED, '"0.3 kg" is a mass; write a speed such as "0.3 m/s"'),
        ("1,450 rpm", units.ROTATION, 'ambiguous; write "1450 rpm" or "1.450 rpm"'),
        ("5 tons", units.MASS, "ambiguous"),
        ("5", units.MASS, "has no unit"),
        ("5 stone", units.MASS, "unknown unit"),
        ("nan kg", units.MASS, "does not start with a number"),
        ("1.2.3 kg", units.MASS, "does not start with a number"),
        ("1e999 kg", units.MASS, "out of range"),
    ],
)
def test_refusals(text, dimension, told):
    with pytest.raises(ValueError, match=told):
        parse_quantity(text, dimension)
