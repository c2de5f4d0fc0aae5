"""What a family's parameters mean to the controller, and what it is told to do."""

import math
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """SI units at the motor shaft, all motors together. A pair is (forward, reverse)."""

    accelerate: tuple[float, float]
    decelerate: tuple[float, float]
    quick_stop: float
    top_speed: tuple[float, float]
    current_limit: float
    least_speed: float = 0.0
    trip_speed: float | None = None
    """Without it, a fifth above the top or the rated speed."""
    rounding: tuple[float, float] = (0.0, 0.0)
    """s at the beginning and the end of each ramp."""
    torque_limit: tuple[float, float] = (math.inf, math.inf)
    motoring_power: float = math.inf
    braking_power: float = math.inf
    vector: bool = True
    holds_dc_voltage: bool = False
    setpoint_scale: float = 1.0
    """The drive's reference speed over the one that the PLC was programmed for."""
    blocked: bool = False


class Command(NamedTuple):
    """With `on` false the drive ramps down, closes the brake and takes the pulses away."""

    on: bool = False
    speed: float = 0.0
    quick_stop: bool = False


def slope(speed_change: float, seconds: float) -> float:
    return speed_change / seconds if seconds > 0 else math.inf
