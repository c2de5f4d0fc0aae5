"""The start of a motor that gives all the torque it has: on the line, or at a current limit."""

import math
from typing import Any, NamedTuple

import numpy as np

from commission.axis.operation import Start
from commission.sizing import motor as curves
from commission.sizing.arrays import Values, missing, otherwise, pick
from commission.sizing.job import Job
from commission.sizing.shaft import through
from commission.sizing.train import Train

_STEPS = 200
_STAR = 1 / math.sqrt(3)
TRIP_CURRENT_RATIO = 7.2


class RunUp(NamedTuple):
    """For one motor. The time is infinite if it stalls."""

    time: Values
    speed: Values
    mean_torque: Values
    load_torque: Values
    """The mean over the speeds that it passes."""
    stall_share: Values
    """The largest ratio of load torque to motor torque."""
    current: Values
    """The highest from the line or converter, for all motors."""
    relay_time: Values
    """The time at 7.2 times rated current that heats an overload relay as much."""


def _sample_of_start(job: Job, briskest: bool) -> int:
    """The hardest start, or the easiest of the designed cycle, by load torque and then payload."""
    moving = np.flatnonzero(job.direction[job.designed if briskest else job.checked])
    load = job.load.shaft(job.carried[moving], job.process[moving])
    against = load.friction_torque + load.weight_torque * job.direction[moving]
    order = np.lexsort((job.carried[moving], against))
    return int(moving[order[0 if briskest else -1]])


class _Mechanics:
    """One of the cycle's starts, in steps of speed."""

    def __init__(self, train: Train, top_speed: Values, briskest: bool = False) -> None:
        job, ratio, count = train.job, train.gearbox.ratio, train.count
        sample = _sample_of_start(job, briskest)
        shaft = job.load.shaft(job.carried[sample], job.process[sample])
        self.share = train.column((np.arange(_STEPS) + 0.5) / _STEPS)
        self.speed, self.step = self.share * top_speed, top_speed / _STEPS
        against = shaft.friction_torque + shaft.weight_torque * job.direction[sample]
        bare = (against + shaft.speed_load(self.speed / ratio)) / (ratio * count)
        if shaft.load_curve:
            bare = np.where(self.speed / ratio > shaft.load_curve[-1][0] * 1.1, np.nan, bare)
        self.bare = bare
        self.forward = shaft.machine_efficiency * train.efficiency
        self.reverse = np.maximum(shaft.machine_reverse_efficiency * train.reverse_efficiency, 0.0)
        self.load = through(bare, 1.0, self.forward, self.reverse)
        self.behind = shaft.load_inertia / (ratio**2 * count)
        self.rotor = train.rotor_inertia + shaft.screw_inertia / (
            ratio**2 * count * train.efficiency
        )
        self.inertia = self.rotor + self.behind / self.forward

    def acceleration(self, torque: Values, step: Any = slice(None)) -> Values:
        """Losses always oppose, so the true flow of power is the one that gives less."""
        bare = self.bare[step]
        driving = (torque - bare / self.forward) / self.inertia
        driven = (torque - bare * self.reverse) / (self.rotor + self.behind * self.reverse)
        return np.minimum(driving, driven)

    def times(self, torque: Values) -> Values:
        acceleration = self.acceleration(torque)
        return np.where(acceleration <= 0, np.inf, self.step / acceleration)


def run_up(train: Train, start: Start, briskest: bool = False) -> RunUp:
    if start.method == "converter":
        return _at_current_limit(train, start, briskest)
    motor = train.motor
    mechanics = _Mechanics(train, motor.rated_speed, briskest)
    curve = curves.along(motor, "run_up_curve", mechanics.speed)
    full = pick(motor.where(lambda m: m.run_up_curve), curve, motor.run_up_torque)
    full = full * np.ones_like(mechanics.speed)
    locked = motor.starting_current_ratio * motor.rated_current * train.count
    voltage = most = start.voltage * np.ones_like(mechanics.share)
    current = locked * start.voltage
    if start.method == "star delta":
        voltage = most = np.where(mechanics.share < start.changeover, _STAR * voltage, voltage)
        current = current / 3
    if start.method == "soft starter":
        if start.current_limit:
            most = np.minimum(most, start.current_limit / locked)
        times, voltage = _voltage_ramp(mechanics, full, most[0], start)
        current = locked * voltage.max(axis=0)
    else:
        times = mechanics.times(full * voltage**2)
    drawn = otherwise(motor.starting_current_ratio, TRIP_CURRENT_RATIO) * voltage
    return RunUp(
        time=times.sum(axis=0),
        speed=motor.rated_speed,
        mean_torque=(full * voltage**2).mean(axis=0),
        load_torque=mechanics.load.mean(axis=0),
        stall_share=(mechanics.load / (full * most**2)).max(axis=0),
        current=current,
        relay_time=(times * (drawn / TRIP_CURRENT_RATIO) ** 2).sum(axis=0),
    )


def highest_acceleration(train: Train, start: Start) -> Values:
    """The mean at the load, in the cycle's easiest start."""
    run = run_up(train, start, briskest=True)
    return run.speed * train.job.load.lever / train.gearbox.ratio / run.time


def _voltage_ramp(
    mechanics: _Mechanics, full: Values, most: Values, start: Start
) -> tuple[Values, Values]:
    """The time and voltage of each step. The motor waits until the voltage can move the load."""
    first = start.initial_voltage * start.voltage
    rate = max(start.voltage - first, 1e-9) / (start.ramp or math.inf)
    at_most = mechanics.times(full * most**2)
    moving_at = (np.sqrt(np.maximum(mechanics.load / full, 0.0)) - first) / rate
    now: Any = np.zeros_like(at_most[0])
    times, voltages = [], []
    for step in range(_STEPS):
        begin = np.maximum(now, moving_at[step])
        voltage = first + rate * begin
        acceleration = np.maximum(mechanics.acceleration(full[step] * voltage**2, step), 0.0)
        jerk = 2 * voltage * rate * full[step] / mechanics.inertia
        rising = (
            2
            * mechanics.step
            / (acceleration + np.sqrt(acceleration**2 + 2 * jerk * mechanics.step))
        )
        end = begin + np.fmax(rising, at_most[step])
        times.append(np.where(np.isinf(now), np.inf, end - now))
        voltages.append(np.minimum(first + rate * (now + end) / 2, most))
        now = end
    return np.where(missing(at_most), np.nan, times), np.array(voltages)


def _at_current_limit(train: Train, start: Start, briskest: bool = False) -> RunUp:
    motor = train.motor
    mechanics = _Mechanics(train, train.top_speed, briskest)
    current: Any = start.current_limit or np.nan
    if train.converter:
        current = np.fmin(current, train.converter.overload_current * train.converter.derating)
    weakened = curves.weakening(motor, mechanics.speed)
    each = current / (train.count * motor.delta_factor)
    active = np.maximum(each**2 - (motor.no_load_current / weakened) ** 2, 0.0)
    share = np.sqrt(active / (motor.rated_current**2 - motor.no_load_current**2))
    torque = np.minimum(
        motor.rated_torque * share / weakened, curves.peak_torque_at(motor, mechanics.speed)
    )
    return RunUp(
        time=mechanics.times(torque).sum(axis=0),
        speed=train.top_speed,
        mean_torque=torque.mean(axis=0),
        load_torque=mechanics.load.mean(axis=0),
        stall_share=(mechanics.load / torque).max(axis=0),
        current=current,
        relay_time=np.nan,
    )
