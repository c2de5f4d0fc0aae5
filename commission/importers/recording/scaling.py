"""Turns a column's numbers into SI units at the motor shaft."""

import math
from dataclasses import dataclass

from commission.analysis.recording import Series
from commission.axis.motor import Motor
from commission.axis.poles import pairs_and_slip
from commission.importers.recording import units
from commission.importers.recording.units import Kind, Role

USUAL_UNITS: dict[Role, str] = {
    "time": "s",
    "speed": "rpm",
    "current": "A",
    "torque": "Nm",
    "winding": "°C",
    "ambient": "°C",
}


@dataclass(frozen=True)
class Scales:
    """What the axis tells about units that refer to it: per cent, hertz and m/s."""

    motor: Motor
    top_speed: float
    """rad/s, as designed."""
    radius: float | None = None
    """m that the load moves for one radian of the motor."""

    def rating(self, role: Role) -> float | None:
        motor = self.motor
        return {
            "speed": motor.rated_speed,
            "current": motor.rated_current and motor.count * motor.rated_current,
            "torque": motor.count * motor.rated_torque,
        }.get(role)

    def pole_pairs(self, top_frequency: float) -> tuple[int, float]:
        """With the rated slip. A nameplate that fits no mains leaves only the designed speed."""
        if fit := pairs_and_slip(self.motor):
            return fit
        pairs = max(1, round(top_frequency * math.tau / self.top_speed))
        return pairs, 0.05 if self.motor.kind != "synchronous" else 0.0


def in_si(values: Series, role: Role, unit: str, scales: Scales | None) -> Series | None:
    """None for a unit that does not suit the role."""
    count, unit = units.split_scale(unit)
    kind: Kind = "temperature" if role == "winding" or role == "ambient" else role
    if factor := units.si_factor(unit, kind):
        zero = units.freezing_point(unit) if kind == "temperature" else 0.0
        return (values * count - zero) * factor
    if scales is None:
        return None
    if (share := units.share_factor(unit)) and (rating := scales.rating(role)):
        return values * (count * share * rating)
    if role == "speed" and scales.radius and (factor := units.load_speed_factor(unit)):
        return values * (count * factor / scales.radius)
    return None
