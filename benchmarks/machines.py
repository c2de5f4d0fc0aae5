"""Seeded machines for the simulator: a design, what was really built, and a recording of it."""

import math
import random
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from commission.analysis.recording import Recording, Smoothing
from commission.axis.units import RPM
from commission.cli.simulation import rig_for
from commission.service.designs import parse_design
from commission.sizing.design import Design
from simulators import Resistor, Rig
from simulators.control.readings import Channels

FAULTS = {
    "heavier": "inertia_high",
    "lighter": "inertia_low",
    "dragging": "friction_high",
    "counterweight": "weight_high",
    "viscous": "speed_load_high",
    "ramp": "ramp_differs",
    "speed": "speed_differs",
    "hurried": "cycle_faster",
    "current limit": "start_limited",
    "dc link": "stop_limited",
}
"""Each with the finding that names it."""
_ONLY_ON = {
    "heavier": ("travel", "rotary"),
    "lighter": ("travel", "rotary"),
    "counterweight": ("hoist",),
    "current limit": ("travel", "rotary"),
    "dc link": ("travel", "rotary"),
}
_LEVER = 0.01
"""m at the load for a radian of the motor."""


@dataclass(frozen=True)
class Case:
    design: Design
    recording: Recording
    truth: dict[str, float]
    fault: str | None
    traits: tuple[str, ...]


def case(seed: int, fault: str | None) -> Case:
    """Draws again where the simulated drive trips, or where a limit acts that is not the fault."""
    draw = random.Random(f"{seed} {fault}")
    while True:
        try:
            return _attempt(draw, fault)
        except RuntimeError:
            continue


def _attempt(draw: random.Random, fault: str | None) -> Case:
    kind = draw.choice(_ONLY_ON.get(fault or "", ("travel", "hoist", "rotary", "spindle")))
    control = draw.choice(["vector", "vector", "V/f", "field weakening", "synchronous"])
    tables = _drawn_axis(draw, kind, control)
    design = parse_design(_toml(tables), "drawn")
    rig = _built(draw, design, fault, control)
    smoothed = draw.random() < 0.5
    if not smoothed:
        rig.drive.readings.smoothing = Channels(0.03, 0.03, 0.03)
    rig.run_cycle()
    cycle = rig.run_cycle()
    limited = any(move.start_limited or move.stop_limited for move in rig.truth.moves)
    if limited != (fault in ("current limit", "dc link")):
        raise RuntimeError("not the machine that was asked for")
    if (
        limited
        and max(
            cycle.start_time_s / design.settings.start_time,
            cycle.stop_time_s / design.settings.stop_time,
        )
        < 1.2
    ):
        raise RuntimeError("the limit hardly acts")
    rig.advance(draw.uniform(0, cycle.cycle_time_s))
    seconds = draw.uniform(2.1, 4.5) * cycle.cycle_time_s
    samples = rig.record(seconds, draw.choice([10, 20, 50]), jitter=0.2)
    if rig.inverter.trip:
        raise RuntimeError("it tripped")
    time, speed, current, torque = np.array([s for s in samples if draw.random() > 0.01]).T
    with_torque = draw.random() < 0.5
    recording = Recording(
        time,
        speed * RPM,
        current * draw.gauss(1, 0.002),
        torque * draw.gauss(1, 0.01) if with_torque else None,
        Smoothing(*rig.drive.SMOOTHING) if smoothed else Smoothing(),
        # A smoothed recording stands for a live one, where the drive tells its limit.
        current_limit=rig.drive.get("p0640") if smoothed else None,
    )
    shaft = rig.shaft()
    truth = asdict(cycle) | {
        "inertia_kgm2": shaft.inertia,
        "friction_torque_nm": shaft.friction,
        "weight_torque_nm": shaft.weight,
    }
    traits = (kind, control, "torque" if with_torque else "current only")
    return Case(
        design, recording, truth, fault, (*traits, "smoothed" if smoothed else "unsmoothed")
    )


def _drawn_axis(draw: random.Random, kind: str, control: str) -> dict[str, Any]:
    power = draw.choice([1.5, 4, 11, 30]) * 1000
    rated_rpm = 1500 if control == "synchronous" else 1500 - 75 * (power / 1000) ** -0.25
    torque = power / (rated_rpm * RPM)
    weakened = draw.uniform(1.2, 1.6) if control == "field weakening" else 1.0
    speed = rated_rpm * RPM * (weakened if weakened > 1 else draw.uniform(0.6, 0.98))
    start = draw.uniform(1, 4)
    stop = start * draw.uniform(0.9, 1.3)
    usable = torque / weakened
    inertia = (
        usable * draw.uniform(*((0.2, 0.4) if kind == "hoist" else (0.5, 0.9))) * start / speed
    )
    machine, rotor = _drawn_machine(draw, kind, inertia, usable)
    load_speed = speed / 20 / RPM if kind == "rotary" else speed * _LEVER
    mixed = kind == "travel" and draw.random() < 0.3
    one_way = kind in ("travel", "rotary") and not mixed and draw.random() < 0.25
    cycle = [
        {
            "speed": f"{way * load_speed} {'rpm' if kind == 'rotary' else 'm/s'}",
            "accelerate": f"{start} s",
            "run": f"{draw.uniform(1.5, 8)} s",
            "decelerate": f"{stop} s",
            "pause": f"{draw.uniform(3, 8)} s",
            **({"payload": "0 kg"} if mixed and way < 0 else {}),
        }
        for way in ((1,) if one_way else (1, -1))
    ]
    power_factor = 1.0 if control == "synchronous" else draw.uniform(0.76, 0.87)
    motor = {
        "kind": "synchronous" if control == "synchronous" else "induction",
        "rated_speed": f"{rated_rpm} rpm",
        "rated_power": f"{power} W",
        "rated_current": f"{power / (math.sqrt(3) * 400 * 0.87 * power_factor)} A",
        "power_factor": power_factor,
        "efficiency": 0.87,
        "inertia": f"{rotor} kg m^2",
    }
    gearbox = {"ratio": 2 if kind == "spindle" else 20, "efficiency": draw.uniform(0.93, 0.98)}
    return {"machine": machine, "cycle": cycle, "gearbox": gearbox, "motor": motor}


def _drawn_machine(
    draw: random.Random, kind: str, inertia: float, torque: float
) -> tuple[dict[str, Any], float]:
    """The `[machine]` table and the rotor's inertia, for these figures at the motor shaft."""
    machine: dict[str, Any] = {"kind": kind, "efficiency": draw.uniform(0.88, 0.97)}
    friction, mass = torque * draw.uniform(0.1, 0.35), 0.85 * inertia / _LEVER**2
    rotor = 0.15 * inertia
    if kind == "rotary":
        machine |= {"inertia": f"{340 * inertia} kg m^2", "friction_torque": f"{20 * friction} Nm"}
    elif kind == "hoist":
        lifted = torque * draw.uniform(0.45, 0.7) / _LEVER / 9.81
        counterweight = min(lifted * draw.uniform(0.5, 1.5), 0.3 * mass)
        machine |= {
            "drum_diameter": "0.4 m",
            "payload": f"{lifted + counterweight} kg",
            "counterweight": f"{counterweight} kg",
        }
        rotor = max(rotor, inertia - (lifted + 2 * counterweight) * _LEVER**2)
    elif kind == "travel":
        machine |= {"mass": f"{0.6 * mass} kg", "payload": f"{0.4 * mass} kg"}
        machine |= {"wheel_diameter": "0.4 m", "flange_friction": friction / _LEVER / mass / 9.81}
    else:
        machine |= {"mass": f"{mass / 2} kg", "inertia": f"{1.7 * inertia} kg m^2"}
        machine |= {
            "lead": f"{2 * math.tau * _LEVER} m",
            "friction_force": f"{friction / _LEVER} N",
        }
    return machine, rotor


def _built(draw: random.Random, design: Design, fault: str | None, control: str) -> Rig:
    """Even a healthy machine is a few per cent off, and its motor is not as the nameplate says."""
    heavier = {"heavier": draw.uniform(1.35, 1.6), "lighter": draw.uniform(0.5, 0.7)}
    rated = design.parts.motor.rated_torque
    like = rig_for(
        design,
        heavier=heavier.get(fault or "", draw.uniform(0.97, 1.03)),
        drag=draw.uniform(0.95, 1.05),
        extra_friction=rated * draw.uniform(0.15, 0.3) if fault == "dragging" else 0.0,
    )
    train, cycle, machine, motor = like.train, like.plc.cycle, like.train.machine, like.train.motor
    machine = replace(machine, efficiency=1 - (1 - machine.efficiency) * draw.uniform(0.8, 1.2))
    if fault == "counterweight":
        lifted = machine.payload - machine.counterweight
        machine = replace(machine, counterweight=max(0, machine.counterweight - 0.35 * lifted))
    if fault == "viscous":
        machine = replace(machine, viscous=0.3 * rated / design.settings.speed * train.ratio**2)
    motor = replace(motor, no_load_current=motor.magnetising_current * draw.uniform(0.75, 1.1))
    resistor = Resistor(motor.rated_power, 3 * motor.rated_power)
    train = replace(train, machine=machine, motor=motor, resistor=resistor)
    ramps = (design.settings.start_time, design.settings.stop_time)
    parameters = {"p1300": 0} if control == "V/f" else {}
    if fault == "ramp":
        factor = draw.choice([draw.uniform(0.65, 0.8), draw.uniform(1.25, 2.5)])
        ramps = (factor * ramps[0], factor * ramps[1])
    if fault == "speed":
        factor = draw.choice([0.8, 0.9, 1.15])
        cycle = [replace(move, speed=factor * move.speed) for move in cycle]
        ramps = (factor * ramps[0], factor * ramps[1])
    if fault == "hurried":
        cycle = [replace(move, pause=0.3 * move.pause) for move in cycle]
    if fault == "current limit":
        parameters["p0640"] = draw.uniform(0.7, 0.85) * (design.figures.current_peak or 0)
    if fault == "dc link":
        parameters |= {"p1240": 1, "p1280": 1}
    noise, seed = draw.choice([0.002, 0.005, 0.01]), draw.randrange(10**6)
    return Rig(train, cycle, ramps=ramps, parameters=parameters, noise=noise, seed=seed)


def _toml(tables: dict[str, Any]) -> str:
    lines = ["format = 1", 'name = "drawn"']
    for name, table in tables.items():
        for entry in table if isinstance(table, list) else [table]:
            lines.append(f"[[{name}]]" if isinstance(table, list) else f"[{name}]")
            lines += [f"{key} = {value!r}" for key, value in entry.items()]
    return "\n".join(lines)
