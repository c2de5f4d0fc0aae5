"""A motor's current and its torque-speed curves. Torques are one motor's, and speeds rad/s."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from commission.axis.fields import Curve
from commission.axis.motor import Motor
from commission.sizing.arrays import Stack, Values, missing, otherwise, pick

STABLE_SHARE_OF_BREAKDOWN = 0.77
ASSUMED_PEAK_RATIO = 2.0
ASSUMED_SELF_COOLING = ((0.0, 0.2, 0.5, 1.0), (0.5, 0.65, 0.8, 1.0))
"""Shares of rated speed, and the shares of rated torque that the motor's own fan allows there."""
BEST_SELF_COOLING = ((0.0, 0.2, 0.5, 1.0), (0.7, 0.85, 1.0, 1.0))


def motor_current(motor: Motor, torque: ArrayLike, speed: ArrayLike = 0.0) -> NDArray[np.float64]:
    """The rms current of all motors together, for their torque together. NaN if not rated."""
    one = Stack([motor])
    each = np.asarray(torque, dtype=float) / motor.count
    return np.asarray(current(one, each, weakening(one, np.asarray(speed, dtype=float))))


def weakening(motor: Stack[Motor], speed: Values) -> Values:
    """How many times the flux is reduced."""
    return np.maximum(1.0, np.abs(speed) / motor.base_speed)


def current(motor: Stack[Motor], torque: Values, weakened: Values) -> Values:
    active = (torque * weakened / motor.rated_torque) ** 2
    magnetising = motor.no_load_current**2
    squared = magnetising / weakened**2 + active * (motor.rated_current**2 - magnetising)
    return np.sqrt(squared) * (motor.count * motor.delta_factor)


def linear_current(motor: Stack[Motor], torque: Values, weakened: Values) -> Values:
    """The handbooks' rule. Far too low at part load, and a little high in overload."""
    rated = motor.rated_current * motor.count * motor.delta_factor
    return np.abs(torque) * weakened * (rated / motor.rated_torque)


def stable_torque(motor: Stack[Motor]) -> Values:
    return STABLE_SHARE_OF_BREAKDOWN * motor.breakdown_ratio * motor.rated_torque


def torque_cap(motor: Stack[Motor]) -> Values:
    """The most that the motor may give below base speed."""
    stated = np.fmin(motor.peak_torque, stable_torque(motor))
    curve = motor.each(lambda m: max(t for _, t in m.peak_curve) if m.peak_curve else None)
    return otherwise(np.fmin(stated, curve), ASSUMED_PEAK_RATIO * motor.rated_torque)


def peak_torque_at(motor: Stack[Motor], speed: Values) -> Values:
    weakened = weakening(motor, speed)
    limit = np.fmin(torque_cap(motor) / weakened, stable_torque(motor) / weakened**2)
    own = along(motor, "peak_curve", speed)
    return pick(missing(own), limit, np.fmin(own, motor.peak_torque))


def cooled_by_own_fan(motor: Motor) -> bool:
    return motor.cooling == "self" and motor.kind != "synchronous" and not motor.thermal_curve


def thermal_torque_at(motor: Stack[Motor], speed: Values, *, lenient: bool = False) -> Values:
    """What it can give for good, before derating and field weakening."""
    share = np.interp(
        np.abs(speed) / motor.rated_speed, *(BEST_SELF_COOLING if lenient else ASSUMED_SELF_COOLING)
    )
    default = motor.rated_torque * pick(motor.where(cooled_by_own_fan), share, 1.0)
    own = along(motor, "thermal_curve", speed)
    return pick(motor.where(lambda m: m.thermal_curve), own, default)


def along(motor: Stack[Motor], name: str, speed: Values) -> Values:
    """The torque on a curve of the motor's. NaN past its end, and where there is none."""
    result: Any = np.nan
    curves: set[Curve] = {getattr(m, name) for m in motor.items} - {None}
    for curve in curves:
        speeds, torques = np.array(curve).T
        torque = np.interp(np.abs(speed) * (1 - 1e-12), speeds, torques, right=np.nan)
        has_it = motor.where(lambda m, curve=curve: getattr(m, name) == curve)  # type: ignore[misc]
        result = pick(has_it, torque, result)
    return result
