"""Reads quantities such as "25 t" or "0,3 m/s" into SI floats.

A general units library takes a third of a second to import, and reads Nm as a yarn count and 1/min
as radians. A table for each kind of quantity has neither trouble.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

GRAVITY = 9.81
RPM = math.pi / 30
LARGEST = 1e12
SMALLEST = 1e-12
LONGEST_QUANTITY = 200

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_KGF = 9.80665
_LBF = _POUND * _KGF
_DEGREE = math.pi / 180


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity. Each key of `units` holds the spellings of one unit, split by "|"."""

    name: str
    example: str
    units: dict[str, float]

    @cached_property
    def factors(self) -> dict[str, float]:
        exact = {_plain(s): f for spellings, f in self.units.items() for s in spellings.split("|")}
        folded: dict[str, set[float]] = {}
        for spelling, factor in exact.items():
            folded.setdefault(spelling.lower(), set()).add(factor)
        # Letter case is free, except where it tells two units apart, as in mW and MW.
        return {s: f.pop() for s, f in folded.items() if len(f) == 1} | exact

    def to_si(self, number: float, unit: str) -> float | None:
        spelling = _plain(unit)
        factor = self.factors.get(spelling) or self.factors.get(spelling.lower())
        if factor is None:
            return None
        if self is TEMPERATURE:
            return (number - _FREEZING_POINT.get(spelling[-1].upper(), 0)) * factor
        if self is SLOPE and spelling in "%‰":
            return math.atan(number * factor)
        return number * factor


# fmt: off
MASS = Dimension("a mass", "250 kg", {
    "kg|kgs": 1, "g": 1e-3, "t|tonne|tonnes": 1e3, "lb|lbs|lbm": _POUND, "oz": _POUND / 16,
    "short ton|short tons|sh tn|US ton": 2000 * _POUND, "long ton|long tons": 2240 * _POUND})
LENGTH = Dimension("a length", "500 mm", {
    "m": 1, "mm|mm/rev": 1e-3, "cm": 1e-2, "dm": 0.1, "km": 1e3, "μm|um": 1e-6,
    'in|inch|inches|"|in/rev': _INCH, "ft|foot|feet|'": _FOOT, "yd": 3 * _FOOT})
TIME = Dimension("a time", "2 s", {
    "s|sec|secs|second|seconds": 1, "ms": 1e-3, "min|minute|minutes": 60,
    "h|hr|hrs|hour|hours": 3600})
SPEED = Dimension("a speed", "0.3 m/s", {
    "m/s|m/sec": 1, "m/min": 1 / 60, "m/h": 1 / 3600, "mm/s": 1e-3, "mm/min": 1e-3 / 60,
    "cm/s": 1e-2, "cm/min": 1e-2 / 60, "km/h": 1 / 3.6, "ft/s|ft/sec|fps": _FOOT,
    "ft/min|fpm": _FOOT / 60, "in/s|in/sec|ips": _INCH, "in/min|ipm": _INCH / 60,
    "mph": 5280 * _FOOT / 3600})
ROTATION = Dimension("a speed of rotation", "1450 rpm", {
    "rpm|1/min|/min|min-1|r/min|rev/min|U/min": RPM, "1/s|/s|s-1|rev/s|r/s|rps": math.tau,
    "rad/s": 1, "°/s|deg/s": _DEGREE})
ACCELERATION = Dimension("an acceleration", "0.5 m/s²", {
    "m/s²": 1, "mm/s²": 1e-3, "cm/s²": 1e-2, "ft/s²": _FOOT, "in/s²": _INCH})
SPIN_UP = Dimension("an angular acceleration", "100 rpm/s", {
    "rad/s²": 1, "rpm/s": RPM, "°/s²|deg/s²": _DEGREE})
ANGLE = Dimension("an angle", "90°", {
    "°|deg|degree|degrees": _DEGREE, "rad": 1, "rev|revs|turn|turns|revolutions": math.tau})
SLOPE = Dimension("an angle", "15°", {**ANGLE.units, "%": 1e-2, "‰": 1e-3})
FORCE = Dimension("a force", "500 N", {
    "N": 1, "daN": 10, "kN": 1e3, "kgf|kp": _KGF, "lbf": _LBF, "kip": 1e3 * _LBF})
TORQUE = Dimension("a torque", "36 Nm", {
    "Nm": 1, "Ncm": 1e-2, "Nmm": 1e-3, "daNm": 10, "kNm": 1e3, "kgf m|kp m": _KGF,
    "lbf ft|lb ft|ft lbf|ft lb|ft lbs": _LBF * _FOOT,
    "lbf in|lb in|in lbf|in lb|in lbs": _LBF * _INCH, "ozf in|oz in": _LBF * _INCH / 16})
INERTIA = Dimension("a moment of inertia", "0.024 kg m²", {
    "kg m²": 1, "kg cm²": 1e-4, "kg mm²": 1e-6, "g cm²": 1e-7, "g m²": 1e-3, "t m²": 1e3,
    "lb ft²|lbm ft²": _POUND * _FOOT**2, "lb in²|lbm in²": _POUND * _INCH**2,
    "oz in²": _POUND * _INCH**2 / 16, "lbf in s²|lb in s²|in lb s²": _LBF * _INCH,
    "slug ft²|lbf ft s²|lb ft s²": _LBF * _FOOT})
POWER = Dimension("a power", "5.5 kW", {
    "W": 1, "kW": 1e3, "MW": 1e6, "mW": 1e-3, "hp": 550 * _LBF * _FOOT, "PS": 75 * _KGF})
ENERGY = Dimension("an energy", "80 kJ", {
    "J|Ws": 1, "kJ|kWs": 1e3, "MJ": 1e6, "mJ": 1e-3, "Wh": 3600, "kWh": 3.6e6, "BTU": 1055.056})
CURRENT = Dimension("a current", "11 A", {"A|amp|amps|Arms": 1, "mA": 1e-3, "kA": 1e3})
VOLTAGE = Dimension("a voltage", "400 V", {"V|VDC": 1, "kV": 1e3})
OHMS = Dimension("an electrical resistance", "27 ohm", {"ohm|ohms|Ω": 1, "kohm|kΩ": 1e3})
FREQUENCY = Dimension("a frequency", "4 kHz", {"Hz": 1, "kHz": 1e3})
PER_HOUR = Dimension("a number an hour", "60 1/h", {"1/h|/h|h-1|per hour": 1 / 3600})
TEMPERATURE = Dimension("a temperature", "40 °C", {"°C|C|degC|K": 1, "°F|F|degF": 5 / 9})
TRAVEL_RESISTANCE = Dimension("a force per mass", "50 N/t", {
    "N/kg|kN/t": 1, "N/t": 1e-3, "daN/t": 1e-2, "kgf/t|kg/t": _KGF / 1e3, "N/kN": GRAVITY / 1e3,
    "lbf/ton|lb/ton|lbf/short ton": _KGF / 2000, "lbf/lb": _KGF})
MASS_PER_LENGTH = Dimension("a mass per length", "25 kg/m", {
    "kg/m": 1, "t/m": 1e3, "lb/ft": _POUND / _FOOT})
AREA = Dimension("an area", "12 m²", {"m²": 1, "ft²|sq ft": _FOOT**2})
PRESSURE = Dimension("a pressure", "150 Pa", {
    "Pa|N/m²": 1, "hPa|mbar": 100, "kPa|kN/m²": 1e3, "bar": 1e5, "psi": _LBF / _INCH**2,
    "psf|lbf/ft²": _LBF / _FOOT**2, "inH2O": 249.089})
FLOW = Dimension("a flow", "20000 m³/h", {
    "m³/s": 1, "m³/min": 1 / 60, "m³/h": 1 / 3600, "l/s": 1e-3, "l/min": 1e-3 / 60,
    "cfm|ft³/min": _FOOT**3 / 60, "gpm|gal/min": 231 * _INCH**3 / 60})
DENSITY = Dimension("a density", "7850 kg/m³", {
    "kg/m³": 1, "g/cm³|kg/dm³|t/m³": 1e3, "lb/ft³": _POUND / _FOOT**3,
    "lb/in³": _POUND / _INCH**3})
# fmt: on

_DIMENSIONS = [value for value in globals().values() if isinstance(value, Dimension)]
_FREEZING_POINT = {"K": 273.15, "F": 32.0}
_QUANTITY = re.compile(
    r"([+-]?(?:\d+(?:[ '’_]\d{3}(?!\d))*[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII
)
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def parse_quantity(text: str, *wanted: Dimension) -> tuple[float, Dimension]:
    """The SI value, and which of the `wanted` dimensions it has. Temperatures are in °C."""
    remedy = "write " + ", or ".join(f'{d.name} such as "{d.example}"' for d in wanted)
    number, unit = split_quantity(text, remedy)
    if not unit:
        raise ValueError(f'"{text}" has no unit; {remedy}')
    for dimension in wanted:
        if (value := dimension.to_si(number, unit)) is not None:
            return within_reason(value, text), dimension
    if unit.lower() in ("ton", "tons") and MASS in wanted:
        raise ValueError(f'"{text}" is ambiguous; write "t" for 1000 kg or "short ton" for 2000 lb')
    for other in _DIMENSIONS:
        if other.to_si(number, unit) is not None:
            raise ValueError(f'"{text}" is {other.name}; {remedy}')
    known = ", ".join(spellings.split("|")[0] for spellings in wanted[0].units)
    if not unit.isascii():
        remedy += ", or save the file as UTF-8 if this looks garbled"
    raise ValueError(f'"{text}" has an unknown unit; {remedy} (units: {known})')


def split_quantity(text: str, remedy: str) -> tuple[float, str]:
    """The number, with a decimal point or comma, and whatever follows it."""
    if len(text) > LONGEST_QUANTITY:
        raise ValueError(f"longer than the limit of {LONGEST_QUANTITY} characters; {remedy}")
    match = _QUANTITY.fullmatch(re.sub(r"\s+", " ", re.sub("[−–]", "-", text)).strip())
    if match is None:
        raise ValueError(f'"{text}" does not start with a number; {remedy}')
    digits, unit = re.sub("[ '’_]", "", match[1]), match[2]
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        whole, decimal = (f"{digits.replace(',', s)} {unit}".strip() for s in ("", "."))
        raise ValueError(f'"{text}" is ambiguous; write "{whole}" or "{decimal}"')
    for separator, grouped in _GROUPED.items():
        if digits.count(",") + digits.count(".") > 1 and grouped.fullmatch(digits):
            digits = digits.replace(separator, "")
    try:
        return float(digits.replace(",", ".")), unit
    except ValueError:
        raise ValueError(f'"{text}" does not start with a number; {remedy}') from None


def within_reason(value: float, written: object) -> float:
    """Keeps every product and quotient of the inputs finite."""
    if not (value == 0 or SMALLEST <= abs(value) <= LARGEST):
        raise ValueError(
            f'"{written}" is out of range; sizes in SI units go from {SMALLEST:g} to {LARGEST:g}'
        )
    return value


def _plain(unit: str) -> str:
    """One spelling for kg·m², kg m^2, kg-m2 and kgm²."""
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace("−", "-")
    return re.sub(r"[\s·⋅•×*^.()]|-(?!\d)", "", unit)
