"""A gearbox's heat and wear go with its mean speed and its torque."""

from dataclasses import dataclass

import numpy as np

from commission.thermal.model import Model, Samples


@dataclass(frozen=True)
class GearDuty:
    """At the motor shaft, for one gearbox."""

    mean_speed: float
    """rad/s, pauses included."""
    torque: float
    """Nm: the cubic mean over the revolutions, as for the life of a bearing."""


def gear_duty(model: Model, samples: Samples) -> GearDuty:
    time, speed = samples[0], np.abs(samples[1])
    torque = model.torque.size(*samples[1:]) / model.design.parts.motor.count
    turned = float(np.trapezoid(speed, time))
    cubed = float(np.trapezoid(speed * torque**3, time))
    return GearDuty(
        turned / float(time[-1] - time[0]), (cubed / turned) ** (1 / 3) if turned else 0
    )
