"""The design as a recording would show it: moves from rest to rest, timed by the same rule."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from commission.analysis.recording import Indices, Series
from commission.axis.motor import Motor
from commission.axis.moves import Move
from commission.sizing.arrays import Values
from commission.sizing.design import Design
from commission.sizing.motor import motor_current
from commission.sizing.sections import sections_of
from commission.sizing.shaft import Shaft

START, RUN, STOP = range(3)
_TOLERANCES = {
    "inertia": 0.15,
    "friction": 0.15,
    "weight": 0.15,
    "time": 0.10,
    "speed": 0.05,
    "current": 0.15,
    "power": 0.15,
}


@dataclass(frozen=True)
class Expected:
    """Each array has an entry for each move. Speeds are signed, in rad/s, and times in s."""

    design: Design
    begins: Series
    """Within the cycle."""
    speed: Series
    length: Series
    pause: Series
    start: Series
    """From 10 to 90 % over 0.8, which is less than `accelerate` for an S-curve."""
    stop: Series
    accelerate: Series
    decelerate: Series
    payload: Series
    process: Series
    """One row for each of start, run and stop."""

    @property
    def motor(self) -> Motor:
        return self.design.parts.motor

    @property
    def endless(self) -> bool:
        return not any(move.stops for move in self.design.moves)

    @property
    def stepped(self) -> bool:
        """Whether a move dwells at a speed below its top."""
        return any(move.creep or not move.stops for move in self.design.moves)

    @property
    def cycle_time(self) -> float:
        return self.design.figures.cycle_time

    @property
    def top_speed(self) -> float:
        return self.design.figures.motor_speed

    @property
    def rated_torque(self) -> float:
        return self.motor.count * self.motor.rated_torque

    @property
    def rated_current(self) -> float:
        """0 if the axis does not give it. So is the no-load current."""
        return self.motor.count * self.motor.delta_factor * (self.motor.rated_current or 0.0)

    @property
    def no_load_current(self) -> float:
        return self.motor.count * self.motor.delta_factor * (self.motor.no_load_current or 0.0)

    @cached_property
    def heaviest(self) -> Shaft:
        """In still air: the design's wind is a worst case, and not the day's weather."""
        return self.design.shaft_at(self.design.job.payload, 0.0)

    def shaft_for_each(self, moves: Indices, phases: Indices) -> Shaft:
        payload: Values = self.payload[moves]
        process: Values = self.process[phases, moves]
        return self.design.shaft_at(payload, 0.0, process)

    def tolerance(self, name: str) -> float:
        return getattr(self.design.axis.tolerances, name) or _TOLERANCES[name]

    def ramp_times(self, side: str) -> Series:
        """0 for a motor on the line, whose ramps nobody sets."""
        return self.start if side == "start" else self.stop

    def current(self, torque: Series, speed: Series) -> Series:
        return motor_current(self.motor, torque, speed)

    def phase_torques(self, way: Values = None) -> Series:
        """At top speed in start, run and stop, one row for each. Positive while motoring."""
        way = np.sign(self.speed) if way is None else way
        size = np.abs(self.speed)
        times = np.array([self.accelerate, np.zeros_like(size), -self.decelerate])
        rate = np.divide(size, times, out=np.zeros_like(times), where=times != 0)
        shaft = self.shaft_for_each(np.arange(len(size)), np.arange(3)[:, None])
        return np.asarray(way * shaft.motor_torque(way * size, way * rate, way))


def expected_of(design: Design) -> Expected:
    """Designed moves that run into each other are one move to a recording."""
    moves = design.moves
    begins = np.cumsum([0.0] + [move.duration for move in moves])
    after_a_stop = [index for index in range(len(moves)) if moves[index - 1].stops]
    chains = [
        [moves[index % len(moves)] for index in range(first, following)]
        for first, following in zip(
            after_a_stop, after_a_stop[1:] + [i + len(moves) for i in after_a_stop[:1]], strict=True
        )
    ] or [[_started_and_stopped(design)]]
    columns = np.array([_described(chain) for chain in chains]).T
    speed, length, pause, start, stop, accelerate, decelerate, payload = columns[:8]
    return Expected(
        design,
        begins[after_a_stop or [0]],
        *(speed, length, pause, start, stop, accelerate, decelerate, payload),
        process=columns[8:],
    )


def _started_and_stopped(design: Design) -> Move:
    fastest, figures = max(design.moves, key=lambda move: abs(move.speed)), design.figures
    return Move(
        fastest.speed,
        design.settings.start_time,
        figures.cycle_time,
        design.settings.stop_time,
        payload=fastest.payload,
        process=fastest.process,
    )


def _described(chain: list[Move]) -> tuple[float, ...]:
    fastest, first, last = max(chain, key=lambda move: abs(move.speed)), chain[0], chain[-1]
    top = abs(fastest.speed)
    times, speeds, elapsed = [], [], 0.0
    for section in (s for move in chain for s in sections_of(move, 0.0) if s.direction):
        since = np.linspace(0, section.duration, 17 if section.jerk else 2)
        times.append(elapsed + since)
        speeds.append(
            np.abs(section.speed + (section.acceleration + section.jerk * since / 2) * since)
        )
        elapsed += section.duration
    time = np.concatenate(([0.0], *times, [elapsed]))
    share = np.concatenate(([0.0], *speeds, [0.0])) / top
    return (
        fastest.speed,
        elapsed,
        last.pause,
        _rise_time(time, share),
        _rise_time(-time[::-1], share[::-1]),
        first.accelerate * top / abs(first.speed),
        last.decelerate * top / abs(last.speed),
        fastest.payload or 0.0,
        *fastest.process,
    )


def _rise_time(time: Series, share: Series) -> float:
    def passes(level: float) -> float:
        above = int(np.argmax(share >= level))
        return float(np.interp(level, share[above - 1 : above + 1], time[above - 1 : above + 1]))

    seconds = (passes(0.9) - passes(0.1)) / 0.8
    return 0.0 if math.isclose(seconds, 0, abs_tol=1e-9) else round(seconds, 9)
