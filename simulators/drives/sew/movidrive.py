"""What the MOVIDRIVE B's parameters do."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import ClassVar

from simulators.control.inverter import Trip
from simulators.control.readings import Channels
from simulators.control.tuning import Command, Tuning, slope
from simulators.drives.parameters import Parameter, Reason, Refusal, on_grid
from simulators.drives.sew import movidrive_table
from simulators.drives.sew.card import MOST_CONNECTIONS, SewDrive
from simulators.drives.sew.movidrive_table import ramp_step
from simulators.modbus.addressing import Addressing
from simulators.modbus.pdu import Code, bit_field, signed, to_word
from simulators.units import RPM

_RAMP_REFERENCE = 3000
_RAMP = re.compile(r"P1[34][0-467]")
_FIRST_CFC_MODE, _SERVO_MODE = 11, 16
_OPEN_DESPITE_LOCK = ("P803", "P819", "P840")
_NO_ENABLE, _ENABLED = 2, 4
_INHIBIT, _NO_RAPID_STOP, _NO_STOP, _RESET = 0x1, 0x2, 0x4, 0x40


class Movidrive(SewDrive):
    """As start-up leaves it: VFC for an induction motor, SERVO for a synchronous one."""

    SMOOTHING = Channels(speed=0.02, current=0.05, torque=0.05)
    RESOLUTION = Channels(speed=0.2, current=0.001, torque=0.01)
    UNITS = movidrive_table.UNITS
    TYPE_NUMBER = r"(?:MDX6[01]B)?(\d{4})"
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]] = {
        Trip.OVERVOLTAGE: 7,
        Trip.OVERSPEED: 8,
        Trip.RESISTOR_HOT: 26,
        Trip.BUS_TIMEOUT: 28,
        Trip.OVERLOAD: 44,
        Trip.MOTOR_HOT: 84,
    }
    ADDRESSING = Addressing(MOST_CONNECTIONS, Code.NO_PATH, aliases=(0, 255))
    CARD = "DFE33B"

    refuses_off_grid = False
    """Whether a ramp between two steps is refused or rounded. The manuals do not say."""

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        up, down = (seconds * _RAMP_REFERENCE / speed_rpm for seconds in (start, stop))
        up, down = on_grid(up, ramp_step(up)), on_grid(down, ramp_step(down))
        most = self.memory.table["P303"].highest
        top = max(self.get("P302"), math.ceil(1.05 * speed_rpm))
        return {
            "P130": up,
            "P131": down,
            "P132": up,
            "P133": down,
            "P302": top,
            "P303": most,
            "P304": most,
        }

    @property
    def status_word(self) -> int:
        inverter, value = self.inverter, self.memory.value
        state = self.fault_number or (_ENABLED if inverter.pulses else _NO_ENABLE)
        return state << 8 | bit_field(
            {
                0: inverter.pulses,
                1: not inverter.trip,
                2: value("P876"),
                3: value("ramp_set") == 2,
                4: value("parameter_set") == 2,
                5: inverter.trip,
            }
        )

    @property
    def references(self) -> Channels:
        current = self.unit.current
        return Channels(self.get("P302"), current, current * self.inverter.motors.torque_per_ampere)

    @property
    def watchdog_time(self) -> float:
        seconds = self.memory.value("P819")
        return seconds if 0 < seconds < 650 else math.inf

    def _table(self) -> Iterable[Parameter]:
        return movidrive_table.table(self.unit)

    def _set_up(self) -> None:
        self._start_card()
        inverter, readings, heat = self.inverter, self.readings, self.inverter.heat
        self.memory.live |= {
            "P000": readings.speed_rpm,
            "P002": readings.frequency_hz,
            "P004": lambda: 100 * readings.current_a() / self.unit.current,
            "P005": lambda: 100 * readings.active_current_a() / self.unit.current,
            "P006": lambda: 100 * heat.motor,
            "P008": lambda: inverter.dc_link.voltage,
            "P009": readings.current_a,
            "P010": lambda: self.status_word,
            "P014": lambda: heat.heat_sink_temperature,
            "P080": lambda: self.fault_number,
            "P094": lambda: self._setpoints[0],
            "P095": lambda: self._setpoints[1],
            "P096": lambda: self._setpoints[2],
            "P097": lambda: self._actual_values()[0],
            "P098": lambda: self._actual_values()[1],
            "P099": lambda: self._actual_values()[2],
            "utilisation": lambda: 100 * heat.converter,
        }
        limit = min(
            self.memory.table["P303"].highest,
            round(150 * inverter.motors.rated_current / self.unit.current),
        )
        servo = self.train.motor.synchronous
        # The real type codes are not known; these only tell one size from another.
        self.set("P070", self.UNITS.index(self.unit) + 1)
        self.set("P071", self.unit.current)
        self.set("P700", _SERVO_MODE * servo)
        self.set("P303", limit)
        self.set("P304", limit * servo)
        self.set("P500", 0)

    def _tuning(self) -> Tuning:
        value, second = self.memory.value, round(self.memory.value("parameter_set")) - 1
        ramps = [slope(_RAMP_REFERENCE * RPM, value(f"P1{3 + second}{ramp}")) for ramp in range(8)]
        if value("ramp_set") == 2:
            ramps[:4] = [ramps[4]] * 4
        torque = math.inf
        if value("P700") >= _FIRST_CFC_MODE:
            torque = value("P304") / 100 * self.references.torque
        return Tuning(
            accelerate=(ramps[0], ramps[2]),
            decelerate=(ramps[1], ramps[3]),
            quick_stop=ramps[6],
            least_speed=value(f"P3{second}1") * RPM,
            top_speed=(value(f"P3{second}2") * RPM,) * 2,
            current_limit=value(f"P3{second}3") / 100 * self.unit.current,
            torque_limit=(torque, torque),
        )

    def _admit(self, parameter: Parameter, value: float) -> float:
        if self.memory.value("P803") and parameter.name not in _OPEN_DESPITE_LOCK:
            raise Refusal(Reason.LOCKED)
        held = on_grid(
            value, ramp_step(value) if _RAMP.fullmatch(parameter.name) else parameter.step
        )
        if self.refuses_off_grid and not math.isclose(held, value):
            raise Refusal(Reason.NOT_ALLOWED)
        return held

    def _store(self, name: str, element: int, value: float) -> None:
        if name == "P802" and value:
            self.memory.reset()
            self._save_all()
            self._retune()
        elif name == "P840" and value:
            self.log.process_data.append("reset by P840")
            self.acknowledge()
        else:
            super()._store(name, element, value)
        if name in ("P870", "P871", "P872"):
            super()._store("P876", 0, 0)

    def _actual_values(self) -> list[int]:
        value = self.memory.value
        by_meaning = {
            1: to_word(5 * value("P000")),
            2: to_word(10 * value("P004")),
            3: to_word(10 * value("P005")),
            6: self.status_word,
            8: to_word(0x4000 * value("P000") / (value("P302") or math.inf)),
        }
        return [by_meaning.get(round(value(name)), 0) for name in ("P873", "P874", "P875")]

    def _obey(self, setpoints: list[int]) -> None:
        control = setpoints[0]
        if not self.memory.value("P876"):
            return
        if control & _RESET:
            self.acknowledge()
        if control & _INHIBIT:
            self.inverter.pulses = False
        self.bus_command = Command(
            on=control & (_INHIBIT | _NO_RAPID_STOP | _NO_STOP) == _NO_RAPID_STOP | _NO_STOP,
            speed=signed(setpoints[1]) / 5 * RPM,
            quick_stop=not control & _NO_RAPID_STOP,
        )
