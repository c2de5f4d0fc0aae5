"""The ramps and limits that a design asks of its drive, in physical terms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from commission.axis.units import RPM
from commission.sizing import motor as curves
from commission.sizing.arrays import or_none
from commission.sizing.train import Train

if TYPE_CHECKING:
    from commission.sizing.design import Design

MARGIN = 1.1
SPEED_MARGIN = 1.05


@dataclass(frozen=True)
class Settings:
    """SI, at the motor shaft, for all motors together. Currents are None if the motor has none."""

    speed: float
    start_time: float
    """From rest to `speed`, at the gentlest slope of any move. Likewise the stop."""
    stop_time: float
    max_speed: float
    torque_limit: float
    current_limit: float | None
    motoring_power: float
    braking_power: float
    torque_cap: float
    current_cap: float
    """Infinite without a converter."""
    torque_needed: float
    """The worst case, with no margin."""
    current_needed: float | None
    keeps_braking_limit: bool
    reasons: Mapping[str, str]
    """By the name of the setting."""
    notes: tuple[str, ...]


def settings_of(train: Train) -> Settings:
    job, count = train.job, train.count
    speed = float(train.top_speed)
    start, stop, notes = _ramps(train)
    needed = float(train.effort.max()) * count
    cap, capped_by = _torque_cap(train)
    torque = min(MARGIN * needed, cap)
    allowed = np.minimum(MARGIN * train.effort, torque / count)
    wanted = or_none(curves.current(train.motor, allowed, train.weakening).max())
    current_needed = or_none(train.current.max())
    current_cap = float(train.converter.max_current) if train.converter else math.inf
    motoring, braking = max(0.0, float(train.power.max())), float(train.braking_power.max())

    cases = "the cycle empty and loaded" if job.full_load else "the cycle"
    if job.test_load is not None:
        cases = f"the cycle empty, loaded and with the test load of {job.test_load:.0f} kg"
    reasons = {
        "start_time": f"The designed start: {speed / RPM:.0f} rpm in {start:.3g} s.",
        "stop_time": f"The designed stop: {speed / RPM:.0f} rpm in {stop:.3g} s.",
        "max_speed": f"{SPEED_MARGIN} times the top speed of {speed / RPM:.0f} rpm.",
        "torque_limit": f"{MARGIN} times {needed:.4g} Nm, the worst of {cases}.",
        "current_limit": "The current for the torque limit.",
        "motoring_power": f"{MARGIN} times {motoring / 1e3:.3g} kW, the worst of {cases}.",
        "braking_power": f"{MARGIN} times {braking / 1e3:.3g} kW, the worst of {cases}.",
    }
    if torque < MARGIN * needed:
        reasons["torque_limit"] = f"Capped by {capped_by}; the worst case needs {needed:.4g} Nm."
    if wanted is None:
        reasons["current_limit"] = "Not known, since the motor has no rated_current."
    elif wanted > current_cap:
        reasons["current_limit"] = (
            f"Capped by the converter; the torque limit needs {wanted:.3g} A."
        )
    if needed > cap or (current_needed or 0.0) > current_cap:
        notes.append(f"The capped limits are too low for the worst of {cases} on these ramps.")
    return Settings(
        speed=speed,
        start_time=start,
        stop_time=stop,
        max_speed=SPEED_MARGIN * speed,
        torque_limit=torque,
        current_limit=None if wanted is None else min(wanted, current_cap),
        motoring_power=MARGIN * motoring,
        braking_power=MARGIN * braking,
        torque_cap=cap,
        current_cap=current_cap,
        torque_needed=needed,
        current_needed=current_needed,
        keeps_braking_limit=job.test_load is not None,
        reasons=reasons,
        notes=tuple(notes),
    )


def _ramps(train: Train) -> tuple[float, float, list[str]]:
    job = train.job
    starts: list[float] = []
    stops: list[float] = []
    for move in job.moves:
        gain = abs(move.speed) - abs(move.start_speed)
        if move.accelerate:
            (starts if gain > 0 else stops).append(move.accelerate * job.top_speed / abs(gain))
        for times, time in ((starts, move.first_start), (stops, move.decelerate or move.last_stop)):
            if time:
                times.append(time * job.top_speed / abs(move.speed))
    notes = [
        f"The moves' {name} differ, from {min(times):.3g} to {max(times):.3g} s at top speed. "
        "The drive gets the longest."
        for name, times in (("starts", starts), ("stops", stops))
        if times and max(times) > min(times) * 1.001
    ]
    if any(move.rounding for move in job.moves):
        notes.append("The ramp times include the S-curve. The drive's own rounding is left alone.")
    return max(starts, default=0.0), max(stops, default=0.0), notes


def _torque_cap(train: Train) -> tuple[float, str]:
    motor = float(curves.torque_cap(train.motor))
    gearbox = float(train.gearbox.peak_torque / (train.gearbox.ratio * train.efficiency))
    if gearbox < motor:
        return gearbox * train.count, "the gearbox's peak torque"
    return motor * train.count, "the most that the motor may give"


def quick_stop_demand(design: "Design", deceleration: float) -> tuple[float, float, float]:
    """The worst torque, current and braking power of a stop at so many rad/s² at the motor.

    It covers both directions, every payload and a wind from behind. The current is NaN if the
    motor has no rated current.
    """
    job = design.job
    direction = np.repeat([1.0, -1.0], 17)
    speed = np.tile(np.linspace(0, design.settings.speed, 17), 2) * direction
    torques = np.array(
        [
            design.shaft_at(payload, headwind).motor_torque(
                speed, -deceleration * direction, direction
            )
            for payload in (0.0, job.test_load or job.full_load)
            for headwind in (1.0, -1.0)
        ]
    )
    currents = curves.motor_current(design.parts.motor, torques, speed)
    braking = max(0.0, float((-torques * speed).max()))
    return float(np.abs(torques).max()), float(currents.max()), braking
