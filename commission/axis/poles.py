"""Tells a mains motor's poles from its nameplate, which names neither them nor the frequency."""

import math

from commission.axis.motor import Motor

MAINS = (50 * math.tau, 60 * math.tau)
_MOST_SLIP = 0.15


def pairs_and_slip(motor: Motor) -> tuple[int, float] | None:
    """Of an induction motor. None if its rated speed fits no mains."""
    if motor.kind == "synchronous":
        return None
    fits = []
    for mains in MAINS:
        pairs = int(mains // motor.rated_speed)
        slip = 1 - motor.rated_speed * pairs / mains
        if 1e-6 < slip < _MOST_SLIP:
            fits.append((pairs, slip))
    # 710 rpm is 8 poles at 50 Hz or 10 at 60 Hz. By rule of thumb slip is 6 % at 1 kW, 2 % at 40.
    usual = 0.06 * (motor.rated_power / 1000) ** -0.3
    return min(fits, key=lambda fit: abs(math.log(fit[1] / usual)), default=None)
