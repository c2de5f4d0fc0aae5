"""What the codes of the 9300 and the ECS do."""

import math
import time
from collections.abc import Iterable, Mapping
from typing import ClassVar

from simulators.control.inverter import Trip
from simulators.control.readings import Channels
from simulators.control.tuning import Tuning, slope
from simulators.drives.drive import Drive
from simulators.drives.lenze import canopen, table
from simulators.drives.parameters import Parameter, Reason, Refusal, on_grid
from simulators.modbus.pdu import bit_field
from simulators.plant.heat import MeanCurrent
from simulators.units import RPM

_FIX32 = 10_000
_SETPOINT_RANGE = 1.75
_SAVING_TIME = 0.1
_CONTROL_CODES = ("C0040", "C0043", "C0135")
_INHIBITED, _ENABLED, _TRIPPED = 3, 6, 8
_BECAUSE_TRIPPED, _BECAUSE_INHIBITED = 102, 126


class Lenze9300(Drive):
    """With its motor's data entered, and the factory's ramps of 0 s."""

    SMOOTHING = Channels(speed=0.02, current=0.05, torque=0.02)
    RESOLUTION = Channels(speed=1.0, current=0.1, torque=0.01)
    UNITS = table.UNITS_9300
    TYPE_NUMBER = r"(?:EVS)?(93\d\d)"
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]] = {
        Trip.OVERLOAD: 15,
        Trip.MOTOR_HOT: 53,
        Trip.BUS_TIMEOUT: 62,
        Trip.RESISTOR_HOT: 91,
        Trip.OVERSPEED: 200,
        Trip.OVERVOLTAGE: 1020,
    }
    ADDRESSING = canopen.ByNode()
    REFERENCE = "C0011"

    aborts = canopen.LENZE_ABORTS

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        up, down = (round(seconds * self.get("C0011") / speed_rpm, 3) for seconds in (start, stop))
        return {"C0012": up, "C0013": down, "C0022": self.unit.most_current}

    def answer(self, request: bytes, client: object) -> bytes:
        return canopen.answer(self, request, self.aborts)

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        return canopen.written_by(self, request)

    def parameter_at(self, number: int, subindex: int) -> tuple[str, int]:
        code = f"C{number:04}"
        name = f"{code}/{subindex}" if subindex else code
        if name in self.memory.table:
            return name, 0
        exists = any(other.startswith(code) for other in self.memory.table)
        raise Refusal(Reason.NO_ELEMENT if exists else Reason.MISSING)

    def digits(self, name: str) -> int:
        return 1 if name in table.BIT_FIELDS else _FIX32

    @property
    def status_word(self) -> int:
        """Bits 0, 2 to 5 and 14 are freely assigned, and here they show nothing."""
        inverter = self.inverter
        state = _TRIPPED if inverter.trip else _ENABLED if inverter.pulses else _INHIBITED
        return state << 8 | bit_field(
            {
                1: not inverter.pulses,
                6: not inverter.shaft.speed,
                7: not inverter.pulses,
                12: inverter.heat.motor > 1,
                15: not inverter.trip,
            }
        )

    @property
    def references(self) -> Channels:
        return Channels(self.memory.value("C0011"), self.unit.most_current, self._most_torque())

    def _table(self) -> Iterable[Parameter]:
        return table.codes(self.unit)

    def _set_up(self) -> None:
        self._saving_until = 0.0
        inverter, readings, heat = self.inverter, self.readings, self.inverter.heat
        self.memory.live |= {
            "C0003": lambda: time.monotonic() < self._saving_until,
            "C0040": lambda: inverter.pulses,
            "C0042": lambda: inverter.pulses and inverter.command.quick_stop,
            "C0043": lambda: bool(inverter.trip),
            "C0051": lambda: round(readings.speed_rpm()),
            "C0052": lambda: round(readings.voltage_v()),
            "C0053": lambda: round(inverter.dc_link.voltage),
            "C0054": lambda: round(readings.current_a(), 1),
            "C0056": lambda: round(100 * readings.torque_nm() / (self._most_torque() or 1), 2),
            "C0057": lambda: round(self._most_torque()),
            "C0061": lambda: round(heat.heat_sink_temperature),
            "C0063": lambda: round(heat.winding_temperature),
            "C0064": lambda: round(100 * heat.mean_current.used) if heat.mean_current else 0,
            "C0066": lambda: round(100 * heat.motor),
            "C0150": lambda: self.status_word,
            "C0161": lambda: self.fault_number,
            "C0168/1": lambda: self.fault_number,
            "C0183": self._why_not_running,
        }
        self.set("C0093", int(self.size_in(self.unit.model) or 0))
        self.set("C0099", 2.1)
        self._enter_motor()

    def _enter_motor(self) -> None:
        """Motors in parallel are entered as one."""
        motor, current = self.train.motor, self.inverter.motors.rated_current
        values = {
            "C0022": min(1.5 * current, 1.5 * self.unit.current, self.unit.most_current),
            "C0081": motor.count * motor.rated_power / 1000,
            "C0087": motor.rated_speed_rpm,
            "C0088": current,
            "C0089": motor.frequency,
            "C0091": 1.0 if motor.synchronous else motor.power_factor,
        }
        for name, value in values.items():
            self.set(name, on_grid(value, self.memory.table[name].step))

    def _tuning(self) -> Tuning:
        value = self.memory.value
        reference, pair = value("C0011") * RPM, round(value("C0130"))
        up, down = (f"C0101/{pair}", f"C0103/{pair}") if pair else ("C0012", "C0013")
        share = 0.0 if value("bypass_ramps") else 1.0
        return Tuning(
            accelerate=(slope(reference, share * value(up)),) * 2,
            decelerate=(slope(reference, share * value(down)),) * 2,
            quick_stop=slope(reference, value("C0105")),
            rounding=(value("C0182") * value("C0134"),) * 2,
            top_speed=(_SETPOINT_RANGE * reference,) * 2,
            trip_speed=value("C0596") * RPM or math.inf,
            current_limit=value("C0022"),
            torque_limit=(max(value("C0472/3"), 0) / 100 * self._most_torque(),) * 2,
            setpoint_scale=self._setpoint_scale(),
            blocked=not self.memory.ram["C0040"][0],
        )

    def _admit(self, parameter: Parameter, value: float) -> float:
        if parameter.name in _CONTROL_CODES:
            self.log.process_data.append(f"write {parameter.name}")
        return value

    def _store(self, name: str, element: int, value: float) -> None:
        if name == "C0003" and value:
            # Only set 1 is loaded at power-up.
            if value == 1:
                self.memory.save()
            self.log.eeprom_writes += 1
            self._saving_until = time.monotonic() + _SAVING_TIME
        elif name == "C0002":
            (self.memory.restore if value == 1 else self.memory.reset)()
            self._retune()
        elif name == "C0043":
            self.acknowledge()
        else:
            super()._store(name, element, value)
        if name == "C0086":
            self._enter_motor()

    def _retune(self) -> None:
        super()._retune()
        heat, rule = self.inverter.heat, self._mean_current_rule()
        if heat.mean_current is None or heat.mean_current.rule != rule:
            heat.mean_current = MeanCurrent(*rule)

    def _mean_current_rule(self) -> tuple[int, float]:
        """Over so many seconds, at most this share of the rated current."""
        return 180, 1.0

    def _most_torque(self) -> float:
        return self.inverter.motors.torque_at(self.memory.value("C0022"))

    def _why_not_running(self) -> int:
        inverter = self.inverter
        return _BECAUSE_TRIPPED if inverter.trip else 0 if inverter.pulses else _BECAUSE_INHIBITED


class Ecs(Lenze9300):
    """An ECSxS, in which the ramp codes act. C0022 is taken as rms, and C0093 shows the size."""

    SMOOTHING = Channels(speed=0.005, current=0.02, torque=0.005)
    UNITS = table.UNITS_ECS
    TYPE_NUMBER = r"ECS[A-Z]{0,2}(\d{3})"

    aborts = canopen.STANDARD_ABORTS

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        limit = min(self.unit.most_current, 1.5 * self.unit.current)
        return super().ramps_for(speed_rpm, start, stop) | {"C0022": limit}

    def _table(self) -> Iterable[Parameter]:
        return (*table.codes(self.unit), Parameter("C0066"))

    def _mean_current_rule(self) -> tuple[int, float]:
        raised = self.memory.value("C0022") > round(1.5 * self.unit.current, 2)
        return (60, 0.7) if raised else super()._mean_current_rule()
