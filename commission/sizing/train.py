"""A drive train doing a job: its speed, torque, current and power at each sample."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from commission.axis.gearbox import Gearbox
from commission.axis.motor import Motor
from commission.sizing import gearing
from commission.sizing.arrays import Stack, Values, otherwise
from commission.sizing.job import Job
from commission.sizing.motor import current, linear_current, weakening
from commission.sizing.parts import ConverterUnit, Parts, ResistorBank
from commission.sizing.shaft import through

CONVERTER_EFFICIENCY = 0.98


@cache
def direct_drive() -> Gearbox:
    return Gearbox.model_validate({"ratio": 1})


class Train:
    """One drive train, or every combination of some candidates.

    For candidates the array axes are sample, motor, gearbox, converter and resistor. Their
    converters are of one family. Torques are one motor's; currents and powers are of all motors.
    """

    def __init__(
        self,
        job: Job,
        motors: Sequence[Motor],
        gearboxes: Sequence[Gearbox],
        converters: Sequence[ConverterUnit],
        resistors: Sequence[ResistorBank],
        *,
        many: bool = True,
    ) -> None:
        def along(place: int) -> tuple[int, ...]:
            return (-1,) + (1,) * (3 - place) if many else ()

        self.job, self.axis = job, job.axis
        self.many = many
        self.geared = bool(gearboxes)
        self.motor = Stack(motors, along(0))
        self.gearbox = Stack(gearboxes or [direct_drive()], along(1))
        self.converter = Stack(converters, along(2)) if converters else None
        self.resistor = Stack(resistors, along(3)) if resistors else None
        self.count = motors[0].count
        self._column = (-1, 1, 1, 1, 1) if many else (-1,)

    @classmethod
    def of(cls, job: Job, parts: Parts) -> "Train":
        return cls(
            job,
            [parts.motor],
            [parts.gearbox] if parts.gearbox else [],
            [parts.converter] if parts.converter else [],
            [parts.resistor] if parts.resistor else [],
            many=False,
        )

    def column(self, samples: Values) -> Values:
        return samples.reshape(self._column)

    @cached_property
    def efficiency(self) -> Values:
        return self.gearbox.each(gearing.forward_efficiency)

    @cached_property
    def reverse_efficiency(self) -> Values:
        return self.gearbox.each(gearing.reverse_efficiency)

    @cached_property
    def rotor_inertia(self) -> Values:
        """Of one motor and what turns with it."""
        brake = self.axis.brake.inertia if self.axis.brake else 0.0
        return self.motor.inertia + self.motor.extra_inertia + self.gearbox.inertia + brake

    @cached_property
    def load_inertia(self) -> Values:
        """One motor's share, at its shaft."""
        return self.job.inertia / self.count / self.gearbox.ratio**2

    @cached_property
    def inertia_ratio(self) -> Values:
        return self.load_inertia / np.where(self.motor.inertia > 0, self.rotor_inertia, np.nan)

    @cached_property
    def top_speed(self) -> Values:
        return self.job.top_speed * self.gearbox.ratio

    @cached_property
    def mean_speed(self) -> Values:
        return self.job.mean_speed * self.gearbox.ratio

    @cached_property
    def speed(self) -> Values:
        return self.column(self.job.speed) * self.gearbox.ratio

    @cached_property
    def output_torque(self) -> Values:
        """The size of one gearbox's, at each of the job's samples."""
        return np.abs(self.job.torque) / self.count

    @cached_property
    def peak_output_torque(self) -> float:
        return float(self.output_torque[self.job.checked].max())

    @cached_property
    def steady_output_torque(self) -> float:
        return float(np.abs(self.job.static_torque[self.job.designed]).max()) / self.count

    def at_motor(self, output_torque: Values) -> Values:
        geared = self.column(output_torque) / (self.count * self.gearbox.ratio)
        direction = self.column(self.job.direction)
        return through(geared, direction, self.efficiency, self.reverse_efficiency)

    @cached_property
    def torque(self) -> Values:
        spin_up = self.column(self.job.acceleration) * self.gearbox.ratio
        return self.at_motor(self.job.torque) + self.rotor_inertia * spin_up

    @cached_property
    def effort(self) -> Values:
        """The size of the torque."""
        return np.abs(self.torque)

    @cached_property
    def steady_torque(self) -> Values:
        """The largest with no acceleration. A triangular move has one too."""
        moving = self.job.static_torque * np.abs(self.job.direction)
        return np.abs(self.at_motor(moving)[self.job.designed]).max(axis=0)

    @cached_property
    def weakening(self) -> Values:
        if self.axis.on_line:
            return np.ones_like(self.speed)
        return weakening(self.motor, self.speed)

    @cached_property
    def current(self) -> Values:
        return current(self.motor, self.torque, self.weakening) * self.column(self.job.powered)

    @cached_property
    def linear_current(self) -> Values:
        return linear_current(self.motor, self.torque, self.weakening)

    @cached_property
    def sizing_current(self) -> Values:
        """The larger of the two rules, which is what a converter's overload is judged on."""
        return np.maximum(self.current, self.linear_current)

    @cached_property
    def power(self) -> Values:
        """At the shafts. Negative while braking."""
        return self.torque * self.speed * self.count

    @cached_property
    def braking_power(self) -> Values:
        return np.maximum(-self.power, 0.0)

    @cached_property
    def link_power(self) -> Values:
        """What braking puts into the DC link. A motor with no stated efficiency counts as ideal."""
        return self.braking_power * (otherwise(self.motor.efficiency, 1.0) * CONVERTER_EFFICIENCY)

    @cached_property
    def drawn_power(self) -> Values:
        """What motoring takes from the DC link. NaN if the motor has no stated efficiency."""
        return np.maximum(self.power, 0.0) / (self.motor.efficiency * CONVERTER_EFFICIENCY)

    @cached_property
    def peak_link_power(self) -> Values:
        return self.link_power[self.job.checked].max(axis=0)
