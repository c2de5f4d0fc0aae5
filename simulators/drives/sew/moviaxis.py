"""A MOVIAXIS axis module behind its gateway. Every index and rating is recalled."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import ClassVar

from simulators.control.inverter import Trip
from simulators.control.readings import Channels
from simulators.control.tuning import Command, Tuning
from simulators.drives.parameters import Change, Parameter
from simulators.drives.sew.card import MOST_CONNECTIONS, SewDrive
from simulators.drives.sew.movidrive import Movidrive
from simulators.drives.sew.movidrive_table import CHOPPER_VOLTAGE, TRIP_VOLTAGE
from simulators.drives.sew.movilink import (
    AMPERES,
    PERCENT,
    PLAIN,
    SPEED,
    VOLTS,
    Scale,
    SewParameter,
)
from simulators.modbus.addressing import Addressing
from simulators.modbus.pdu import Code, bit_field, to_word
from simulators.plant.train import PowerUnit
from simulators.units import RPM

_ACCELERATION = Scale(0xFF, -2, 100)
_MOST_JERK = 2**31 - 1
_PEAK = 2.5
_UNITS = tuple(
    PowerUnit(
        model=f"MXA80A-{amperes:03}",
        power=500 * amperes,
        current=amperes,
        most_current=_PEAK * amperes,
        # The I²t of one second at the peak current.
        overload_seconds=(_PEAK**2 - 1) / (1.5**2 - 1),
        chopper_voltage=CHOPPER_VOLTAGE,
        trip_voltage=TRIP_VOLTAGE,
    )
    for amperes in (2, 4, 8, 12, 16, 24, 32, 48, 64, 100)
)
# Application limit, system limit, scale, highest, and what each of the two starts out as.
_LIMITS = {
    "accelerate": ("9571.1", "9573.1", _ACCELERATION, 2e7, 3000, 200_000),
    "decelerate": ("9572.1", "9574.1", _ACCELERATION, 2e7, 3000, 200_000),
    "forward": ("9716.1", "9579.1", SPEED, 10_000, 3000, 10_000),
    "reverse": ("9716.10", "9579.10", SPEED, 10_000, 3000, 10_000),
    "torque": ("9740.4", "9580.1", PERCENT, 1000, 150, 500),
    "jerk": ("9582.1", "9583.1", PLAIN, _MOST_JERK, _MOST_JERK, _MOST_JERK),
}
_READINGS = {
    "9980.1": SPEED,
    "10120.1": PLAIN,
    "8326.0": AMPERES,
    "8325.0": VOLTS,
    "8361.0": AMPERES,
}


def _parameter(name: str, scale: Scale, highest: float = 0, default: float = 0) -> SewParameter:
    index, subindex = map(int, name.split("."))
    lowest, change = (0, Change.ALWAYS) if highest else (-math.inf, Change.NEVER)
    return SewParameter(
        name,
        lowest,
        highest or math.inf,
        default,
        change,
        index=index,
        subindex=subindex,
        scale=scale,
    )


def _table() -> Iterator[SewParameter]:
    for name, scale in _READINGS.items():
        yield _parameter(name, scale)
    for application, system, scale, highest, default, system_default in _LIMITS.values():
        yield _parameter(application, scale, highest, default)
        yield _parameter(system, scale, highest, system_default)
    yield _parameter("9576.1", _ACCELERATION, 2e7, 3000)


class Moviaxis(SewDrive):
    """Process data are mapped per installation. Here: the status word, then speed in rpm.

    The lower of an application limit and its system limit acts, whatever reads back.
    """

    SMOOTHING = Channels(speed=0.005, current=0.01, torque=0.01)
    RESOLUTION = Channels(speed=0.001, current=0.001, torque=0.001)
    UNITS = _UNITS
    TYPE_NUMBER = r"MXA(?:8\dA)?(\d{3})"
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]] = Movidrive.FAULT_NUMBERS
    ADDRESSING = Addressing(MOST_CONNECTIONS, Code.NO_PATH)
    CARD = "UFR41B"

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        top = max(self.get("9716.1"), math.ceil(1.05 * speed_rpm))
        ramps = {"9571.1": round(speed_rpm / start, 2), "9572.1": round(speed_rpm / stop, 2)}
        return ramps | {"9716.1": top, "9716.10": top, "9740.4": self.get("9580.1")}

    @property
    def status_word(self) -> int:
        inverter = self.inverter
        flags = {0: not inverter.trip, 1: inverter.pulses, 2: inverter.brake_open, 7: inverter.trip}
        return self.fault_number << 8 | bit_field(flags)

    @property
    def references(self) -> Channels:
        return Channels(self.get("9579.1"), self.unit.current, self.inverter.motors.rated_torque)

    @property
    def watchdog_time(self) -> float:
        return 0.5

    def _table(self) -> Iterable[Parameter]:
        return _table()

    def _set_up(self) -> None:
        self._start_card()
        self.set("8361.0", self.unit.current)
        self.memory.live |= {
            "9980.1": self.readings.speed_rpm,
            # In this installation's user units: tenths of an rpm after the gearbox.
            "10120.1": lambda: 10 * self.readings.speed_rpm() / self.train.ratio,
            "8326.0": self.readings.current_a,
            "8325.0": lambda: self.inverter.dc_link.voltage,
        }

    def _tuning(self) -> Tuning:
        value = self.memory.value
        limit = {what: min(value(row[0]), value(row[1])) for what, row in _LIMITS.items()}
        rounding = limit["accelerate"] / limit["jerk"] if 0 < limit["jerk"] < _MOST_JERK else 0.0
        return Tuning(
            accelerate=(limit["accelerate"] * RPM,) * 2,
            decelerate=(limit["decelerate"] * RPM,) * 2,
            quick_stop=value("9576.1") * RPM,
            rounding=(rounding, rounding),
            top_speed=(limit["forward"] * RPM, limit["reverse"] * RPM),
            current_limit=self.unit.most_current,
            torque_limit=(limit["torque"] / 100 * self.inverter.motors.rated_torque,) * 2,
        )

    def _actual_values(self) -> list[int]:
        return [self.status_word, to_word(self.readings.speed_rpm())]

    def _obey(self, setpoints: list[int]) -> None:
        """Whoever writes these takes the axis away from its PLC, and it stops."""
        self.bus_command = Command(quick_stop=True)
