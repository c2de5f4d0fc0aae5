"""The DC link between rectifier and inverter, on 400 V mains."""

import math

from simulators.plant.train import PowerUnit, Resistor

MAINS_VOLTAGE = 400.0
_RECTIFIED = 1.38 * MAINS_VOLTAGE
_FARAD_PER_AMPERE = 50e-6
_INVERTER_EFFICIENCY = 0.98
_CONTROLLER_MARGIN = 20.0
"""V below the chopper, so a Vdc_max controller that is left on keeps the resistor idle."""
_CONTROLLER_TIME = 0.05


class DcLink:
    def __init__(self, unit: PowerUnit, resistor: Resistor | None) -> None:
        self._unit = unit
        self._capacitance = _FARAD_PER_AMPERE * unit.current
        self._chopper_power = 0.0
        if resistor is not None:
            self._chopper_power = (
                unit.chopper_voltage**2 / resistor.resistance
                if resistor.resistance
                else resistor.peak_power
            )
        self.voltage = _RECTIFIED
        self.resistor_power = 0.0

    @property
    def overvoltage(self) -> bool:
        return self.voltage > self._unit.trip_voltage

    def room(self, seconds: float) -> float:
        """The power in W that a Vdc_max controller lets the motor feed in."""
        if self._unit.regenerative:
            return math.inf
        held = self._energy(self._unit.chopper_voltage - _CONTROLLER_MARGIN)
        return (held - self._energy(self.voltage)) / max(seconds, _CONTROLLER_TIME)

    def step(self, seconds: float, motor_power: float) -> None:
        """`motor_power` is electrical, and negative while the motor feeds back."""
        if self._unit.regenerative:
            return
        fed = -motor_power * (_INVERTER_EFFICIENCY if motor_power < 0 else 1 / _INVERTER_EFFICIENCY)
        own_supply = 0.001 * self._unit.power
        energy = self._energy(self.voltage) + (fed - own_supply) * seconds
        excess = energy - self._energy(self._unit.chopper_voltage)
        self.resistor_power = min(excess / seconds, self._chopper_power) if excess > 0 else 0.0
        energy -= self.resistor_power * seconds
        self.voltage = math.sqrt(max(2 * energy / self._capacitance, _RECTIFIED**2))

    def _energy(self, voltage: float) -> float:
        return self._capacitance * voltage * voltage / 2
