"""Machines in load-side terms. Lengths in m, masses in kg, angles in rad."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from simulators.units import GRAVITY


class Load(NamedTuple):
    """Inertia in kg m² and torques in Nm, before any efficiency."""

    inertia: float
    friction: float
    weight: float


@dataclass(frozen=True, kw_only=True)
class Machine:
    """What every kind has. Inertia and torques are at the wheel, drum, screw or table."""

    payload: float = 0.0
    efficiency: float = 1.0
    ratio: float = 1.0
    """Of a transmission after the gearbox."""
    inertia: float = 0.0
    friction_torque: float = 0.0
    viscous: float = 0.0
    """Nm for each rad/s."""
    quadratic: float = 0.0
    """Nm for each (rad/s)², as a fan has."""

    @property
    def radius(self) -> float:
        """How far the load moves for one radian."""
        return 1.0

    @property
    def reverse_efficiency(self) -> float:
        return self.efficiency

    @property
    def inertia_before_losses(self) -> float:
        """The part of `inertia` that the gearbox turns without the machine's losses."""
        return 0.0

    def load(self, payload: float) -> Load:
        return Load(self.inertia, self.friction_torque, 0.0)

    def _moving(self, mass: float, friction_force: float, weight_force: float) -> Load:
        radius = self.radius
        return Load(
            self.inertia + mass * radius**2,
            self.friction_torque + friction_force * radius,
            weight_force * radius,
        )


@dataclass(frozen=True, kw_only=True)
class Rotary(Machine):
    """A table, roll or fan. Its moves' speeds are in rad/s, and a payload changes nothing."""

    weight_torque: float = 0.0

    def load(self, payload: float) -> Load:
        return Load(self.inertia, self.friction_torque, self.weight_torque)


@dataclass(frozen=True, kw_only=True)
class Turntable(Machine):
    """A solid disc on a ball slewing ring. Its moves' speeds count at the rim."""

    diameter: float
    mass: float = 0.0
    payload_radius: float = 0.0
    ring_diameter: float = 0.0
    ring_friction: float = 0.0
    radial_force: float = 0.0

    @property
    def radius(self) -> float:
        return self.diameter / 2

    def load(self, payload: float) -> Load:
        inertia = self.mass * self.diameter**2 / 8 + payload * self.payload_radius**2
        tilting = payload * GRAVITY * self.payload_radius
        # The makers' rule weighs a tilting moment with 4.4, and a radial force with 3.806.
        on_the_race = (self.mass + payload) * GRAVITY + 3.806 * self.radial_force
        friction = self.ring_friction * (4.4 * tilting + on_the_race * self.ring_diameter) / 2
        return Load(self.inertia + inertia, self.friction_torque + friction, 0.0)


@dataclass(frozen=True, kw_only=True)
class Travel(Machine):
    wheel_diameter: float
    mass: float = 0.0
    resistance: float = 0.0
    """Travel resistance as a share of the force on the track."""
    friction_force: float = 0.0
    incline: float = 0.0

    @property
    def radius(self) -> float:
        return self.wheel_diameter / 2

    def load(self, payload: float) -> Load:
        mass = self.mass + payload
        return self._on_track(moved=mass, borne=mass, lifted=mass)

    def _on_track(self, *, moved: float, borne: float, lifted: float) -> Load:
        friction = self.resistance * borne * GRAVITY * math.cos(self.incline) + self.friction_force
        return self._moving(moved, friction, lifted * GRAVITY * math.sin(self.incline))


@dataclass(frozen=True, kw_only=True)
class RollerConveyor(Travel):
    roller_mass: float = 0.0
    """Of all rollers. They are solid, so half of it counts at their rim."""

    def load(self, payload: float) -> Load:
        mass = self.mass + payload
        return self._on_track(moved=mass + self.roller_mass / 2, borne=mass, lifted=mass)


@dataclass(frozen=True, kw_only=True)
class Belt(Travel):
    """The upper strand slides on its bed, and the lower one hangs free."""

    strand: float = 0.0
    """The mass of one."""

    def load(self, payload: float) -> Load:
        on_top = self.mass + payload + self.strand
        return self._on_track(moved=on_top + self.strand, borne=on_top, lifted=on_top)


@dataclass(frozen=True, kw_only=True)
class Chain(Travel):
    """Both strands slide, and balance on a slope. What is towed rolls on wheels of its own."""

    strand: float = 0.0
    towed: float = 0.0

    def load(self, payload: float) -> Load:
        carried = self.mass + payload
        borne = carried + 2 * self.strand
        return self._on_track(moved=borne + self.towed, borne=borne, lifted=carried + self.towed)


@dataclass(frozen=True, kw_only=True)
class Hoist(Machine):
    drum_diameter: float
    mass: float = 0.0
    counterweight: float = 0.0
    reeving: float = 1.0

    @property
    def radius(self) -> float:
        return self.drum_diameter / 2 / self.reeving

    def load(self, payload: float) -> Load:
        hanging = self.mass + payload
        return self._moving(
            hanging + self.counterweight, 0.0, (hanging - self.counterweight) * GRAVITY
        )


@dataclass(frozen=True, kw_only=True)
class Spindle(Machine):
    """`efficiency` is the thread's, and `inertia` the screw's."""

    lead: float
    screw_diameter: float | None = None
    mass: float = 0.0
    incline: float = 0.0
    friction: float = 0.0
    """The guideway's coefficient."""
    friction_force: float = 0.0

    @property
    def radius(self) -> float:
        return self.lead / math.tau

    @property
    def reverse_efficiency(self) -> float:
        """Negative for a self-locking thread, which has to be driven downhill too."""
        if self.screw_diameter is None:
            return 2 - 1 / self.efficiency
        slope = self.lead / (math.pi * self.screw_diameter)
        friction_angle = math.atan(slope / self.efficiency) - math.atan(slope)
        return math.tan(math.atan(slope) - friction_angle) / slope

    @property
    def inertia_before_losses(self) -> float:
        return self.inertia

    def load(self, payload: float) -> Load:
        mass = self.mass + payload
        force = mass * GRAVITY
        friction = self.friction * force * math.cos(self.incline) + self.friction_force
        return self._moving(mass, friction, force * math.sin(self.incline))
