"""Whether friction can pass on the drive's force: wheel to rail, or conveyor to load."""

import math

import numpy as np

from commission.axis import machines
from commission.axis.units import GRAVITY
from commission.sizing.arrays import Values, pick, said
from commission.sizing.check import Detail
from commission.sizing.criterion import FAIL, SIEMENS, WARN, Criterion, Findings
from commission.sizing.run_up import highest_acceleration
from commission.sizing.train import Train


def findings(train: Train) -> Findings:
    machine, job = train.axis.machine, train.job
    if not isinstance(machine, machines.Rolling | machines.Sliding) or machine.adhesion is None:
        return
    moving = np.flatnonzero(job.direction[job.checked])
    payload, direction = job.carried[moving], job.direction[moving]
    acceleration = job.acceleration[moving] * job.load.lever
    undriven = 0.0
    if isinstance(machine, machines.Travel):
        mass = machine.mass + payload
        wheel = _least_wheel_force(machine, payload)
        driven = machine.driven_wheels or min(train.count, machine.wheels or 1)
        if machine.driven_wheels is None:
            undriven = (machine.wheels or 1) / driven - 1
        pressed = wheel * driven * math.cos(machine.incline)
        shaft = job.load.shaft(payload, job.process[moving], job.headwind[moving])
        pull = (shaft.friction_torque * direction + shaft.weight_torque) * machine.ratio
        pull = pull / (machine.wheel_diameter / 2)
        least = _least_wheel_force(machine, job.payload)
        yield Detail("wheel_force_n", "Least force on a wheel, loaded", least, "N")
    else:
        towed = dragged = 0.0
        if isinstance(machine, machines.ChainConveyor) and machine.towed_mass:
            towed, dragged = machine.towed_mass, machine.friction_force
        mass = np.where(payload > 0, payload + towed, 0.0)
        pressed = payload * GRAVITY * math.cos(machine.incline)
        pull = mass * GRAVITY * math.sin(machine.incline) + dragged * direction
    if not (mass > 0).any():
        return
    # At constant speed the limit is judged for an acceleration along with the pull.
    toward = np.sign(np.where(acceleration == 0, pull, acceleration))
    allowed = np.where(mass > 0, (machine.adhesion * pressed - toward * pull) / mass, np.inf)
    worst = np.argmin(allowed - np.abs(acceleration))
    demand: Values = abs(acceleration[worst])
    if train.axis.on_line and train.axis.start:
        demand = highest_acceleration(train, train.axis.start)
    # With the number of driven wheels assumed, it fails only if driving them all would not help.
    at_best = allowed[worst] + machine.adhesion * pressed[worst] * undriven / mass[worst]
    yield Criterion(
        "machine.slip",
        "Wheel slip" if isinstance(machine, machines.Travel) else "Slip of the load",
        demand=demand,
        limit=allowed[worst],
        unit="m/s²",
        formula="a ≤ (adhesion × normal force − resistance, wind and slope) / m",
        inputs={
            "adhesion": (machine.adhesion, ""),
            "normal force": (pressed[worst], "N"),
            "other forces": (toward[worst] * pull[worst], "N"),
            "m": (mass[worst], "kg"),
        },
        origin=f"{SIEMENS}, 5.1 and 10",
        advice="Lengthen the ramps, drive more wheels, or improve the grip.",
        needs="Give the motor's run_up_torque.",
        assumption=said(undriven, "Each motor is taken to drive one wheel."),
        beyond=pick((demand <= at_best) & bool(undriven), WARN, FAIL),
        rating=True,
    )


def _least_wheel_force(machine: machines.Travel, payload: Values) -> Values:
    """With the trolley as near to the other rail as it goes."""
    share = 2 * machine.approach / machine.span if machine.span else 1.0
    mass = machine.mass - machine.trolley_mass + (machine.trolley_mass + payload) * share
    return GRAVITY * mass / (machine.wheels or 1)
