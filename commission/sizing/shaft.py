"""What every machine comes down to at the motor shaft."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from commission.axis.fields import Curve
from commission.sizing.arrays import Values


@dataclass(frozen=True)
class Shaft:
    """One payload at the motor shaft, all motors together, before efficiency. kg m², Nm, rad/s."""

    rotor_inertia: float
    """Turns with the motors, free of all losses."""
    load_inertia: float
    """Lies behind the machine's and the gearbox's losses."""
    friction_torque: float = 0.0
    """Opposes motion, either way."""
    weight_torque: float = 0.0
    """Positive opposes positive speed."""
    screw_inertia: float = 0.0
    """Lies behind the gearbox's losses, but before the thread's."""
    drag: float = 0.0
    """Torque per speed squared, as of a fan."""
    load_curve: Curve = ()
    """Further torque against motion, as (speed, torque) points."""
    machine_efficiency: float = 1.0
    machine_reverse_efficiency: float = 1.0
    """While the load drives. Zero or less means self-locking."""
    gear_efficiency: float = 1.0
    gear_reverse_efficiency: float = 1.0

    @property
    def inertia(self) -> float:
        """Rotors and load, with no losses."""
        return self.rotor_inertia + self.screw_inertia + self.load_inertia

    @property
    def efficiency(self) -> float:
        return self.machine_efficiency * self.gear_efficiency

    @property
    def reverse_efficiency(self) -> float:
        if self.machine_reverse_efficiency <= 0:
            return self.machine_reverse_efficiency / self.gear_efficiency
        return self.machine_reverse_efficiency * self.gear_reverse_efficiency

    def speed_load(self, speed: ArrayLike) -> NDArray[np.float64]:
        """The size of the speed-dependent load torque."""
        magnitude = np.abs(np.asarray(speed, dtype=float))
        torque: NDArray[np.float64] = self.drag * magnitude**2
        if self.load_curve:
            torque = torque + np.interp(magnitude, *np.array(self.load_curve).T)
        return torque

    def gear_torque(self, speed: Values, acceleration: Values, direction: Values) -> Values:
        """What the gearbox output gives, referred to the motor shaft."""
        against = self.friction_torque
        if self.drag or self.load_curve:
            against = against + self.speed_load(speed)  # type: ignore[assignment]
        load = self.load_inertia * acceleration + against * direction + self.weight_torque
        torque = through(load, direction, self.machine_efficiency, self.machine_reverse_efficiency)
        return torque + self.screw_inertia * acceleration

    def motor_torque(
        self, speed: ArrayLike, acceleration: ArrayLike = 0.0, direction: ArrayLike | None = None
    ) -> NDArray[np.float64]:
        """Signed, for all motors together.

        `direction` is 1, -1, or 0 while holding. It defaults to the sign of the speed, and at rest
        to that of the acceleration. Holding takes the bare weight, since no power flows.
        """
        speed, acceleration = np.asarray(speed, float), np.asarray(acceleration, float)
        if direction is None:
            direction = np.sign(np.where(speed == 0, acceleration, speed))
        direction = np.asarray(direction, float)
        geared = self.gear_torque(speed, acceleration, direction)
        torque = through(geared, direction, self.gear_efficiency, self.gear_reverse_efficiency)
        return np.asarray(torque + self.rotor_inertia * acceleration)


def through(torque: Values, direction: Values, efficiency: Values, reverse: Values) -> Values:
    """The torque before a lossy stage: divided while it is driven, multiplied while it drives."""
    flow = torque * direction
    return torque * np.where(flow > 0, 1 / efficiency, np.where(flow < 0, reverse, 1.0))
