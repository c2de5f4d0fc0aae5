"""What every kind of machine comes down to at the output of its gearbox."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from commission.axis.fields import Curve
from commission.sizing.arrays import Values
from commission.sizing.check import Detail
from commission.sizing.shaft import Shaft


class ByPayload(NamedTuple):
    empty: float = 0.0
    per_kg: float = 0.0

    def at(self, payload: Values) -> Values:
        return self.empty + self.per_kg * payload

    def times(self, factor: float) -> "ByPayload":
        return ByPayload(self.empty * factor, self.per_kg * factor)

    def plus(self, constant: float) -> "ByPayload":
        return ByPayload(self.empty + constant, self.per_kg)


_NONE = ByPayload()


@dataclass(frozen=True)
class Load:
    """All motors together, before efficiency, in kg m² and Nm."""

    lever: float
    """The load's metres, or its radians if it is `rotary`, for each radian."""
    rotary: bool = False
    payload: float = 0.0
    test_load: float | None = None
    inertia: ByPayload = _NONE
    friction: ByPayload = _NONE
    weight: ByPayload = _NONE
    wind: float = 0.0
    screw_inertia: float = 0.0
    drag: float = 0.0
    curve: Curve = ()
    efficiency: float = 1.0
    reverse_efficiency: float = 1.0
    details: tuple[Detail, ...] = field(default=(), compare=False)

    def behind(self, ratio: float) -> "Load":
        """As seen through a lossless transmission."""
        if ratio == 1:
            return self
        return replace(
            self,
            lever=self.lever / ratio,
            inertia=self.inertia.times(ratio**-2),
            friction=self.friction.times(1 / ratio),
            weight=self.weight.times(1 / ratio),
            wind=self.wind / ratio,
            screw_inertia=self.screw_inertia / ratio**2,
            drag=self.drag / ratio**3,
            curve=tuple((speed * ratio, torque / ratio) for speed, torque in self.curve),
        )

    def shaft(self, payload: Values, process: Values = 0.0, headwind: Values = 1.0) -> Shaft:
        """With no motor or gearbox yet. `process` is a force or torque at the load."""
        friction: Any = self.friction.at(payload) + self.wind * headwind + process * self.lever
        return Shaft(
            rotor_inertia=0.0,
            load_inertia=self.inertia.at(payload),
            friction_torque=friction,
            weight_torque=self.weight.at(payload),
            screw_inertia=self.screw_inertia,
            drag=self.drag,
            load_curve=self.curve,
            machine_efficiency=self.efficiency,
            machine_reverse_efficiency=self.reverse_efficiency,
        )
