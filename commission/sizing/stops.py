"""Stops by the mechanical brake alone, after the Siemens engineering manual, 4.6 and 13."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from commission.axis.operation import Brake
from commission.sizing.arrays import Values
from commission.sizing.train import Train


class Case(NamedTuple):
    speed: float
    """Signed, at the gearbox's output."""
    payload: float
    headwind: float = 1.0


class Stops:
    """One entry for each case along the first axis. All values are one motor's, at its shaft.

    While the brake closes, a load that pulls gains speed. The speed that friction takes in that
    time is not counted on, except in `torque_to_stop_in`.
    """

    def __init__(self, train: Train, brake: Brake, cases: Sequence[Case]) -> None:
        load, ratio = train.job.load, train.gearbox.ratio
        speed, payload, headwind = (train.column(np.array(c)) for c in zip(*cases, strict=True))
        geared = np.maximum(train.reverse_efficiency, 0.0)
        passed = max(load.reverse_efficiency, 0.0) * geared
        shaft = load.shaft(payload, headwind=headwind)
        helping = shaft.friction_torque + shaft.weight_torque * np.sign(speed)
        self.delay = brake.delay or 0.0
        self.lever = load.lever / ratio
        self.speed = np.abs(speed) * ratio
        self.load_torque = helping * passed / (ratio * train.count)
        behind = shaft.load_inertia * passed + shaft.screw_inertia * geared
        self.inertia = train.rotor_inertia + behind / (ratio**2 * train.count)
        self.speed_change = -self.delay * self.load_torque / self.inertia
        self.top_speed = self.speed + np.maximum(self.speed_change, 0.0)
        self.deceleration = np.maximum(brake.torque + self.load_torque, 0.0) / self.inertia
        self.time = self.top_speed / self.deceleration
        self.energy = brake.torque * self.top_speed * self.time / 2
        self.coasted = (self.speed + self.top_speed) / 2 * self.delay
        self.distance = (self.coasted + self.top_speed * self.time / 2) * self.lever
        through_gearbox = brake.torque - train.rotor_inertia * self.deceleration
        self.output_torque = np.abs(through_gearbox) * ratio / np.where(geared > 0, geared, 1.0)

    def torque_to_stop_in(self, time: Values) -> Values:
        engaged = np.maximum(self.speed + self.speed_change, 0.0)
        return np.maximum(self.inertia * engaged / time - self.load_torque, 0.0)

    def torque_to_stop_within(self, distance: float) -> Values:
        left = np.maximum(distance / self.lever - self.coasted, 0.0)
        return np.maximum(self.inertia * self.top_speed**2 / (2 * left) - self.load_torque, 0.0)


def emergency_cases(train: Train) -> list[Case]:
    """Each direction's top speed, empty and loaded, with any wind from behind."""
    job = train.job
    speeds = [move.speed for move in job.moves]
    fastest = {s for s in (max(speeds), min(speeds)) if s > 0 or s == min(speeds) < 0}
    if job.test_load is not None:
        fastest = {job.top_speed, -job.top_speed}
    winds = (1.0, -1.0) if job.load.wind else (1.0,)
    return [Case(s, kg, wind) for s in fastest for kg in {0.0, job.full_load} for wind in winds]


def service_cases(train: Train) -> list[Case]:
    """The cycle's own stops, each from its creep speed if it has one."""
    loaded = zip(train.job.moves, train.job.payloads, strict=True)
    return [Case(move.creep_speed or move.speed, kg) for move, kg in loaded if move.stops]
