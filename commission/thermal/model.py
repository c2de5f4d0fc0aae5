"""One axis's thermal model: from samples to a load, and from a state to each part's utilisation."""

from functools import cached_property
from typing import Literal

import numpy as np

from commission.analysis.recording import Recording, Series
from commission.errors import InputError
from commission.sizing.design import Design
from commission.sizing.train import CONVERTER_EFFICIENCY
from commission.thermal.converter import ConverterHeat
from commission.thermal.motor import motor_heat
from commission.thermal.network import BODY, HEAT_SINK, OVERLOAD, RESISTOR, STORES, WINDING, Load
from commission.thermal.resistor import resistor_heat
from commission.thermal.torque import Torque

Part = Literal["motor", "converter", "resistor"]
PARTS: tuple[Part, ...] = ("motor", "converter", "resistor")
Samples = Series
"""Four rows: time, speed, current and torque, in the units of a recording."""
MOST_STEPS = 1200
"""A cycle is kept in so many steps."""
_DESIGN_SAMPLES = 12_000


def samples_of(recording: Recording) -> Samples:
    torque = np.full_like(recording.time, np.nan) if recording.torque is None else recording.torque
    return np.array([recording.time, recording.speed, np.abs(recording.current), torque])


class Model:
    def __init__(
        self, design: Design, ambient: float | None = None, *, signed: bool = True
    ) -> None:
        """`signed` is false for samples whose speed or torque has lost its sign."""
        parts = design.parts
        if parts.motor.rated_current is None:
            raise InputError("motor.rated_current: missing; the thermal models need it.")
        self.design, self.signed = design, signed
        self.motor = motor_heat(design, ambient)
        self.converter = ConverterHeat(parts.converter) if parts.converter else None
        self.resistor = None
        self.missing: dict[Part, str] = {}
        """Parts that the axis has and that cannot be modelled, and why."""
        if parts.resistor and parts.resistor.continuous_power:
            self.resistor = resistor_heat(
                parts.resistor, design.axis.thermal.resistor_time_constant
            )
        elif parts.resistor:
            self.missing["resistor"] = "The resistor has no model: give its continuous_power."
        self.torque = Torque(design)
        self._to_link = (parts.motor.efficiency or 1.0) * CONVERTER_EFFICIENCY
        held = (self.motor, self.converter, self.resistor)
        self.parts = tuple(part for part, heat in zip(PARTS, held, strict=True) if heat)
        self.assumptions = tuple(text for heat in held if heat for text in heat.assumptions)
        times = (
            self.motor.body_time,
            self.motor.winding_time,
            self.converter.heat_sink_time if self.converter else 1.0,
            self.resistor.time if self.resistor else 1.0,
        )
        self.quickest: dict[Part, float] = {"motor": self.motor.winding_time / 2}
        """About the least time from cold to the limit, in s."""
        if parts.converter:
            self.quickest["converter"] = parts.converter.overload_time / 2
        if self.resistor:
            self.quickest["resistor"] = self.resistor.pulse_time
        self._rates = 1 / np.array(times)[:, None]

    def load(self, samples: Samples, *, signed: bool | None = None) -> Load:
        """For the steps between the samples, whose speed and current must all be known."""
        time, speed, current = samples[0], np.abs(samples[1]), samples[2]
        motor = self.motor
        # One array for heating, cooling and speed, so that one operation averages them all.
        rows = np.zeros((2 * STORES, len(time)))
        heating, cooling = rows[:STORES], rows[STORES:-1]
        copper, iron = motor.losses(speed, current)
        scale = motor.rated_rise / motor.allowed_rise
        heating[WINDING] = copper * (scale * motor.winding_share)
        heating[BODY] = copper * (scale * (1 - motor.winding_share - motor.speed_share))
        heating[BODY] += iron * (scale * motor.speed_share)
        if self.converter:
            heating[HEAT_SINK], heating[OVERLOAD] = self.converter.loads(current)
        if self.resistor:
            power = self.torque.braking_power(samples, signed=signed or self.signed)
            heating[RESISTOR] = power * (self._to_link / self.resistor.continuous_power)
        heating[:OVERLOAD] *= self._rates
        cooling[:] = self._rates
        cooling[:HEAT_SINK] *= motor.cooling(speed)
        rows[-1] = speed
        steps = (rows[:, 1:] + rows[:, :-1]) * 0.5
        return Load(time[1:] - time[:-1], steps[:STORES], steps[STORES:-1], steps[-1])

    def utilisation(self, states: Series) -> Series:
        """In the order of `PARTS`, for one state or a course of them. 1 is the limit."""
        motor = states[BODY] + states[WINDING] + self.motor.ambient_share
        return np.array([motor, np.maximum(states[HEAT_SINK], states[OVERLOAD]), states[RESISTOR]])

    def designed_samples(self) -> Samples:
        """One designed cycle, closed."""
        cycle_time = self.design.figures.cycle_time
        trace = self.design.trace(cycle_time / _DESIGN_SAMPLES)
        samples = np.array([trace.time, trace.speed, trace.current, trace.torque])
        samples = samples[:, :_DESIGN_SAMPLES]
        return np.column_stack([samples, [cycle_time, *samples[1:, 0]]])

    @cached_property
    def designed(self) -> Load:
        return self.load(self.designed_samples(), signed=True).coarse(MOST_STEPS)
