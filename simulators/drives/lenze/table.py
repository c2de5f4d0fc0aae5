"""Lenze's codes and sizes. A subcode is part of the name, as in "C0168/1"."""

from collections.abc import Iterator

from simulators.drives.parameters import Change, Parameter
from simulators.plant.train import PowerUnit

_ALWAYS, _INHIBITED = Change.ALWAYS, Change.PULSES_OFF
_CHOPPER_VOLTAGE, _TRIP_VOLTAGE = 725.0, 770.0
BIT_FIELDS = ("C0135", "C0150")

UNITS_9300 = tuple(
    PowerUnit(
        model=f"EVS{size}",
        power=1000 * kw,
        current=rated,
        most_current=most,
        standstill_current=at_standstill,
        chopper_voltage=_CHOPPER_VOLTAGE,
        trip_voltage=_TRIP_VOLTAGE,
    )
    for size, kw, rated, most, at_standstill in (
        (9321, 0.37, 1.5, 2.3, 2.3),
        (9322, 0.75, 2.5, 3.8, 3.8),
        (9323, 1.5, 3.9, 5.9, 5.9),
        (9324, 3, 7, 10.5, 10.5),
        (9325, 5.5, 13, 19.5, 19.5),
        (9326, 11, 23.5, 35.3, 23.5),
        (9327, 15, 32, 48, 32),
        (9328, 22, 47, 70.5, 47),
        (9329, 30, 59, 88.5, 52),
        (9330, 45, 89, 133.5, 80),
        (9331, 55, 110, 165, 110),
        (9332, 75, 145, 217.5, 126),
    )
)
UNITS_ECS = tuple(
    PowerUnit(
        model=f"ECSES{size:03}",
        power=500 * rated,
        current=rated,
        most_current=most,
        overload_seconds=30,
        chopper_voltage=_CHOPPER_VOLTAGE,
        trip_voltage=_TRIP_VOLTAGE,
    )
    for size, rated, most in (
        (4, 2, 2.8),
        (8, 4, 5.7),
        (16, 8, 11.3),
        (32, 12.7, 22.6),
        (48, 17, 33.9),
        (64, 20, 45.3),
    )
)
_READINGS = (42, 51, 52, 53, 54, 56, 57, 61, 63, 64, 93, 99, 130, 150, 161, 183)


def codes(unit: PowerUnit) -> Iterator[Parameter]:
    """Those that both families have."""
    for code in _READINGS:
        yield Parameter(f"C{code:04}")
    for age in range(1, 9):
        yield Parameter(f"C0168/{age}")
    extra_ramps = (f"{code}/{pair}" for code in ("C0101", "C0103") for pair in range(1, 16))
    for name in ("C0012", "C0013", "C0105", *extra_ramps):
        yield Parameter(name, 0, 999.9, 0, _ALWAYS, step=0.001)
    yield from (
        Parameter("C0002", 0, 4, 0, _INHIBITED, step=1),
        Parameter("C0003", 0, 11, 0, _ALWAYS, allowed=(0, 1, 2, 3, 4, 11)),
        Parameter("C0011", 500, 16_000, 3000, _ALWAYS, step=1),
        Parameter("C0018", 0, 2, 1, _ALWAYS, step=1),
        Parameter("C0022", 0, unit.most_current, 0, _ALWAYS, step=0.01),
        Parameter("C0040", 0, 1, 1, _ALWAYS, step=1),
        Parameter("C0043", 0, 0, 0, _ALWAYS),
        Parameter("C0081", 0.01, 500, 0.01, _INHIBITED, step=0.01),
        Parameter("C0084", 0, 100, 0, _INHIBITED, step=0.01),
        Parameter("C0085", 0, 200, 0, _INHIBITED, step=0.01),
        Parameter("C0086", 0, 999, 0, _INHIBITED, step=1),
        Parameter("C0087", 300, 16_000, 3000, _INHIBITED, step=1),
        Parameter("C0088", 0.5, 500, 0.5, _INHIBITED, step=0.1),
        Parameter("C0089", 10, 1000, 50, _INHIBITED, step=1),
        Parameter("C0090", 50, 500, 400, _INHIBITED, step=1),
        Parameter("C0091", 0.5, 1, 1, _INHIBITED, step=0.01),
        Parameter("C0134", 0, 1, 0, _ALWAYS, step=1),
        Parameter("C0135", 0, 0xFFFF, 0, _ALWAYS),
        Parameter("C0142", 0, 1, 1, _ALWAYS, step=1),
        Parameter("C0173", 0, 4, 1, _INHIBITED, step=1),
        Parameter("C0182", 0.01, 50, 20, _ALWAYS, step=0.01),
        Parameter("C0350", 1, 63, 1, _INHIBITED, step=1),
        Parameter("C0351", 0, 4, 0, _INHIBITED, step=1),
        Parameter("C0472/3", -199.99, 199.99, 100, _ALWAYS, step=0.01),
        Parameter("C0596", 0, 16_000, 5500, _ALWAYS, step=1),
        # The signal configuration; 1 for one in which the ramp codes change nothing.
        Parameter("bypass_ramps", 0, 1, 0),
    )
