"""The rigid shaft from rotor to load. Everything here is at the motor shaft."""

import math

from simulators.plant.machines import Load
from simulators.plant.train import DriveTrain


def at_motor_shaft(train: DriveTrain, payload: float) -> Load:
    """All motors together, rotors included, before efficiency."""
    load, ratio = train.machine.load(payload), train.ratio
    rotors = train.motor.count * train.motor.inertia
    return Load(rotors + load.inertia / ratio**2, load.friction / ratio, load.weight / ratio)


class Shaft:
    """`direction` is +1 or -1: friction and efficiency both depend on it."""

    def __init__(self, train: DriveTrain) -> None:
        machine, gearbox, motor, ratio = train.machine, train.gearbox, train.motor, train.ratio
        self._train = train
        self._rotors = motor.count * motor.inertia
        self._screw = machine.inertia_before_losses / ratio**2
        self._viscous = machine.viscous / ratio**2
        self._quadratic = machine.quadratic / ratio**3
        reverse = gearbox.reverse_efficiency
        # Each pair is indexed by "the motor drives the load".
        self._gear = (gearbox.efficiency if reverse is None else reverse, 1 / gearbox.efficiency)
        self._machine = (machine.reverse_efficiency, 1 / machine.efficiency)
        self.brake_torque = motor.count * (train.brake_torque or 2.5 * motor.rated_torque)
        self._lever, self._process = machine.radius / ratio, 0.0
        self.speed = 0.0
        self.acceleration = 0.0
        self.carry(machine.payload)

    def carry(self, payload: float) -> None:
        self.payload = payload
        self.load = at_motor_shaft(self._train, payload)
        self._moved = self.load.inertia - self._rotors - self._screw

    def resist(self, process: float) -> None:
        """With a force at the load, or for a rotary machine a torque."""
        self._process = process * self._lever

    def torque_for(self, acceleration: float, direction: int) -> float:
        inertia, torque = self._line(acceleration, direction)
        return inertia * acceleration + torque

    def drive(self, seconds: float, torque: float, *, braked: bool = False) -> None:
        """Moves as this torque makes it. At rest, friction holds until one way overcomes it."""
        brake = self.brake_torque if braked else 0.0
        for direction in (1, -1):
            if self.speed * direction < 0:
                continue
            acceleration = self._acceleration(torque - brake * direction, direction)
            if self.speed or acceleration * direction > 0:
                self.accelerate(seconds, acceleration)
                return
        self.acceleration = 0.0

    def accelerate(self, seconds: float, acceleration: float) -> None:
        speed = self.speed + acceleration * seconds
        # Friction turns round at zero, so a reversal stops there first.
        self.speed = 0.0 if speed * self.speed < 0 else speed
        self.acceleration = acceleration

    def _acceleration(self, torque: float, direction: int) -> float:
        """Torque is piecewise linear in acceleration, so Newton's method ends in a few steps."""
        acceleration = self.acceleration
        for _ in range(4):
            inertia, resisting = self._line(acceleration, direction)
            guess, acceleration = acceleration, (torque - resisting) / inertia
            if math.isclose(guess, acceleration):
                break
        return acceleration

    def _line(self, acceleration: float, direction: int) -> tuple[float, float]:
        """Inertia and steady torque as the motor feels them, with power flowing as it then does."""
        speed = abs(self.speed)
        friction = (
            self.load.friction + self._process + (self._viscous + self._quadratic * speed) * speed
        )
        torque = self.load.weight + direction * friction
        machine = self._machine[(self._moved * acceleration + torque) * direction > 0]
        inertia, torque = machine * self._moved + self._screw, machine * torque
        gear = self._gear[(inertia * acceleration + torque) * direction > 0]
        # A self-locking stage can take away inertia, but never all of it.
        return max(self._rotors + gear * inertia, 0.1 * self._rotors), gear * torque
