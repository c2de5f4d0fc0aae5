"""The hardware of one axis."""

import math
from dataclasses import dataclass

from simulators.plant.machines import Machine
from simulators.plant.motor import Motor


@dataclass(frozen=True)
class Gearbox:
    ratio: float = 1.0
    efficiency: float = 1.0
    reverse_efficiency: float | None = None
    """Where it differs from `efficiency`, as a worm's does."""


@dataclass(frozen=True)
class Resistor:
    """The whole network, in W and ohm. Without a resistance, the peak power sets it."""

    continuous_power: float
    peak_power: float
    resistance: float | None = None


@dataclass(frozen=True)
class DriveTrain:
    machine: Machine
    motor: Motor
    gearbox: Gearbox = Gearbox()
    resistor: Resistor | None = None
    brake_torque: float | None = None
    """Nm for each motor. Without it, a brake of 2.5 times the rated torque."""

    @property
    def ratio(self) -> float:
        return self.gearbox.ratio * self.machine.ratio

    def motor_speed(self, load_speed: float) -> float:
        return load_speed / self.machine.radius * self.ratio


@dataclass(frozen=True, kw_only=True)
class PowerUnit:
    """A converter's power stage, in A rms, W and V."""

    model: str
    power: float
    current: float
    """What it carries for good, and what its overload refers to."""
    most_current: float
    standstill_current: float = math.inf
    overload_seconds: float = 60.0
    """How long it carries 150 %."""
    regenerative: bool = False
    chopper_voltage: float = 770.0
    trip_voltage: float = 820.0
