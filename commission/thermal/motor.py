"""The motor's heat: a winding that warms quickly, in a body that warms slowly."""

from dataclasses import dataclass, field

import numpy as np

from commission.analysis.recording import Series
from commission.axis.motor import Motor
from commission.sizing import motor as curves
from commission.sizing.derating import motor_derating
from commission.sizing.design import Design
from commission.sizing.rules.motor_heat import derating
from commission.sizing.train import Train

RATED_AMBIENT = 40.0
CLASS_RISES = {"B": 80.0, "F": 105.0, "H": 125.0}
"""K above 40 °C that IEC 60034-1 allows a winding, measured by its resistance."""
WINDING_SHARE, SPEED_SHARE = 0.2, 0.25
"""Of the rated rise: the winding's lead over the body, and what iron and friction add."""
_BODY_PER_WINDING_TIME = 8.0
# Typical of enclosed motors, and on the short side, which errs hot.
_KILOWATTS, _MINUTES = (0.1, 1.0, 10.0, 100.0, 1000.0), (8.0, 13.0, 24.0, 42.0, 60.0)
_ENERGISED = 0.02
_LEAST_COOLING = 0.05


@dataclass(frozen=True)
class MotorHeat:
    rated_current: float
    """A rms, all motors together."""
    rated_speed: float
    has_magnets: bool
    ambient: float
    allowed_rise: float
    rated_rise: float
    winding_share: float
    speed_share: float
    body_time: float
    winding_time: float
    cooling_curve: tuple[Series, Series] = field(compare=False)
    """Speeds, and the share of the rated cooling at each."""
    assumptions: tuple[str, ...]

    @property
    def ambient_share(self) -> float:
        """What a hot site takes of the allowed rise. A cool one earns nothing."""
        return max(0.0, self.ambient - RATED_AMBIENT) / self.allowed_rise

    def losses(self, speed: Series, current: Series) -> tuple[Series, Series]:
        """Those from current and those from speed, each 1 at rated load. `speed` is unsigned."""
        copper = np.square(current / self.rated_current)
        relative = speed / self.rated_speed
        if self.has_magnets:
            return copper, relative**1.5
        # The flux goes with the current, and is weakened above rated speed.
        return copper, np.minimum(relative, 1.0) ** 1.5 * (copper > _ENERGISED**2)

    def cooling(self, speed: Series) -> Series:
        return np.asarray(np.interp(speed, *self.cooling_curve))

    def temperature(self, utilisation: float) -> float:
        return min(self.ambient, RATED_AMBIENT) + utilisation * self.allowed_rise

    def utilisation(self, temperature: float) -> float:
        return (temperature - min(self.ambient, RATED_AMBIENT)) / self.allowed_rise


def motor_heat(design: Design, ambient: float | None = None) -> MotorHeat:
    """For a motor whose rated current is known. `ambient` is a measured one, in °C."""
    axis, motor, given = design.axis, design.parts.motor, design.axis.thermal
    assert motor.rated_current is not None
    # A derating that the file gives has the site's ambient in it already.
    if ambient is None and (motor.derating is None or given.rated_rise):
        ambient = axis.site.ambient
    rated_rise = CLASS_RISES[given.temperature_class or motor.utilisation] / _allowed_losses(design)
    heat_class = given.temperature_class or motor.utilisation
    typical = 60 * np.interp(np.log(motor.rated_power / 1000), np.log(_KILOWATTS), _MINUTES)
    body_time = given.motor_time_constant or float(typical)
    winding_time = given.winding_time_constant or body_time / _BODY_PER_WINDING_TIME
    speed_share = given.speed_share
    if speed_share is None:
        speed_share = min(SPEED_SHARE, 1 - (given.winding_share or 0))
    winding_share = given.winding_share
    if winding_share is None:
        winding_share = min(WINDING_SHARE, 1 - speed_share)
    assumed = {
        f"The ambient is taken as {RATED_AMBIENT:g} °C (site.ambient).": ambient is None,
        f"The winding is taken as class {heat_class} (thermal.temperature_class).": (
            given.temperature_class is None
        ),
        f"Rated load is taken to warm it by {rated_rise:.0f} K (thermal.rated_rise).": (
            given.rated_rise is None
        ),
        f"The motor's time constant is taken as {body_time / 60:.0f} min, typical of its size "
        "(thermal.motor_time_constant).": given.motor_time_constant is None,
        f"{100 * winding_share:.0f} % of the rise is taken to follow the winding's time "
        f"constant of {winding_time:.0f} s (thermal.winding_share, .winding_time_constant).": (
            given.winding_share is None or given.winding_time_constant is None
        ),
        f"{100 * speed_share:.0f} % of the rise is taken to come from speed "
        "(thermal.speed_share).": given.speed_share is None,
        "Self-cooling at low speed and at rest follows a cautious default curve "
        "(motor.thermal_curve).": curves.cooled_by_own_fan(motor),
    }
    return MotorHeat(
        rated_current=motor.rated_current * motor.count * motor.delta_factor,
        rated_speed=motor.rated_speed * motor.delta_factor,
        has_magnets=motor.kind == "synchronous",
        ambient=RATED_AMBIENT if ambient is None else ambient,
        allowed_rise=CLASS_RISES[heat_class],
        rated_rise=given.rated_rise or rated_rise,
        winding_share=winding_share,
        speed_share=speed_share,
        body_time=body_time,
        winding_time=winding_time,
        cooling_curve=_cooling_curve(motor),
        assumptions=tuple(text for text, holds in assumed.items() if holds),
    )


def _allowed_losses(design: Design) -> float:
    """Over the rated ones, at the torque that sizing allows for altitude, class and service."""
    motor, site = design.parts.motor, design.axis.site
    factor = float(derating(Train.of(design.job, design.parts)))
    if motor.derating is None:
        at_rated_ambient = site.model_copy(update={"ambient": None})
        factor *= motor_derating(at_rated_ambient)[0] / motor_derating(site)[0]
    assert motor.rated_current is not None
    magnetising = ((motor.no_load_current or 0.0) / motor.rated_current) ** 2
    return 1 + (1 - SPEED_SHARE) * (1 - magnetising) * (factor**2 - 1)


def _cooling_curve(motor: Motor) -> tuple[Series, Series]:
    """The cooling at which the continuous torque that sizing allows settles at 100 %."""
    if motor.thermal_curve:
        points, torques = np.array(motor.thermal_curve).T
    elif curves.cooled_by_own_fan(motor):
        shares = np.array(curves.ASSUMED_SELF_COOLING)
        points, torques = shares[0] * motor.rated_speed, shares[1] * motor.rated_torque
    else:
        return np.zeros(1), np.ones(1)
    assert motor.rated_current is not None
    speeds = np.union1d(points, np.linspace(0, points[-1], 21))
    current = curves.motor_current(motor, np.interp(speeds, points, torques) * motor.count, speeds)
    copper = (current / (motor.rated_current * motor.count * motor.delta_factor)) ** 2
    iron = (np.minimum(speeds, motor.base_speed) / motor.rated_speed) ** 1.5
    return speeds, np.maximum((1 - SPEED_SHARE) * copper + SPEED_SHARE * iron, _LEAST_COOLING)
