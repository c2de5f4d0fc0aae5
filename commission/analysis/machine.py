"""The machine as built: how its shaft differs from the designed one."""

from dataclasses import dataclass, replace

from commission.analysis.estimate import Estimate, Measured
from commission.sizing.arrays import Values
from commission.sizing.shaft import Shaft


@dataclass(frozen=True)
class Change:
    """From the designed shaft to the built one, in kg m², Nm and rad/s."""

    inertia: Values = 0.0
    friction: Values = 0.0
    weight: Values = 0.0
    viscous: Values = 0.0
    """Torque per speed."""
    drag: Values = 0.0
    """Torque per speed squared."""
    losses: Values = 0.0
    """Share by which the transmission loses more than designed."""
    payload_inertia: Values = 0.0
    """Share by which the moves differ more from each other than designed. So do the next two."""
    payload_friction: Values = 0.0
    payload_weight: Values = 0.0

    def applied(self, shaft: Shaft, heaviest: Shaft, speed: Values = 0.0) -> Shaft:
        """At one speed, whose load is counted into the friction. The fields may be arrays."""
        machine, gear = (
            self.losses * efficiency * (1 - efficiency)
            for efficiency in (shaft.machine_efficiency, shaft.gear_efficiency)
        )
        return replace(
            shaft,
            load_inertia=shaft.load_inertia
            + self.inertia
            + self.payload_inertia * (shaft.load_inertia - heaviest.load_inertia),
            friction_torque=shaft.friction_torque
            + self.friction
            + self.payload_friction * (shaft.friction_torque - heaviest.friction_torque)
            + self.speed_load(speed),
            weight_torque=shaft.weight_torque
            + self.weight
            + self.payload_weight * (shaft.weight_torque - heaviest.weight_torque),
            machine_efficiency=shaft.machine_efficiency - machine,
            machine_reverse_efficiency=shaft.machine_reverse_efficiency - machine,
            gear_efficiency=shaft.gear_efficiency - gear,
            gear_reverse_efficiency=shaft.gear_reverse_efficiency - gear,
        )

    def speed_load(self, speed: Values) -> Values:
        return (self.viscous + self.drag * speed) * speed


@dataclass(frozen=True)
class FittedMachine:
    """Its figures are those of the heaviest designed move: all motors, before efficiency."""

    change: Change
    heaviest: Shaft
    """As designed."""
    inertia: Measured
    friction: Measured
    weight: Measured
    speed_load: Measured
    """Nm at `speed`."""
    running_resistance: Estimate
    """That and the friction together, which is often much surer than either."""
    speed: float
    no_load_current: Measured
    from_torque: bool
    one_way: bool
    misfit: float
    """What the model leaves unexplained, as a share of the highest load."""
    braking_torque: Estimate
    """Nm where it brakes hardest, or drives least."""
    notes: tuple[str, ...] = ()
