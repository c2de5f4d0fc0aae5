"""What torque or current a machine would show in each window, for any set of parameters."""

from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from commission.analysis.expected import RUN, Expected
from commission.analysis.machine import Change
from commission.analysis.observed import Observed
from commission.analysis.recording import Series
from commission.analysis.windows import Windows
from commission.sizing.arrays import Values

SpeedLoad = Literal["viscous", "drag"] | None

_NAMEPLATE_NO_LOAD = 0.15
"""How far IN sin φ usually is from a motor's true no-load current."""
_WRITTEN_NO_LOAD = 0.07


@dataclass(frozen=True)
class MotorTraits:
    """What decides the current for a torque, beyond the nameplate."""

    no_load_current: Values
    flux_drop: Values = 0.0
    """Share of the flux lost to rated load at rated speed, as under V/f control."""
    weakening_speed: Values = np.inf

    def current(self, expected: Expected, torque: Values, speed: Values) -> Values:
        """`torque` is positive while motoring, and `speed` always."""
        load = torque / expected.rated_torque
        flux = np.minimum(1.0, self.weakening_speed / speed)
        slow = np.maximum(speed / expected.motor.base_speed, 0.25)
        flux = flux * np.clip(1 - self.flux_drop * (load / slow - 1), 0.5, 1.5)
        return np.hypot(self.no_load_current * flux, self.active_current(expected) * load / flux)

    def active_current(self, expected: Expected) -> Values:
        """At rated torque. The power factor and the no-load current each tell it, so both count."""
        squares = expected.no_load_current**2 + self.no_load_current**2
        least = 0.1 * expected.rated_current**2
        return np.sqrt(np.maximum(expected.rated_current**2 - squares / 2, least))


class LoadModel:
    """Each parameter is a field of `Change` or `MotorTraits`, in deviations of its prior."""

    def __init__(
        self, observed: Observed, windows: Windows, *, speed_load: SpeedLoad, no_load: float | None
    ) -> None:
        self.expected = expected = observed.expected
        self.windows, self.speed_load = windows, speed_load
        self.from_torque = observed.channels.torque is not None
        self.one_way = bool(np.all(windows.direction == windows.direction[0]))
        self.runs_only = bool(np.all(windows.phase == RUN))
        self.top_speed = float(windows.speed.max())
        self._shafts = expected.shaft_for_each(observed.match.designed[windows.move], windows.phase)
        self._means, self._deviations = np.array(
            [*self._change_priors(speed_load), *self._motor_priors(no_load)]
        ).T

    @property
    def size(self) -> int:
        return len(self._means)

    @property
    def weight_rules(self) -> bool:
        """Moving one way only, friction and weight add up. The larger one takes the difference."""
        heaviest = self.expected.heaviest
        return abs(heaviest.weight_torque) > heaviest.friction_torque

    def meaning(self, parameters: Series) -> tuple[Change, MotorTraits]:
        """Rows of parameters give a column in each field."""
        values = self._means + self._deviations * parameters
        columns = list(values.T[:, :, None]) if values.ndim == 2 else values.tolist()
        split = len(fields(Change))
        return Change(*columns[:split]), MotorTraits(*columns[split:])

    def guess(self, inertia: float, friction: float, weight: float, at_speed: float = 0) -> Series:
        """`at_speed` is a load that grows with speed, as a share of its prior's deviation."""
        values = np.zeros(self.size)
        values[:3] = inertia, friction, weight
        free = self._deviations > 0
        parameters = np.divide(values, self._deviations, out=np.zeros(self.size), where=free)
        parameters[3:5] = at_speed
        return parameters

    def shown(self, parameters: Series) -> Series:
        """The size of the torque, or the current."""
        change, motor = self.meaning(parameters)
        return self.shown_by(change, motor)

    def shown_by(self, change: Change, motor: MotorTraits) -> Series:
        torque = self.torque(change)
        if self.from_torque:
            return np.abs(torque)
        return np.asarray(motor.current(self.expected, torque, self.windows.speed))

    def torque(self, change: Change) -> Series:
        """Positive while motoring."""
        windows, way = self.windows, self.windows.direction
        shaft = change.applied(self._shafts, self.expected.heaviest, windows.speed)
        return way * shaft.motor_torque(way * windows.speed, way * windows.acceleration, way)

    def surprise(self, parameters: Series) -> float:
        """A cost for straying from the design. It is too mild to bend a fit, but breaks a tie."""
        change, shaft = self.meaning(parameters)[0], self.expected.heaviest
        steady = shaft.friction_torque + abs(shaft.weight_torque) + 0.1 * self.expected.rated_torque
        inertia = shaft.inertia or np.inf
        shares = np.array(
            [change.inertia / inertia, change.friction / steady, change.weight / steady]
        )
        # Nothing drives a machine harder the faster it goes.
        pushes = min(0.0, change.speed_load(self.top_speed) + shaft.speed_load(self.top_speed))
        massless = change.inertia < -0.95 * (shaft.load_inertia + shaft.screw_inertia) < 0
        unnatural = (10 * pushes / steady) ** 2 + 20 * massless
        return float(4 * np.log1p((shares / 0.3) ** 2).sum() + unnatural)

    def _change_priors(self, speed_load: SpeedLoad) -> list[tuple[float, float]]:
        heaviest, rated = self.expected.heaviest, self.expected.rated_torque
        steady = heaviest.friction_torque + float(heaviest.speed_load(self.top_speed))
        slight = 0.02 * steady + 0.001 * rated
        could_be = heaviest.inertia + rated / max(np.abs(self.windows.acceleration).max(), 1.0)
        deviations = Change(
            # Fitted to the noise of runs alone, it would decide between rival machines.
            inertia=0.0 if self.runs_only else 3 * could_be,
            friction=0.0 if self.one_way and self.weight_rules else 2 * rated,
            weight=0.0 if self.one_way and not self.weight_rules else 2 * rated,
            viscous=(rated if speed_load == "viscous" else slight) / self.top_speed,
            drag=(rated if speed_load == "drag" else slight) / self.top_speed**2,
            losses=0.15,
            payload_inertia=0.5,
            payload_friction=0.5,
            payload_weight=0.5,
        )
        return [(0.0, getattr(deviations, field.name)) for field in fields(Change)]

    def _motor_priors(self, measured: float | None) -> list[tuple[float, float]]:
        motor, no_load = self.expected.motor, self.expected.no_load_current
        if self.from_torque or motor.kind == "synchronous":
            return [(no_load, 0.0), (0.0, 0.0), (np.inf, 0.0)]
        written = "no_load_current" in motor.model_fields_set
        doubt = _WRITTEN_NO_LOAD if written else _NAMEPLATE_NO_LOAD
        return [
            (measured, 0.04 * measured) if measured else (no_load, doubt * no_load),
            (0.0, 0.015),
            (motor.base_speed, 0.05 * motor.base_speed),
        ]
