"""What the G120's parameters do."""

import dataclasses
import math
import time
from collections.abc import Iterable, Mapping
from typing import ClassVar

from simulators.control.inverter import Trip
from simulators.control.readings import Channels
from simulators.control.tuning import Tuning, slope
from simulators.drives.drive import Drive
from simulators.drives.g120.ratings import MODULES
from simulators.drives.g120.registers import Registers
from simulators.drives.g120.table import BY_NUMBER, DATA_SETS, TABLE
from simulators.drives.parameters import Change, Parameter, Reason, Refusal
from simulators.modbus.pdu import bit_field
from simulators.plant.dc_link import MAINS_VOLTAGE
from simulators.units import RPM

_OVERLOAD_ALARM = 7805
_SAVING_TIME = 0.1
_FIRST_VECTOR_MODE = 20
_OPEN_DESPITE_PROTECTION = ("p0010", "p0970", "p0971", "p7761")


class G120(Drive):
    """As a quick commissioning leaves it. Setting r0018 to 4320000 takes the tunnel away."""

    SMOOTHING = Channels(speed=0.1, current=0.3, torque=0.1)
    RESOLUTION = Channels(speed=1.0, current=0.01, torque=0.01)
    UNITS = MODULES
    TYPE_NUMBER = r"(6SL32\d\d\w{6})"
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]] = {
        Trip.BUS_TIMEOUT: 1910,
        Trip.MOTOR_HOT: 7011,
        Trip.RESISTOR_HOT: 7860,
        Trip.OVERSPEED: 7901,
        Trip.OVERVOLTAGE: 30002,
        Trip.OVERLOAD: 30005,
    }
    REFERENCE = "p2000"

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        top = max(self.get("p1082"), math.ceil(1.05 * speed_rpm))
        ramps = {"p1082": top, "p1120": start * top / speed_rpm, "p1121": stop * top / speed_rpm}
        return ramps | self._limits(self.unit.most_current)

    @property
    def references(self) -> Channels:
        return Channels(*map(self.memory.value, ("p2000", "p2002", "p2003")))

    def parameter_at(self, number: int, subindex: int) -> tuple[str, int]:
        if number not in BY_NUMBER:
            raise Refusal(Reason.MISSING)
        return BY_NUMBER[number].name, subindex

    def answer(self, request: bytes, client: object) -> bytes:
        return self._registers.answer(request)

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        return self._registers.writes_in(request)

    def power_cycle(self) -> None:
        super().power_cycle()
        self._registers = Registers(self)

    @property
    def watchdog_time(self) -> float:
        return self.memory.value("p2040") / 1000 or math.inf

    def _table(self) -> Iterable[Parameter]:
        return TABLE

    def _set_up(self) -> None:
        self._registers = Registers(self)
        self._saving_until = 0.0
        self._connect_readings()
        self._enter_power_module()
        self._enter_motor()
        if self.train.resistor is not None:
            self.set("p0219", self.train.resistor.peak_power / 1000)

    def _connect_readings(self) -> None:
        inverter, readings, heat = self.inverter, self.readings, self.inverter.heat
        self.memory.live |= {
            "r0002": lambda: 45 if inverter.trip else 0 if inverter.pulses else 31,
            "r0020": lambda: inverter.setpoint / RPM,
            "r0021": readings.speed_rpm,
            "r0022": readings.speed_rpm,
            "r0024": readings.frequency_hz,
            "r0025": readings.voltage_v,
            "r0026": lambda: inverter.dc_link.voltage,
            "r0027": readings.current_a,
            "r0031": readings.torque_nm,
            "r0032": lambda: readings.power_kw,
            "r0034": lambda: 100 * heat.motor,
            "r0035": lambda: heat.winding_temperature,
            "r0036": lambda: 100 * heat.converter,
            "r0037": lambda: heat.heat_sink_temperature,
            "r0039": lambda: readings.energy_kwh,
            "r0052": lambda: self.status_word,
            "r0068": lambda: inverter.motors.current,
            "r0945": lambda: self.fault_number,
            "r0947": lambda: self.fault_number,
            "r2004": lambda: self.get("p2000") * RPM * self.get("p2003") / 1000,
            "r2110": self._alarm,
            "r2132": self._alarm,
            "p0971": self._saving,
            "r3996": self._saving,
            "r7760": lambda: self.memory.value("p7761"),
        }

    def _enter_power_module(self) -> None:
        position = MODULES.index(self.unit)
        module, ram = MODULES[position], self.memory.ram
        low_power, low_current = module.low_overload_power / 1000, module.low_overload_current
        ram["r0206"] = [low_power, low_power, module.power / 1000]
        ram["r0207"] = [low_current, low_current, module.current]
        ram["r0209"] = [module.most_current, 1.5 * low_current, module.most_current]
        ram["r0208"] = [MAINS_VOLTAGE]
        ram["r0018"] = [4_700_000]
        # The real code numbers are not known; these only tell one module from another.
        ram["r0200"], ram["p0201"] = [position + 1], [position + 1]

    def _enter_motor(self) -> None:
        motor, motors = self.train.motor, self.inverter.motors
        current = min(1.5 * motors.rated_current, self.unit.most_current)
        values = {
            "p0304": MAINS_VOLTAGE,
            "p0305": motor.rated_current,
            "p0306": motor.count,
            "p0307": motor.rated_power / 1000,
            "p0308": motor.power_factor,
            "p0309": 100 * motor.efficiency,
            "p0310": motor.frequency,
            "p0311": motor.rated_speed_rpm,
            "p0341": motor.inertia,
            **self._limits(current),
            "p2002": current,
            "p2003": 2 * motors.rated_torque,
        }
        for name, value in values.items():
            self.set(name, round(value, 4 if name == "p0341" else 2))

    def _limits(self, current: float) -> dict[str, float]:
        torque = self.inverter.motors.torque_at(current)
        power = max(torque * self.inverter.motors.rated_speed / 1000, 0.01)
        return {
            "p0640": current,
            "p1520": torque,
            "p1521": -torque,
            "p1530": power,
            "p1531": -power,
        }

    def _tuning(self) -> Tuning:
        data_set = round(self.memory.value("r0051")) % DATA_SETS
        active = {name: row[data_set % len(row)] for name, row in self.memory.ram.items()}
        top = active["p1082"] * RPM
        vector = active["p1300"] >= _FIRST_VECTOR_MODE
        tuning = Tuning(
            accelerate=(slope(top, active["p1120"]),) * 2,
            decelerate=(slope(top, active["p1121"]),) * 2,
            quick_stop=slope(top, active["p1135"]),
            rounding=(active["p1130"], active["p1131"]) if active["p1115"] else (0.0, 0.0),
            top_speed=(min(top, active["p1083"] * RPM), min(top, -active["p1086"] * RPM)),
            least_speed=active["p1080"] * RPM,
            current_limit=active["p0640"],
            vector=vector,
            holds_dc_voltage=active["p1240" if vector else "p1280"] in (1, 3),
            setpoint_scale=self._setpoint_scale(),
            blocked=active["p0010"] != 0,
        )
        if not vector:
            return tuning
        return dataclasses.replace(
            tuning,
            torque_limit=(max(active["p1520"], 0.0), max(-active["p1521"], 0.0)),
            motoring_power=1000 * active["p1530"],
            braking_power=-1000 * active["p1531"],
        )

    def _admit(self, parameter: Parameter, value: float) -> float:
        name = parameter.name
        filters = (30,) if name == "p0970" else (1, 3)
        if self._saving() or (
            parameter.change is Change.COMMISSIONING and self.get("p0010") not in filters
        ):
            raise Refusal(Reason.STATE)
        if self.get("p7761") and name not in _OPEN_DESPITE_PROTECTION:
            raise Refusal(Reason.LOCKED)
        if name == "p0640" and round(value, 3) > round(self.unit.most_current, 3):
            raise Refusal(Reason.BEYOND_POWER_UNIT)
        return value

    def _store(self, name: str, element: int, value: float) -> None:
        if name == "p0971" and value:
            self._save_all()
            self._saving_until = time.monotonic() + _SAVING_TIME
        elif name == "p0970" and value:
            self.memory.reset()
            self.set("p0010", 1)
        else:
            super()._store(name, element, value)
        if name == "p0219" and value > 0:
            for other, follows in (("p1240", 0), ("p1280", 0), ("p1531", -value)):
                super()._store(other, element, follows)

    def _saving(self) -> bool:
        return time.monotonic() < self._saving_until

    def _alarm(self) -> int:
        return _OVERLOAD_ALARM * (100 * self.inverter.heat.converter > self.memory.value("p0294"))

    @property
    def status_word(self) -> int:
        inverter = self.inverter
        ready = not inverter.trip and not self.tuning.blocked
        return bit_field(
            {
                0: ready,
                1: inverter.pulses,
                2: inverter.pulses,
                3: inverter.trip,
                4: True,
                5: not inverter.command.quick_stop,
                6: not ready,
                7: self._alarm() or inverter.heat.motor > 1,
                8: not inverter.limited,
                9: True,
                10: abs(inverter.shaft.speed) >= self.tuning.top_speed[0],
                11: not inverter.limited,
                12: inverter.brake_open,
                13: inverter.heat.motor <= 1,
                14: inverter.shaft.speed >= 0,
                15: not self._alarm(),
            }
        )
