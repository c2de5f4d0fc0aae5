"""One simulated axis: machine, motors, converter and the PLC that runs them."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from simulators.control.plc import Move, Plc
from simulators.drives.drive import Drive
from simulators.drives.g120.drive import G120
from simulators.faults import Fault
from simulators.log import Request
from simulators.plant.machines import Load
from simulators.plant.mechanics import at_motor_shaft
from simulators.plant.train import DriveTrain
from simulators.truth import CycleTruth, MoveTruth, Truth
from simulators.units import RPM

_STEADY_STEP = 0.25
_SHORTEST_STEP = 1e-6
_LONGEST_CATCH_UP = 60.0
"""s on the clock. A longer absence, such as a laptop's sleep, is skipped."""


class Sample(NamedTuple):
    """As the drive shows it: smoothed and quantised."""

    time_s: float
    speed_rpm: float
    current_a: float
    torque_nm: float


class Rig:
    """Time passes by `advance` and the `run_…` methods, and with the clock while it is served.

    The drive knows its motor and has its factory ramps. `ramps` sets it to start and stop the
    fastest move in so many seconds, and `parameters` are set on top; both are saved. `noise` is
    the readings' standard deviation as a share of the motor's ratings.
    """

    def __init__(
        self,
        train: DriveTrain,
        cycle: Sequence[Move],
        *,
        family: Callable[[DriveTrain, str | None], Drive] = G120,
        model: str | None = None,
        ramps: tuple[float, float] | None = None,
        parameters: Mapping[str, float] | None = None,
        locked_out: bool = False,
        time_scale: float = 1.0,
        noise: float = 0.0,
        seed: int = 0,
        step: float | None = None,
    ) -> None:
        self.train = train
        self.time_scale = time_scale
        self.drive = family(train, model)
        if ramps is not None:
            speed = max(abs(train.motor_speed(move.speed)) for move in cycle) / RPM
            self.drive.commission(self.drive.ramps_for(speed, *ramps))
        self.drive.commission(parameters or {})
        self.drive.readings.noise = noise
        self.drive.readings.random.seed(seed)
        self.inverter, self.log, self.faults = (
            self.drive.inverter,
            self.drive.log,
            self.drive.faults,
        )
        self.truth = Truth(self.inverter)
        self.plc = Plc(train, cycle, self.inverter, self.truth)
        self.plc.locked_out = locked_out
        self._step = step or (0.002 if train.motor.synchronous else 0.01)
        self._clock: float | None = None

    def shaft(self, payload: float | None = None) -> Load:
        """True inertia, friction and weight at the motor shaft: all motors, before efficiency."""
        return at_motor_shaft(
            self.train, self.train.machine.payload if payload is None else payload
        )

    def advance(self, seconds: float) -> None:
        while seconds > _SHORTEST_STEP:
            seconds -= self._advance_once(seconds)

    def run_until(self, done: Callable[[], object], limit: float = 86_400.0) -> None:
        """Jumps ahead, whether or not the rig is being served."""
        deadline = self.truth.time + limit
        while not done():
            if self.truth.time > deadline or (self.plc.locked_out and self.at_rest):
                raise RuntimeError(f"the rig never got there; its trip is {self.inverter.trip}")
            self._advance_once(_STEADY_STEP)

    def run_move(self) -> MoveTruth:
        """Until the next move has come to rest."""
        count = self.truth.move_count
        self.run_until(lambda: self.truth.move_count > count)
        return self.truth.moves[-1]

    def run_cycle(self) -> CycleTruth:
        """Until the next cycle is complete."""
        count = self.truth.cycle_count
        self.run_until(lambda: self.truth.cycle_count > count)
        assert self.truth.cycle is not None
        return self.truth.cycle

    def record(self, seconds: float, rate: float = 10.0, jitter: float = 0.0) -> list[Sample]:
        """Samples with no bus in between, each up to `jitter` periods early or late."""
        readings, began, samples = self.drive.readings, self.truth.time, []
        for number in range(round(seconds * rate)):
            due = began + (number + readings.random.uniform(-jitter, jitter)) / rate
            self.advance(due - self.truth.time)
            values = readings.speed_rpm(), readings.current_a(), readings.torque_nm()
            shown = (round(x / q) * q for x, q in zip(values, self.drive.RESOLUTION, strict=True))
            samples.append(Sample(self.truth.time, *shown))
        return samples

    @property
    def at_rest(self) -> bool:
        return not self.inverter.pulses and not self.inverter.shaft.speed

    def lock_out(self) -> None:
        """Jumps ahead to standstill with pulses off. `plc.lock_out()` takes its time."""
        self.plc.lock_out()
        self.run_until(lambda: self.at_rest)
        self.advance(10 * max(self.drive.SMOOTHING) + self._step)

    def release(self) -> None:
        """Acknowledges a trip, and lets the PLC begin its cycle anew."""
        self.catch_up()
        self.drive.acknowledge()
        self.plc.release()

    def power_cycle(self) -> None:
        """What was not saved is lost. The PLC carries on, unless it was locked out."""
        was_locked_out = self.plc.locked_out
        self.drive.power_cycle()
        self.lock_out()
        if not was_locked_out:
            self.plc.release()

    def swap_unit(self, model: str | None = None) -> None:
        """A spare takes the converter's place: it knows the motor, and has its factory ramps."""
        was_locked_out = self.plc.locked_out
        self.lock_out()
        self.drive.swap(model or self.drive.model)
        if not was_locked_out:
            self.release()

    def follow_clock(self, follow: bool) -> None:
        self._clock = time.monotonic() if follow else None

    def catch_up(self) -> None:
        if self._clock is not None:
            now = time.monotonic()
            elapsed, self._clock = now - self._clock, now
            self.advance(min(elapsed, _LONGEST_CATCH_UP) * self.time_scale)

    def receive(self, writes: tuple[str, ...], pdu: bytes = b"") -> Request:
        """Logs a request, and decides how it fares."""
        self.log.request_count += 1
        request = Request(self.log.request_count, time.monotonic(), pdu, writes)
        request.faults = self.faults.strike(request)
        self.log.requests.append(request)
        if Fault.START in request.faults:
            self.catch_up()
            self.plc.release(after=0.0)
            self.advance(self._step)
        return request

    def _advance_once(self, most: float) -> float:
        drive, inverter, plc = self.drive, self.inverter, self.plc
        inverter.obey(drive.bus_command or plc.command(), drive.tuning)
        seconds = min(most, _STEADY_STEP if inverter.steady else self._step)
        if drive.bus_command is None:
            seconds = max(min(seconds, plc.waiting_time), _SHORTEST_STEP)
            plc.wait(seconds)
        before = inverter.shaft.speed
        drive.step(seconds)
        speed = (before + inverter.shaft.speed) / 2
        drive.readings.step(seconds, speed)
        self.truth.step(seconds, speed)
        return seconds
