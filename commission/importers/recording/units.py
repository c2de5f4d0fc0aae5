"""The units that recordings come in, as headings spell them."""

import math
import re
import unicodedata
from typing import Literal

Role = Literal["time", "speed", "current", "torque", "winding", "ambient"]
Kind = Literal["time", "speed", "frequency", "current", "torque", "temperature"]

RPM = math.pi / 30
PEAK = 1 / math.sqrt(2)
_SPELLINGS: dict[Kind, dict[str, float]] = {
    "time": {
        "s sec secs second seconds sek sekunden": 1.0,
        "ms msec millis milliseconds millisekunden": 1e-3,
        "us μs": 1e-6,
        "ns": 1e-9,
        "min minutes minuten": 60.0,
        "h hours stunden": 3600.0,
        "days tage": 86_400.0,
    },
    "speed": {
        "rpm 1/min u/min r/min rev/min /min min-1 upm umin 1min": RPM,
        "krpm": 1000 * RPM,
        "rps 1/s u/s r/s rev/s s-1": math.tau,
        "rad/s rads rad/sec": 1.0,
        "deg/s °/s": math.pi / 180,
    },
    "frequency": {"hz": 1.0},
    "current": {
        "a amp amps ampere arms aeff": 1.0,
        "ma": 1e-3,
        "ka": 1e3,
        "apk apeak": PEAK,
    },
    "torque": {
        "nm": 1.0,
        "knm": 1e3,
        "ncm": 1e-2,
        "mnm": 1e-3,
        "lbft lbfft ftlb ftlbf": 1.3558179,
        "lbin lbfin inlb inlbf": 0.11298483,
    },
    "temperature": {"°c degc celsius k kelvin": 1.0, "°f degf fahrenheit": 5 / 9},
}
_UNITS = {
    spelling: (kind, factor)
    for kind, units in _SPELLINGS.items()
    for spellings, factor in units.items()
    for spelling in spellings.split()
}
_LOAD_SPEEDS = {"m/s": 1.0, "m/min": 1 / 60, "mm/s": 1e-3, "ft/min": 0.00508, "ft/s": 0.3048}


def kind_of_unit(unit: str) -> Kind | None:
    unit = split_scale(unit)[1]
    if load_speed_factor(unit):
        return "speed"
    known = _UNITS.get(_plain(unit))
    return known[0] if known else None


def si_factor(unit: str, kind: Kind) -> float | None:
    known = _UNITS.get(_plain(unit))
    return known[1] if known and known[0] == kind else None


def freezing_point(unit: str) -> float:
    """What a thermometer in this unit shows at 0 °C."""
    return {"k": 273.15, "f": 32.0}.get(_plain(unit).removeprefix("deg").lstrip("°")[:1], 0.0)


def share_factor(unit: str) -> float | None:
    """For a value that is given as a share of the motor's rating."""
    return {"%": 0.01, "pct": 0.01, "percent": 0.01, "pu": 1.0}.get(_plain(unit))


def load_speed_factor(unit: str) -> float | None:
    """To m/s, for a speed that was recorded at the load."""
    return _LOAD_SPEEDS.get(_plain(unit))


def says_rms_or_peak(unit: str) -> bool:
    return _plain(unit) in ("arms", "aeff", "apk", "apeak")


def split_scale(unit: str) -> tuple[float, str]:
    """ "0.01 A" is a register that counts hundredths of an ampere."""
    match = re.fullmatch(r"\s*(\d*[.,]?\d+(?:e[+-]?\d+)?)\s*([^/\d.,].*|(?<=\s)1/.*)", unit)
    return (float(match[1].replace(",", ".")), match[2]) if match else (1.0, unit)


def _plain(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-")
    text = re.sub(r"[\s_^·*.\[\]()]", "", text)
    return re.sub(r"(?<=lb)-|(?<=ft)-|(?<=in)-(?=l)|(?<=n)-(?=m)", "", text)
