"""A design: what sizing computes from an axis."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from commission.axis.model import Axis
from commission.axis.moves import Move
from commission.sizing import gearing, rules
from commission.sizing import motor as curves
from commission.sizing.arrays import Stack, or_none
from commission.sizing.assumptions import assumptions_of
from commission.sizing.check import Check, Detail, Verdict, worst
from commission.sizing.criterion import Criterion
from commission.sizing.details import details_of
from commission.sizing.figures import Figures, figures_of
from commission.sizing.job import Floats, Job
from commission.sizing.load import ByPayload
from commission.sizing.parts import Parts
from commission.sizing.rules.motor_heat import derating
from commission.sizing.settings import Settings, settings_of
from commission.sizing.shaft import Shaft
from commission.sizing.train import Train, direct_drive

MOST_TRACE_POINTS = 1_000_000


class Trace(NamedTuple):
    """One cycle at the motor shaft, all motors together. Power is negative while braking."""

    time: Floats
    speed: Floats
    torque: Floats
    current: Floats
    """NaN if the motor has no rated current."""
    power: Floats


class Curves(NamedTuple):
    """What one motor may give over speed, and where it runs."""

    speed: Floats
    peak_torque: Floats
    thermal_torque: Floats
    operating_speed: Floats
    operating_torque: Floats
    thermal_point: tuple[float, float]
    """Mean speed and rms torque."""


@dataclass(frozen=True)
class Design:
    axis: Axis
    parts: Parts
    job: Job
    figures: Figures
    checks: tuple[Check, ...]
    settings: Settings
    method_details: tuple[Detail, ...]
    assumptions: tuple[str, ...]
    """Defaults, and typical or recalled figures, that the result rests on."""

    @property
    def verdict(self) -> Verdict:
        return worst(check.verdict for check in self.checks)

    @cached_property
    def details(self) -> Mapping[str, Detail]:
        with np.errstate(all="ignore"):
            found = (*details_of(Train.of(self.job, self.parts)), *self.method_details)
        return {d.key: d._replace(value=or_none(d.value)) for d in found}

    @property
    def limiting_check(self) -> Check | None:
        """The worst failure, or else the rating with the least margin."""
        failed = [check for check in self.checks if check.verdict is Verdict.FAIL]
        judged = [c for c in self.checks if c.limiting and c.margin is not None]
        return min(
            failed or judged, key=lambda c: -np.inf if c.margin is None else c.margin, default=None
        )

    @property
    def ratio(self) -> float:
        return self.parts.gearbox.ratio if self.parts.gearbox else 1.0

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """At the motor shaft, each with its payload."""
        pairs = zip(self.job.moves, self.job.payloads, strict=True)
        return tuple(replace(move.geared(self.ratio), payload=kg) for move, kg in pairs)

    @cached_property
    def shaft(self) -> Shaft:
        """With the cycle's heaviest payload."""
        return self.shaft_at(self.job.payload)

    def shaft_at(self, payload: float, headwind: float = 1.0, process: float = 0.0) -> Shaft:
        gearbox = self.parts.gearbox or direct_drive()
        return replace(
            self.job.load.behind(self.ratio).shaft(payload, process, headwind),
            rotor_inertia=float(Train.of(self.job, self.parts).rotor_inertia)
            * self.parts.motor.count,
            gear_efficiency=gearing.forward_efficiency(gearbox),
            gear_reverse_efficiency=gearing.reverse_efficiency(gearbox),
        )

    @property
    def load_per_radian(self) -> float:
        """The load's metres, or its radians if it turns, for each radian of the motor."""
        return self.job.load.lever / self.ratio

    @property
    def travel_per_radian(self) -> float | None:
        """In metres. None if the load turns."""
        return None if self.job.load.rotary else self.load_per_radian

    def moved_mass(self, inertia: float) -> float | None:
        """The kilograms of payload that have this inertia at the motor shaft."""
        per_kg = self.job.load.inertia.per_kg / self.ratio**2
        return inertia / per_kg if per_kg else None

    def lifted_mass(self, weight_torque: float) -> float | None:
        """The kilograms of payload whose weight gives this torque at the motor shaft."""
        per_kg = self.job.load.weight.per_kg / self.ratio
        return weight_torque / per_kg if per_kg else None

    def at_load(self, torque: float) -> float:
        """A torque at the motor shaft as newtons at the load, or Nm if the load turns."""
        return torque / self.load_per_radian

    def trace(self, step: float) -> Trace:
        """Sampled every `step` seconds, or less often if that gives over a million points."""
        step = max(step, self.job.cycle_time / MOST_TRACE_POINTS)
        time = np.arange(0.0, self.job.cycle_time, step, dtype=np.float64)
        table = np.array(self.job.sections, dtype=float)
        begins = np.cumsum(table[:, 0]) - table[:, 0]
        index = np.searchsorted(begins, time, side="right") - 1
        _, speed, acceleration, jerk, direction, powered, payload, process = table[index].T
        since = time - begins[index]
        speed = (speed + (acceleration + jerk * since / 2) * since) * self.ratio
        acceleration = (acceleration + jerk * since) * self.ratio
        shaft = self.shaft_at(payload, 1.0, process)
        torque = shaft.motor_torque(speed, acceleration, direction) * powered
        current = curves.motor_current(self.parts.motor, torque, speed) * powered
        return Trace(time, speed, torque, current, torque * speed)

    def curves(self, points: int = 101) -> Curves:
        motor, train = Stack([self.parts.motor]), Train.of(self.job, self.parts)
        speed = np.linspace(0, 1.2 * max(self.figures.motor_speed, motor.rated_speed), points)
        thermal = curves.thermal_torque_at(motor, speed) * derating(train) * np.ones(points)
        if not self.parts.motor.thermal_curve:
            thermal = thermal / curves.weakening(motor, speed)
        return Curves(
            speed,
            curves.peak_torque_at(motor, speed),
            thermal,
            np.abs(train.speed[self.job.designed]),
            train.effort[self.job.designed],
            (self.figures.mean_speed, self.figures.torque_rms),
        )


@np.errstate(all="ignore")
def design_of(job: Job, parts: Parts) -> Design:
    train = Train.of(job, parts)
    checks: list[Check] = []
    details: list[Detail] = []
    for finding in rules.findings(train):
        if not isinstance(finding, Criterion):
            details.append(finding)
        elif finding.applies:
            checks.append(finding.check())
    assumed = [check.working.assumption for check in checks] + assumptions_of(job, parts)
    axis = job.axis
    if parts.motor is not axis.motor or parts.gearbox is not axis.gearbox:
        axis = axis.model_copy(update={"motor": parts.motor, "gearbox": parts.gearbox})
    return Design(
        axis=axis,
        parts=parts,
        job=job,
        figures=figures_of(train),
        checks=tuple(checks),
        settings=settings_of(train),
        method_details=tuple(details),
        assumptions=tuple(dict.fromkeys(filter(None, assumed))),
    )


@dataclass(frozen=True)
class Change:
    """As built minus as designed, at the motor shaft: all motors together, before efficiency."""

    inertia: float = 0.0
    friction_torque: float = 0.0
    weight_torque: float = 0.0
    cycle_time: float | None = None
    """The cycle time as built, which is reached by scaling the pauses."""

    def __call__(self, shaft: Shaft) -> Shaft:
        return replace(
            shaft,
            load_inertia=shaft.load_inertia + self.inertia,
            friction_torque=shaft.friction_torque + self.friction_torque,
            weight_torque=shaft.weight_torque + self.weight_torque,
        )


def resize(design: Design, change: Callable[[Shaft], Shaft]) -> Design:
    """The design of the machine as built, with the same parts.

    `change` is applied to the shaft empty and at full load; other payloads lie on that line.
    """
    job, parts, was = design.job, design.parts, design.shaft
    full_load = job.full_load or 1.0
    empty, full = (change(design.shaft_at(payload)) for payload in (0.0, full_load))

    def by_payload(name: str) -> ByPayload:
        least, most = (float(getattr(shaft, name)) for shaft in (empty, full))
        return ByPayload(least, (most - least) / full_load)

    at_motor = job.load.behind(design.ratio)
    lost = full.gear_efficiency / was.gear_efficiency
    load = replace(
        at_motor,
        inertia=by_payload("load_inertia"),
        friction=by_payload("friction_torque").plus(-at_motor.wind),
        weight=by_payload("weight_torque"),
        screw_inertia=full.screw_inertia,
        drag=full.drag,
        curve=full.load_curve,
        efficiency=full.machine_efficiency * lost,
        reverse_efficiency=full.machine_reverse_efficiency * lost,
    ).behind(1 / design.ratio)
    if added := (full.rotor_inertia - was.rotor_inertia) / parts.motor.count:
        extra = {"extra_inertia": parts.motor.extra_inertia + added}
        parts = replace(parts, motor=parts.motor.model_copy(update=extra))
    moves = job.moves
    if isinstance(change, Change) and change.cycle_time is not None:
        moves = with_cycle_time(job, change.cycle_time)
    return design_of(Job(design.axis, load, moves), parts)


def with_cycle_time(job: Job, cycle_time: float) -> tuple[Move, ...]:
    """The moves with their pauses scaled. No cycle is shorter than its moves."""
    paused, wanted = job.cycle_time - job.moving_time, max(0.0, cycle_time - job.moving_time)
    stops = sum(move.stops for move in job.moves)
    if any(move.pause for move in job.moves):
        return tuple(replace(move, pause=move.pause * wanted / paused) for move in job.moves)
    return tuple(replace(m, pause=wanted / stops) if m.stops else m for m in job.moves)
