"""An axis file's `[machine]` as a simulated one."""

from typing import Any

import simulators
from commission.axis import machines
from commission.errors import InputError
from simulators.units import GRAVITY

_NOT_SIMULATED = frozenset(("wind_area", "wind_pressure", "curve", "thread_friction"))


def machine_for(machine: machines.BaseMachine, heavier: float, drag: float) -> simulators.Machine:
    """`heavier` multiplies what is moved, and `drag` the friction."""
    if left_out := ", ".join(sorted(machine.model_fields_set & _NOT_SIMULATED)):
        raise InputError(f"machine: {left_out} cannot be simulated. Simulate a copy without it.")
    common: dict[str, Any] = {
        "efficiency": machine.efficiency,
        "ratio": machine.ratio,
        "inertia": machine.turning_inertia,
    }
    if isinstance(machine, machines.Carrier):
        common |= {"mass": heavier * machine.mass, "payload": heavier * machine.payload}
    match machine:
        case machines.Travel():
            return simulators.Travel(**common, **_rolling(machine, machine.wheel_diameter, drag))
        case machines.RollerConveyor():
            common["efficiency"] *= machine.wrap_efficiency**machine.rollers
            return simulators.RollerConveyor(
                **common,
                **_rolling(machine, machine.roller_diameter, drag),
                roller_mass=heavier * machine.rollers * machine.roller_mass,
            )
        case machines.Belt():
            return simulators.Belt(
                **common | _sliding(machine, heavier, drag),
                wheel_diameter=machine.drum_diameter,
                strand=heavier * machine.belt_mass * machine.length,
            )
        case machines.ChainConveyor():
            return simulators.Chain(
                **common | _sliding(machine, heavier, drag),
                wheel_diameter=machine.sprocket_diameter,
                strand=heavier * machine.chains * machine.chain_mass * machine.length,
                towed=heavier * machine.towed_mass,
            )
        case machines.Hoist():
            return simulators.Hoist(
                **common,
                drum_diameter=machine.drum_diameter,
                counterweight=machine.counterweight,
                reeving=machine.reeving,
            )
        case machines.Spindle():
            return simulators.Spindle(
                **common,
                lead=machine.lead,
                screw_diameter=machine.screw_diameter,
                incline=machine.incline,
                friction=drag * machine.friction,
                friction_force=drag * machine.friction_force,
            )
        case machines.Turntable():
            return simulators.Turntable(
                **common,
                diameter=machine.table_diameter,
                payload_radius=machine.payload_radius,
                ring_diameter=machine.bearing_diameter,
                ring_friction=drag * machine.bearing_friction,
                radial_force=machine.radial_force,
            )
        case machines.Turning():
            return simulators.Rotary(
                **common | {"inertia": heavier * machine.turning_inertia},
                friction_torque=drag * machine.friction_torque,
                weight_torque=machine.weight_torque if isinstance(machine, machines.Rotary) else 0,
                quadratic=drag * _impeller(machine) if isinstance(machine, machines.Fan) else 0,
            )
    raise InputError("machine.kind: this kind cannot be simulated. Describe it as a travel drive.")


def _rolling(machine: machines.Rolling, diameter: float, drag: float) -> dict[str, float]:
    """The axis holds a resistance in N/kg, and the simulator as a share of the weight."""
    if machine.resistance is None:
        lever = machine.bearing_friction * machine.journal_diameter / 2 + machine.rolling_lever_arm
        share = lever / (diameter / 2) + machine.flange_friction
    else:
        share = machine.resistance / GRAVITY
    return {"wheel_diameter": diameter, "incline": machine.incline, "resistance": drag * share}


def _sliding(machine: machines.Sliding, heavier: float, drag: float) -> dict[str, float]:
    share = machine.friction if machine.resistance is None else machine.resistance / GRAVITY
    return {
        "payload": heavier * (machine.payload + machine.loading * machine.length),
        "incline": machine.incline,
        "resistance": drag * share,
        "friction_force": drag * machine.friction_force,
    }


def _impeller(fan: machines.Fan) -> float:
    """Nm for each (rad/s)². Without a curve, the file gives a power or a flow."""
    assert fan.rated_speed is not None
    power = fan.rated_power
    if fan.flow and fan.pressure and fan.impeller_efficiency:
        power = fan.flow * fan.pressure / fan.impeller_efficiency
    assert power is not None
    return power / fan.rated_speed**3
