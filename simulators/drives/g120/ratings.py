"""Power modules for 400 V. Most figures are recalled, not seen in a catalogue."""

from dataclasses import dataclass

from simulators.plant.train import PowerUnit

# Order number; kW and A at low overload; kW and A at high overload.
_PM240 = (
    ("0BE13-7", 0.37, 1.3, 0.37, 1.3),
    ("0BE15-5", 0.55, 1.7, 0.55, 1.7),
    ("0BE17-5", 0.75, 2.2, 0.75, 2.2),
    ("0BE21-1", 1.1, 3.1, 1.1, 3.1),
    ("0BE21-5", 1.5, 4.1, 1.5, 4.1),
    ("0BE22-2", 2.2, 5.9, 2.2, 5.9),
    ("0BE23-0", 3, 7.7, 3, 7.7),
    ("0BE24-0", 4, 10.2, 4, 10.2),
    ("0BE25-5", 7.5, 18, 5.5, 13.2),
    ("0BE27-5", 11, 25, 7.5, 19),
    ("0BE31-1", 15, 32, 11, 26),
    ("0BE31-5", 18.5, 38, 15, 32),
    ("0BE31-8", 22, 45, 18.5, 38),
    ("0BE32-2", 30, 60, 22, 45),
    ("0BE33-0", 37, 75, 30, 60),
    ("0BE33-7", 45, 90, 37, 75),
    ("0BE34-5", 55, 110, 45, 90),
    ("0BE35-5", 75, 145, 55, 110),
    ("0BE37-5", 90, 178, 75, 145),
    ("0BE38-8", 110, 205, 90, 178),
    ("0BE41-1", 132, 250, 110, 205),
    ("0XE41-3", 160, 302, 132, 250),
    ("0XE41-6", 200, 370, 160, 302),
    ("0XE42-0", 250, 477, 200, 370),
)
_PM240_2 = (
    ("1PE11-8", 0.55, 1.7, 0.37, 1.3),
    ("1PE12-3", 0.75, 2.2, 0.55, 1.7),
    ("1PE13-2", 1.1, 3.1, 0.75, 2.2),
    ("1PE14-3", 1.5, 4.1, 1.1, 3.1),
    ("1PE16-1", 2.2, 5.9, 1.5, 4.1),
    ("1PE18-0", 3, 7.7, 2.2, 5.9),
    ("1PE21-1", 4, 10.2, 3, 7.7),
    ("1PE21-4", 5.5, 13.2, 4, 10.2),
    ("1PE21-8", 7.5, 18, 5.5, 13.2),
    ("1PE22-7", 11, 26, 7.5, 18),
    ("1PE23-3", 15, 32, 11, 26),
    ("1PE23-8", 18.5, 38, 15, 32),
    ("1PE24-5", 22, 45, 18.5, 38),
    ("1PE26-0", 30, 60, 22, 45),
    ("1PE27-5", 37, 75, 30, 60),
    ("1PE28-8", 45, 90, 37, 75),
    ("1PE31-1", 55, 110, 45, 90),
    ("1PE31-5", 75, 145, 55, 110),
    ("1PE31-8", 90, 178, 75, 145),
    ("1PE32-1", 110, 205, 90, 178),
    ("1PE32-5", 132, 250, 110, 205),
)
_PM250 = tuple(row for row in _PM240 if 5.5 <= row[3] <= 75)
_SERIES = {"6SL3224": _PM240, "6SL3210": _PM240_2, "6SL3225": _PM250}


@dataclass(frozen=True, kw_only=True)
class PowerModule(PowerUnit):
    """`power` and `current` are those at high overload."""

    low_overload_power: float
    low_overload_current: float


def _module(
    series: str, size: str, low_kw: float, low_a: float, kw: float, amperes: float
) -> PowerModule:
    large = series == "6SL3224" and kw >= 90
    # The I²t of the overload cycle, as seconds at 150 %.
    three_seconds, rest_of_minute = (1.6, 1.36) if large else (2.0, 1.5)
    overload = 3 * (three_seconds**2 - 1) + 57 * (rest_of_minute**2 - 1)
    return PowerModule(
        model=f"{series}-{size}",
        power=1000 * kw,
        current=amperes,
        most_current=three_seconds * amperes,
        overload_seconds=overload / (1.5**2 - 1),
        regenerative=series == "6SL3225",
        low_overload_power=1000 * low_kw,
        low_overload_current=low_a,
    )


MODULES = tuple(_module(series, *row) for series, rows in _SERIES.items() for row in rows)
