"""Two cranes to try things on, from the Siemens handbook on standard drives."""

from typing import Any

from simulators.control.plc import Move
from simulators.drives.g120.drive import G120
from simulators.plant.machines import Hoist, Travel
from simulators.plant.motor import Motor
from simulators.plant.train import DriveTrain, Gearbox, Resistor
from simulators.rig import Rig

GANTRY = DriveTrain(
    Travel(mass=25_000, payload=25_000, wheel_diameter=0.5, resistance=0.006, efficiency=0.9),
    Motor(
        count=4,
        rated_speed_rpm=1450,
        rated_torque=36,
        rated_current=11,
        power_factor=0.84,
        efficiency=0.86,
        inertia=0.024,
    ),
    Gearbox(35.3, 0.96),
    Resistor(2200, 44_000),
)
HOIST = DriveTrain(
    Hoist(
        payload=10_000,
        counterweight=5000,
        drum_diameter=0.6,
        inertia=16,
        reeving=2,
        efficiency=0.93,
    ),
    Motor(
        rated_speed_rpm=1460,
        rated_torque=121,
        rated_current=35.5,
        power_factor=0.83,
        efficiency=0.91,
        inertia=0.13,
    ),
    Gearbox(72.4, 0.94),
    Resistor(4800, 96_000, 27),
    brake_torque=260,
)


def gantry(**options: Any) -> Rig:
    """Designed for ramps of 2 s to 1348 rpm. The options are those of `Rig`."""
    return _rig(GANTRY, [Move(1.0, run=26, pause=30)], "6SL3224-0BE33-0AA0", options)


def hoist(**options: Any) -> Rig:
    """Up and down, designed for ramps of 2 s to 1383 rpm."""
    cycle = [Move(speed, run=8 / 0.3 - 2, pause=53.15) for speed in (0.3, -0.3)]
    return _rig(HOIST, cycle, "6SL3224-0BE31-8AA0", options)


def _rig(train: DriveTrain, cycle: list[Move], g120_model: str, options: dict[str, Any]) -> Rig:
    model = g120_model if options.get("family", G120) is G120 else None
    return Rig(**{"train": train, "cycle": cycle, "model": model, **options})
