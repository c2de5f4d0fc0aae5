"""What the machine really did, free of the drive's smoothing. Tests compare against this."""

import itertools
import math
from collections import deque
from dataclasses import dataclass

from simulators.control.inverter import Inverter
from simulators.units import RPM

_MOVES_KEPT = 1000


@dataclass
class MoveTruth:
    """One move and its pause. Ramp times are from 10 % to 90 % of its speed, over 0.8."""

    began_s: float
    payload_kg: float
    motor_speed_rpm: float = 0.0
    start_time_s: float | None = None
    stop_time_s: float | None = None
    start_limited: bool = False
    stop_limited: bool = False
    interrupted: bool = False
    seconds: float = 0.0
    current_squared_a2s: float = 0.0
    current_peak_a: float = 0.0
    braking_energy_j: float = 0.0
    braking_power_peak_w: float = 0.0


@dataclass(frozen=True)
class CycleTruth:
    """Braking power is at the motor shaft; times and speed are the cycle's largest."""

    cycle_time_s: float
    motor_speed_rpm: float
    start_time_s: float
    stop_time_s: float
    current_rms_a: float
    current_peak_a: float
    braking_power_peak_w: float
    braking_power_mean_w: float


class Truth:
    def __init__(self, inverter: Inverter) -> None:
        self.time = 0.0
        self.moves: deque[MoveTruth] = deque(maxlen=_MOVES_KEPT)
        """Those that are over, oldest first."""
        self.move_count = 0
        self.cycle: CycleTruth | None = None
        """The latest whole cycle that nothing interrupted."""
        self.cycle_count = 0
        self._inverter = inverter
        self._move = MoveTruth(0.0, 0.0, interrupted=True)
        self._unbroken: list[MoveTruth] = []
        self._ramp: list[tuple[float, float]] | None = None
        self._limited = 0.0

    def step(self, seconds: float, speed: float) -> None:
        """`speed` is the mean over the step."""
        inverter, move = self._inverter, self._move
        self.time += seconds
        current, braking = inverter.motors.current, -inverter.motors.torque * speed
        move.seconds += seconds
        move.current_squared_a2s += current * current * seconds
        if current > move.current_peak_a:
            move.current_peak_a = current
        if braking > 0:
            move.braking_energy_j += braking * seconds
            move.braking_power_peak_w = max(move.braking_power_peak_w, braking)
        if self._ramp is not None:
            self._ramp.append((self.time, inverter.shaft.speed))
            self._limited += seconds * inverter.limited

    def begin_move(self, moves_in_cycle: int) -> None:
        self._unbroken = [] if self._move.interrupted else [*self._unbroken, self._move]
        if len(self._unbroken) >= moves_in_cycle:
            self.cycle, self._unbroken = _summarise(self._unbroken), []
            self.cycle_count += 1
        self._move = MoveTruth(self.time, self._inverter.shaft.payload)
        self._begin_ramp()

    def reach_speed(self) -> None:
        speed = self._inverter.shaft.speed
        self._move.start_time_s, self._move.start_limited = self._end_ramp(speed, 0.1, 0.9)

    def begin_stop(self) -> None:
        self._move.motor_speed_rpm = self._inverter.shaft.speed / RPM
        self._begin_ramp()

    def come_to_rest(self) -> None:
        move = self._move
        move.stop_time_s, move.stop_limited = self._end_ramp(move.motor_speed_rpm * RPM, 0.9, 0.1)
        self.end_move()

    def end_move(self) -> None:
        self._move.motor_speed_rpm = self._move.motor_speed_rpm or self._inverter.shaft.speed / RPM
        self.moves.append(self._move)
        self.move_count += 1

    def interrupt(self) -> None:
        self._move.interrupted = True

    def _begin_ramp(self) -> None:
        self._ramp, self._limited = [(self.time, self._inverter.shaft.speed)], 0.0

    def _end_ramp(self, speed: float, first: float, last: float) -> tuple[float | None, bool]:
        """The ramp's time, and whether a limit held it back for more than a tenth of that."""
        points, self._ramp = self._ramp or [], None
        began, ended = _crossing(points, first * speed), _crossing(points, last * speed)
        if began is None or ended is None:
            return None, self._limited > 0
        seconds = (ended - began) / 0.8
        return seconds, self._limited > 0.1 * seconds


def _crossing(points: list[tuple[float, float]], level: float) -> float | None:
    for (time, speed), (next_time, next_speed) in itertools.pairwise(points):
        if speed != next_speed and (speed - level) * (next_speed - level) <= 0:
            return time + (next_time - time) * (level - speed) / (next_speed - speed)
    return None


def _summarise(moves: list[MoveTruth]) -> CycleTruth:
    seconds = sum(move.seconds for move in moves)
    return CycleTruth(
        cycle_time_s=seconds,
        motor_speed_rpm=max(abs(move.motor_speed_rpm) for move in moves),
        start_time_s=max(move.start_time_s or 0.0 for move in moves),
        stop_time_s=max(move.stop_time_s or 0.0 for move in moves),
        current_rms_a=math.sqrt(sum(move.current_squared_a2s for move in moves) / seconds),
        current_peak_a=max(move.current_peak_a for move in moves),
        braking_power_peak_w=max(move.braking_power_peak_w for move in moves),
        braking_power_mean_w=sum(move.braking_energy_j for move in moves) / seconds,
    )
