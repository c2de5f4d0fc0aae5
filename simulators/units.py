"""The constants and small helpers that the physics shares."""

import math

GRAVITY = 9.81
RPM = math.tau / 60
"""One revolution a minute, in rad/s."""


def clamp(value: float, lowest: float, highest: float) -> float:
    return lowest if value < lowest else highest if value > highest else value


def lag(seconds: float, time_constant: float) -> float:
    """The share of the way to its input that a first-order lag covers in this time."""
    return -math.expm1(-seconds / time_constant) if time_constant > 0 else 1.0
