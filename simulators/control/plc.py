"""A stand-in for the PLC that runs the machine. It reaches the drive by a path of its own."""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass

from simulators.control.inverter import Inverter
from simulators.control.tuning import Command
from simulators.plant.train import DriveTrain
from simulators.truth import Truth

_LEAD_IN = 1.0
"""s at rest before the first move."""
_NO_TIME = 1e-9


@dataclass(frozen=True)
class Move:
    """One move and the pause after it. Its ramps are whatever the drive is set to."""

    speed: float
    """m/s at the load, or rad/s for a rotary machine."""
    run: float
    """s at constant speed."""
    pause: float
    payload: float | None = None
    hold: bool = False
    stops: bool = True
    """If not, the next move follows at once, from this one's speed."""
    process: tuple[float, ...] = (0.0, 0.0, 0.0)
    """N or Nm at the load against the motion, while starting, running and stopping."""


class _Phase(enum.IntEnum):
    START = 0
    RUN = 1
    STOP = 2
    PAUSE = 3


class Plc:
    def __init__(
        self, train: DriveTrain, cycle: Sequence[Move], inverter: Inverter, truth: Truth
    ) -> None:
        self.cycle = list(cycle)
        self.locked_out = False
        self._train, self._inverter, self._truth = train, inverter, truth
        self._phase = _Phase.PAUSE
        self._left = _LEAD_IN
        self._next = 0
        self._move = self.cycle[0]
        self._hold = self._quick = False

    def lock_out(self) -> None:
        """Stops on the drive's ramp, and stays off."""
        self.locked_out = True
        self._truth.interrupt()
        self._stop()

    def release(self, *, after: float = _LEAD_IN) -> None:
        """Begins the cycle anew."""
        if self.locked_out:
            self.locked_out, self._next, self._hold = False, 0, False
            self._left = after
        else:
            self._left = min(self._left, after) if self._phase is _Phase.PAUSE else self._left

    def quick_stop(self) -> None:
        """Stops on the quick-stop ramp, and stays off until released."""
        self._quick = self._phase is not _Phase.PAUSE
        self.lock_out()

    @property
    def waiting_time(self) -> float:
        """s until the command changes by the clock."""
        if self._phase in (_Phase.START, _Phase.STOP) or self.locked_out:
            return math.inf
        early = self._left - self._inverter.motors.magnetising_time
        return early if self._phase is _Phase.PAUSE and early > _NO_TIME else self._left

    def wait(self, seconds: float) -> None:
        self._left -= seconds

    def command(self) -> Command:
        if self._inverter.trip and not self.locked_out:
            self.lock_out()
        self._advance()
        process = 0.0 if self._phase is _Phase.PAUSE else self._move.process[self._phase]
        self._inverter.shaft.resist(process)
        if self._phase in (_Phase.START, _Phase.RUN):
            return Command(True, self._train.motor_speed(self._move.speed))
        if self.locked_out or self._quick:
            return Command(quick_stop=self._quick)
        # The motor is magnetised within the pause, so that the cycle keeps its time.
        left = self._left if self._phase is _Phase.PAUSE else self._move.pause
        return Command(self._hold or left <= self._inverter.motors.magnetising_time + _NO_TIME)

    def _advance(self) -> None:
        due, arrived = self._left <= _NO_TIME, self._inverter.arrived
        if self._phase is _Phase.PAUSE and due and not self.locked_out:
            self._start()
        elif self._phase is _Phase.START and arrived:
            self._phase, self._left = _Phase.RUN, self._move.run
            self._truth.reach_speed()
        elif self._phase is _Phase.RUN and due and not self._move.stops:
            self._truth.end_move()
            self._start()
        elif self._phase is _Phase.RUN and due:
            self._stop()
        elif self._phase is _Phase.STOP and arrived and not self._inverter.setpoint:
            self._phase, self._left, self._quick = _Phase.PAUSE, self._move.pause, False
            self._truth.come_to_rest()

    def _start(self) -> None:
        move = self._move = self.cycle[self._next % len(self.cycle)]
        self._next += 1
        self._phase, self._hold = _Phase.START, move.hold
        payload = self._train.machine.payload if move.payload is None else move.payload
        self._inverter.shaft.carry(payload)
        self._truth.begin_move(len(self.cycle))

    def _stop(self) -> None:
        if self._phase in (_Phase.START, _Phase.RUN):
            self._phase = _Phase.STOP
            self._truth.begin_stop()
