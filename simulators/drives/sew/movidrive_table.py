"""MOVIDRIVE B: sizes, which are recalled, and indexes, which are those of the generation before."""

from collections.abc import Iterator

from simulators.drives.parameters import Change, Parameter
from simulators.drives.sew import movilink
from simulators.drives.sew.movilink import PERCENT, PLAIN, SECONDS, SPEED, Scale, SewParameter
from simulators.plant.train import PowerUnit

CHOPPER_VOLTAGE, TRIP_VOLTAGE = 820.0, 970.0
_AMPERES_BY_SIZE = {
    5: 2.0,
    8: 2.4,
    11: 3.1,
    14: 4.0,
    15: 4.0,
    22: 5.5,
    30: 7.0,
    40: 9.5,
    55: 12.5,
    75: 16,
    110: 24,
    150: 32,
    220: 46,
    300: 60,
    370: 73,
    450: 89,
    550: 105,
    750: 130,
    900: 170,
    1100: 200,
    1320: 250,
    1600: 300,
    2000: 380,
    2500: 470,
}
UNITS = tuple(
    PowerUnit(
        model=f"MDX61B{size:04}",
        power=100 * size,
        current=amperes,
        most_current=(2.0 if size < 15 else 1.5) * amperes,
        chopper_voltage=CHOPPER_VOLTAGE,
        trip_voltage=TRIP_VOLTAGE,
    )
    for size, amperes in _AMPERES_BY_SIZE.items()
)
_READINGS = (
    ("P000", 8318, SPEED),
    ("P002", 8319, movilink.HERTZ),
    ("P004", 8321, PERCENT),
    ("P005", 8322, PERCENT),
    ("P006", 8323, PERCENT),
    ("P007", 8324, PERCENT),
    ("P008", 8325, movilink.VOLTS),
    ("P009", 8326, movilink.AMPERES),
    ("P010", 8310, PLAIN),
    ("P014", 8327, movilink.CELSIUS),
    ("P015", 8328, movilink.MINUTES),
    ("P016", 8329, movilink.MINUTES),
    ("P070", 8301, PLAIN),
    ("P071", 8361, movilink.AMPERES),
    ("P076", 8300, PLAIN),
    ("utilisation", 8730, PERCENT),
    *((f"P08{age}", 8366 + age, PLAIN) for age in range(5)),
    *((f"P09{4 + word}", 8455 + word, PLAIN) for word in range(6)),
)


def ramp_step(seconds: float) -> float:
    return 0.01 if seconds <= 1 else 0.1 if seconds <= 10 else 1 if seconds <= 100 else 10


def table(unit: PowerUnit) -> Iterator[Parameter]:
    most = round(100 * unit.most_current / unit.current)
    for name, index, scale in _READINGS:
        yield SewParameter(name, index=index, scale=scale)
    for second in (0, 1):
        ramps, first = f"P1{3 + second}", 8470 + 8 * second
        for ramp in range(4):
            yield _setting(f"{ramps}{ramp}", first + ramp, 2000, 2, SECONDS)
        yield _setting(f"{ramps}4", first + 4, 2000, 10, SECONDS)
        yield _setting(f"{ramps}5", first + 5, 3, 0)
        yield _setting(f"{ramps}6", first + 6, 20, 2, SECONDS)
        yield _setting(f"{ramps}7", first + 7, 20, 2, SECONDS)
        limits, first = f"P3{second}", 8515 + 4 * second
        yield _setting(f"{limits}0", first, 150, 60, SPEED, 0.2)
        yield _setting(f"{limits}1", first + 1, 6100, 15, SPEED, 0.2)
        yield _setting(f"{limits}2", first + 2, 6100, 1500, SPEED, 0.2)
        yield _setting(f"{limits}3", first + 3, most, 150, PERCENT, 1)
    yield _setting("P138", 8794, 1, 0)
    yield _setting("P304", 8688, most, 0, PERCENT, 1)
    yield _setting("P500", 8557, 3, 3)
    yield _setting("P501", 8558, 10, 1, SECONDS)
    yield _setting("P803", 8595, 1, 0)
    yield _setting("P819", 8606, 650, 0.5, SECONDS, 0.01)
    yield _setting("P831", 8610, 7, 4)
    yield _setting("P840", 8617, 1, 0)
    yield _setting("P876", 8622, 1, 1)
    for word, meaning in enumerate((9, 1, 0, 6, 1, 2)):
        yield _setting(f"P87{word}", 8304 + word, 12, meaning)
    for name, index, highest in (
        ("P100", 8461, 10),
        ("P101", 8462, 4),
        ("P700", 8574, 20),
        ("P802", 8594, 1),
    ):
        yield SewParameter(name, 0, highest, 0, Change.PULSES_OFF, index=index)
    # Chosen at the terminals or by the PLC; the bus sees them in the status word only.
    yield Parameter("ramp_set", 1, 2, 1)
    yield Parameter("parameter_set", 1, 2, 1)


def _setting(
    name: str, index: int, highest: float, default: float, scale: Scale = PLAIN, step: float = 0.0
) -> SewParameter:
    return SewParameter(
        name, 0, highest, default, Change.ALWAYS, step=step, index=index, scale=scale
    )
