"""What the site and the way of running leave of a motor's and a converter's ratings.

Each function gives a factor and a gap. The gap names the range that was left, if any. The factor
is then only an upper bound: a check may still fail on it, but cannot pass.
"""

import math

import numpy as np

from commission.axis.model import Axis
from commission.axis.operation import Site
from commission.axis.parts import Converter
from commission.axis.ratings import ConverterFamily, ConverterRating

Derating = tuple[float, str]
_NONE: Derating = (1.0, "")
_COLDEST_MOTOR, _COLDEST_CONVERTER = -20.0, 0.0
_ALTITUDES = (1000, 1500, 2000, 2500, 3000, 3500, 4000)
_AMBIENTS = (40, 45, 50, 55, 60)
_BELOW_30 = (1.07, 1.04, 1.00, 0.96, 0.92, 0.88, 0.82)
_BY_AMBIENT_AND_ALTITUDE = (
    (1.00, 0.97, 0.94, 0.90, 0.86, 0.82, 0.77),
    (0.96, 0.93, 0.90, 0.86, 0.82, 0.79, 0.74),
    (0.92, 0.89, 0.86, 0.83, 0.79, 0.75, 0.71),
    (0.87, 0.84, 0.82, 0.79, 0.75, 0.71, 0.67),
    (0.82, 0.79, 0.77, 0.74, 0.70, 0.67, 0.63),
)


def motor_derating(site: Site) -> Derating:
    """Siemens' kAT, table 2-4."""
    if site.ambient is None and site.altitude <= _ALTITUDES[0]:
        return _NONE
    ambient = _AMBIENTS[0] if site.ambient is None else site.ambient
    if ambient < 30:
        factor = np.interp(site.altitude, _ALTITUDES, _BELOW_30)
    else:
        column = [np.interp(site.altitude, _ALTITUDES, row) for row in _BY_AMBIENT_AND_ALTITUDE]
        factor = np.interp(ambient, _AMBIENTS, column)
    if _COLDEST_MOTOR <= ambient <= _AMBIENTS[-1] and site.altitude <= _ALTITUDES[-1]:
        return float(factor), ""
    gap = "The derating table covers -20 to 60 °C and up to 4000 m. Give the motor's derating."
    return float(factor), gap


def converter_derating(rating: ConverterRating, family: ConverterFamily, axis: Axis) -> Derating:
    """A factor above 1 raises the base current alone."""
    written, site = axis.converter or Converter.model_construct(), axis.site
    if written.derating is not None:
        return written.derating, ""
    parts = (
        _by_pulse_frequency(rating, family, written.pulse_frequency),
        _by_voltage(rating, family, written.line_voltage),
        _by_ambient(rating, family, site.ambient),
        _by_altitude(family, site.altitude),
    )
    lost = math.prod(factor for factor, _ in parts[1:])
    factor = lost * parts[0][0] if lost == 1 else lost * min(parts[0][0], 1.0)
    if ranges := " and ".join(gap for _, gap in parts if gap):
        return factor, f"The converter's ratings are known {ranges}. Give its derating."
    return factor, ""


def _by_pulse_frequency(
    rating: ConverterRating, family: ConverterFamily, frequency: float | None
) -> Derating:
    if frequency is None:
        return _NONE
    frequencies, factors = np.array(
        sorted([(family.pulse_frequency, 1.0), *rating.pulse_factors])
    ).T
    gap = f"up to {frequencies[-1] / 1e3:g} kHz" if frequency > frequencies[-1] else ""
    return float(np.interp(frequency, frequencies, factors)), gap


def _by_voltage(
    rating: ConverterRating, family: ConverterFamily, voltage: float | None
) -> Derating:
    highest = 480.0 if rating.factor_at_480_v else family.line_voltage
    if voltage is None:
        return _NONE
    factor = (rating.factor_at_480_v or 1.0) if voltage > family.line_voltage else 1.0
    return factor, "" if 380 <= voltage <= highest else f"from 380 to {highest:g} V"


def _by_ambient(
    rating: ConverterRating, family: ConverterFamily, ambient: float | None
) -> Derating:
    if ambient is None:
        return _NONE
    hottest = (rating.ambient_derating and family.hottest) or family.ambient
    factor = 1 - (rating.ambient_derating or 0.0) * max(0.0, min(ambient, hottest) - family.ambient)
    return factor, "" if _COLDEST_CONVERTER <= ambient <= hottest else f"from 0 to {hottest:g} °C"


def _by_altitude(family: ConverterFamily, altitude: float) -> Derating:
    highest = family.highest or family.altitude
    above = max(0.0, min(altitude, highest) - family.altitude)
    factor = 1 - (family.altitude_derating or 0.0) * above / 1000
    return factor, "" if altitude <= highest else f"up to {highest:g} m"
