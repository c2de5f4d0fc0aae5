"""The controller of a well-tuned converter, acting on its plant."""

import enum
import math

from simulators.control.ramp import Ramp
from simulators.control.tuning import Command, Tuning
from simulators.plant.dc_link import DcLink
from simulators.plant.heat import Heat
from simulators.plant.mechanics import Shaft
from simulators.plant.motor import Motors
from simulators.plant.train import DriveTrain, PowerUnit
from simulators.units import clamp, lag

_RESPONSE = {False: 0.003, True: 0.001}
"""s by which speed lags the ramp, by whether the motor is synchronous."""
_NO_ERROR = 0.005
"""rad/s"""
_NO_ACCELERATION = 1e-3
_OVERSPEED = 1.2
_STANDSTILL = 0.04
"""Share of the rated speed below which some units give less current."""
_MOTOR_TRIP = 105 / 80
"""A class F winding that is rated for the rise of class B."""
_RESISTOR_TRIP = 1.2


class Trip(enum.StrEnum):
    OVERVOLTAGE = "overvoltage"
    OVERSPEED = "overspeed"
    OVERLOAD = "overload"
    MOTOR_HOT = "motor too hot"
    RESISTOR_HOT = "resistor too hot"
    BUS_TIMEOUT = "bus timeout"


class Inverter:
    def __init__(self, train: DriveTrain, unit: PowerUnit) -> None:
        self.unit = unit
        self.shaft = Shaft(train)
        self.motors = Motors(train.motor)
        self.dc_link = DcLink(unit, train.resistor)
        self.heat = Heat(self.motors, unit, train.resistor)
        self.ramp = Ramp()
        self.command = Command()
        self.setpoint = 0.0
        self.pulses = False
        self.limited = False
        """Whether a current, torque, power or voltage limit holds the torque back."""
        self.arrived = True
        """Whether the speed is at the setpoint, or as near as it will get."""
        self.trip: Trip | None = None
        self.power = 0.0
        """W into the motors."""
        self._response = _RESPONSE[train.motor.synchronous]
        self._magnetising = 0.0
        self._resistor = train.resistor

    @property
    def brake_open(self) -> bool:
        return self.pulses and self._magnetising <= 0

    @property
    def steady(self) -> bool:
        """Whether only heat changes, so that long steps lose nothing."""
        at_rest = not self.pulses and not self.shaft.speed
        running = self.arrived and self.motors.fluxed and not self.limited
        return at_rest or (running and not self.shaft.acceleration)

    def fit(self, unit: PowerUnit) -> None:
        """Changes the power stage. Motor and resistor stay as warm as they are."""
        self.unit = unit
        self.dc_link = DcLink(unit, self._resistor)
        self.heat.fit(unit)

    def fail(self, trip: Trip) -> None:
        """A bus timeout ends in a quick stop; anything else takes the pulses away at once."""
        self.trip = self.trip or trip
        if trip is not Trip.BUS_TIMEOUT:
            self.pulses = False

    def obey(self, command: Command, tuning: Tuning) -> None:
        if self.trip or tuning.blocked:
            command = Command(quick_stop=True)
        setpoint = 0.0
        if command.on and command.speed:
            speed = max(abs(command.speed) * tuning.setpoint_scale, tuning.least_speed)
            setpoint = math.copysign(min(speed, tuning.top_speed[command.speed < 0]), command.speed)
        if setpoint != self.setpoint:
            self.setpoint, self.arrived = setpoint, False
        if command.on and not self.pulses:
            self.pulses, self.arrived = True, False
            self._magnetising = self.motors.magnetising_time
            self.ramp.reset(self.shaft.speed)
        elif not command.on and self.arrived:
            self.pulses = False
        self.command = command

    def step(self, seconds: float, tuning: Tuning) -> None:
        shaft, motors = self.shaft, self.motors
        before = shaft.speed
        if self.pulses:
            motors.excite(seconds, before, vector=tuning.vector)
        if self.brake_open:
            motors.give(self._control_speed(seconds, tuning), before)
        else:
            self._stand(seconds)
        speed = (before + shaft.speed) / 2
        self.power = motors.torque * speed + motors.losses
        self.dc_link.step(seconds, self.power)
        self.heat.step(seconds, speed, self.dc_link.resistor_power)
        if self.pulses:
            self._protect(tuning)

    def _stand(self, seconds: float) -> None:
        self.shaft.drive(seconds, 0.0, braked=True)
        self.limited = False
        if self.pulses:
            self._magnetising -= seconds
            self.motors.give(0.0, self.shaft.speed)
        else:
            self.motors.switch_off()
            self.ramp.reset(0.0)
            self.arrived = not self.shaft.speed

    def _control_speed(self, seconds: float, tuning: Tuning) -> float:
        """Moves the shaft, and returns the torque that it took."""
        shaft, before = self.shaft, self.ramp.output
        self.ramp.step(seconds, self.setpoint, tuning, quick=self.command.quick_stop)
        rate = (self.ramp.output - before) / seconds
        # Under V/f nothing corrects the slip, and the motor's own stiffness sets the response.
        droop = 0.0
        if not tuning.vector:
            droop = self.motors.rated_slip / (self.motors.rated_torque * self.motors.flux**2)
        direction, target = self._aim(droop)
        response = max(self._response, droop * shaft.load.inertia)
        # A lag's exact answer to a ramp, so that the torque does not depend on the step's length.
        excess = target - shaft.speed - rate * (seconds + response)
        acceleration = rate + excess * lag(seconds, response) / seconds if direction else 0.0
        wanted = shaft.torque_for(acceleration, direction) if direction else shaft.load.weight
        torque = clamp(wanted, *self._torque_range(seconds, tuning))
        self.limited = torque != wanted
        if self.limited:
            shaft.drive(seconds, torque)
        else:
            shaft.accelerate(seconds, acceleration)
            if not rate and abs(target - shaft.speed) < _NO_ERROR:
                shaft.speed, shaft.acceleration = target, 0.0
        near = abs(target - shaft.speed) <= 0.005 * abs(self.setpoint) + _NO_ERROR
        self.arrived = self.ramp.output == self.setpoint and (
            near or abs(shaft.acceleration) < _NO_ACCELERATION
        )
        return torque

    def _aim(self, droop: float) -> tuple[int, float]:
        """The way the shaft turns, 0 if it stays at rest, and the speed it tends to."""
        shaft = self.shaft
        for direction in (1, -1):
            if shaft.speed * direction < 0:
                continue
            slip = droop * shaft.torque_for(0.0, direction) if droop else 0.0
            target = self.ramp.output - slip
            if shaft.speed or target * direction > 0:
                return direction, target
        return 0, 0.0

    def _torque_range(self, seconds: float, tuning: Tuning) -> tuple[float, float]:
        speed, current = self.shaft.speed, min(tuning.current_limit, self.unit.most_current)
        if abs(speed) < _STANDSTILL * self.motors.rated_speed:
            current = min(current, self.unit.standstill_current)
        most = self.motors.most_torque(current)
        forward, reverse = min(most, tuning.torque_limit[0]), min(most, tuning.torque_limit[1])
        if not speed:
            return -reverse, forward
        braking = tuning.braking_power
        if tuning.holds_dc_voltage:
            braking = min(braking, max(0.0, self.dc_link.room(seconds) + self.motors.losses))
        if speed > 0:
            return -min(reverse, braking / speed), min(forward, tuning.motoring_power / speed)
        return -min(reverse, tuning.motoring_power / -speed), min(forward, braking / -speed)

    def _protect(self, tuning: Tuning) -> None:
        fastest = tuning.trip_speed or _OVERSPEED * max(*tuning.top_speed, self.motors.rated_speed)
        if self.dc_link.overvoltage:
            self.fail(Trip.OVERVOLTAGE)
        elif abs(self.shaft.speed) > fastest:
            self.fail(Trip.OVERSPEED)
        elif self.heat.converter > 1:
            self.fail(Trip.OVERLOAD)
        elif self.heat.motor > _MOTOR_TRIP:
            self.fail(Trip.MOTOR_HOT)
        elif self.heat.resistor > _RESISTOR_TRIP:
            self.fail(Trip.RESISTOR_HOT)
