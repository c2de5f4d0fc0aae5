"""Identical motors in parallel on one converter."""

import math
from dataclasses import dataclass

from simulators.units import RPM, clamp, lag

_IRON_SHARE = 0.3
"""Of the rated losses; the rest is copper."""
_STATOR_DROP = 0.03
"""Share of the rated voltage that rated load loses in the stator."""
_BOOST_BELOW = 0.3
"""Share of the rated speed below which the voltage boost makes up for a further drop."""


@dataclass(frozen=True, kw_only=True)
class Motor:
    """The nameplate of one motor: Nm, A rms, kg m²."""

    rated_speed_rpm: float
    rated_torque: float
    rated_current: float
    inertia: float
    count: int = 1
    synchronous: bool = False
    power_factor: float = 0.83
    no_load_current: float | None = None
    efficiency: float = 0.88
    breakdown_ratio: float = 3.0
    """The most torque that the motor can give, over its rated torque."""
    forced_cooling: bool = False

    @property
    def rated_power(self) -> float:
        return self.rated_torque * self.rated_speed_rpm * RPM

    @property
    def magnetising_current(self) -> float:
        if self.no_load_current is not None:
            return self.no_load_current
        return 0.0 if self.synchronous else self.rated_current * math.sqrt(1 - self.power_factor**2)

    @property
    def frequency(self) -> float:
        """Hz: that of the mains whose field runs just ahead of the rotor, else of four poles."""
        if self.synchronous:
            return self.rated_speed_rpm / 20
        for mains in (50, 60):
            pole_pairs = 60 * mains // self.rated_speed_rpm
            if pole_pairs and 0.88 < self.rated_speed_rpm * pole_pairs / (60 * mains) < 1:
                return mains
        return self.rated_speed_rpm / 30 / 0.97

    @property
    def field_speed_rpm(self) -> float:
        return 60 * self.frequency / round(60 * self.frequency / self.rated_speed_rpm - 0.2)


class Motors:
    """The electrical state of all motors together. Flux is a share of the rated flux."""

    def __init__(self, motor: Motor) -> None:
        self.nameplate = motor
        self.rated_speed = motor.rated_speed_rpm * RPM
        self.rated_torque = motor.count * motor.rated_torque
        self.rated_current = motor.count * motor.rated_current
        self.rated_slip = motor.field_speed_rpm * RPM - self.rated_speed
        self.magnetising_time = (
            0.0 if motor.synchronous else clamp(0.2 * (motor.rated_power / 1000) ** 0.25, 0.1, 0.8)
        )
        self._magnetising_current = motor.count * motor.magnetising_current
        self.torque_per_ampere = self.rated_torque / math.sqrt(
            self.rated_current**2 - self._magnetising_current**2
        )
        self._rated_losses = motor.count * motor.rated_power * (1 / motor.efficiency - 1)
        self.flux = self.torque = self.current = self.losses = self.relative_losses = 0.0
        self.fluxed = False
        self._wanted_flux = 0.0

    def excite(self, seconds: float, speed: float, *, vector: bool) -> None:
        """Weakens the field above rated speed. Under V/f the flux also sags with the load."""
        if self.nameplate.synchronous:
            self.flux = self._wanted_flux = 1.0
        else:
            relative = abs(speed) / self.rated_speed
            wanted = 1 / relative if relative > 1 else 1.0
            if not vector:
                load = (self.torque if speed >= 0 else -self.torque) / self.rated_torque
                wanted *= max(0.7, 1 + _STATOR_DROP * (1 - load / max(relative, _BOOST_BELOW)))
            self._wanted_flux = wanted
            self.flux += (wanted - self.flux) * lag(seconds, self.magnetising_time / 4)
        self.fluxed = abs(self._wanted_flux - self.flux) < 1e-4

    def most_torque(self, current_limit: float) -> float:
        """What the flux gives at this current, short of pulling out."""
        spare = current_limit**2 - (self._magnetising_current * self._wanted_flux) ** 2
        by_current = self.torque_per_ampere * self.flux * math.sqrt(max(spare, 0.0))
        return min(by_current, self.nameplate.breakdown_ratio * self.rated_torque * self.flux**2)

    def torque_at(self, current: float) -> float:
        """At rated flux."""
        spare = max(current**2 - self._magnetising_current**2, 0.0)
        return self.torque_per_ampere * math.sqrt(spare)

    def give(self, torque: float, speed: float) -> None:
        self.torque = torque
        active = torque / (self.torque_per_ampere * self.flux) if torque else 0.0
        self.current = math.hypot(active, self._magnetising_current * self._wanted_flux)
        iron = self.flux**2 * (abs(speed) / self.rated_speed) ** 1.5
        copper = (self.current / self.rated_current) ** 2
        self.relative_losses = _IRON_SHARE * iron + (1 - _IRON_SHARE) * copper
        self.losses = self._rated_losses * self.relative_losses

    def switch_off(self) -> None:
        self.flux = self.torque = self.current = self.losses = self.relative_losses = 0.0
