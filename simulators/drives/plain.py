"""A made-up converter with plain registers, on which to try a profile of one's own."""

import math
import struct
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from simulators.control.inverter import Trip
from simulators.control.readings import Channels
from simulators.control.tuning import Command, Tuning, slope
from simulators.drives.drive import Drive
from simulators.drives.parameters import Change, Parameter, Reason, Refusal
from simulators.modbus import pdu
from simulators.modbus.pdu import Code, ModbusError
from simulators.plant.train import PowerUnit
from simulators.units import RPM

_CONTROL_WORD, _SETPOINT = 0, 1
_ALWAYS = Change.ALWAYS
_HOLDING = {
    100: Parameter("ramp_up", 0, 650, 10, _ALWAYS, step=0.01),
    101: Parameter("ramp_down", 0, 650, 10, _ALWAYS, step=0.01),
    102: Parameter("maximum_speed", 1, 30_000, 1500, Change.PULSES_OFF, step=1),
    103: Parameter("current_limit", 0, 6500, 0, _ALWAYS, step=0.1),
    104: Parameter("torque_limit", 0, 500, 150, _ALWAYS, step=0.1),
    105: Parameter("quick_stop", 0, 650, 3, _ALWAYS, step=0.01),
    200: Parameter("enter", 0, 1, 0, _ALWAYS, step=1),
    201: Parameter("save", 0, 1, 0, _ALWAYS, step=1),
    202: Parameter("factory_reset", 0, 1, 0, Change.PULSES_OFF, step=1),
}


class PlainConverter(Drive):
    """Its attributes give it the quirks that are met in the field."""

    SMOOTHING = Channels(speed=0.05, current=0.1, torque=0.1)
    RESOLUTION = Channels(speed=1.0, current=0.001, torque=0.001)
    UNITS = tuple(
        PowerUnit(model=f"PLAIN-{rated}", power=500 * rated, current=rated, most_current=2 * rated)
        for rated in (2, 5, 10, 20, 40, 60, 100, 200, 500)
    )
    TYPE_NUMBER = r"PLAIN(\d+)"
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]] = {trip: n for n, trip in enumerate(Trip, 1)}

    write_functions: Sequence[int] = (pdu.WRITE_ONE, pdu.WRITE_MANY)
    low_word_first = False
    needs_enter = False
    """Whether a written value reads back at once, but acts only after the enter command."""

    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        top = max(self.get("maximum_speed"), math.ceil(1.05 * speed_rpm))
        return {
            "maximum_speed": top,
            "ramp_up": round(start * top / speed_rpm, 2),
            "ramp_down": round(stop * top / speed_rpm, 2),
            "current_limit": self.unit.most_current,
            "torque_limit": 500,
        }

    def answer(self, request: bytes, client: object) -> bytes:
        access = self._parse(request)
        registers = self._inputs() if access.function == pdu.READ_INPUT else self._holding()
        if not all(address in registers for address in access.read or access.written):
            raise ModbusError(Code.ADDRESS)
        for address, word in zip(access.written, access.words, strict=True):
            self._write_register(address, word)
        return access.reply([registers[address] for address in access.read])

    def writes_in(self, request: bytes) -> tuple[str, ...]:
        return tuple(_HOLDING[at].name for at in self._parse(request).written if at in _HOLDING)

    def parameter_at(self, number: int, subindex: int) -> tuple[str, int]:
        if number not in _HOLDING:
            raise Refusal(Reason.MISSING)
        return _HOLDING[number].name, subindex

    @property
    def status_word(self) -> int:
        inverter = self.inverter
        return pdu.bit_field({0: not inverter.trip, 1: inverter.pulses, 2: inverter.trip})

    @property
    def references(self) -> Channels:
        torque = self.inverter.motors.rated_torque
        return Channels(self.get("maximum_speed"), self.unit.current, torque)

    def _table(self) -> Iterable[Parameter]:
        return _HOLDING.values()

    def _set_up(self) -> None:
        self._process_data = {_CONTROL_WORD: 0, _SETPOINT: 0}
        current = min(1.5 * self.inverter.motors.rated_current, self.unit.most_current)
        self.set("current_limit", round(current, 1))

    def _tuning(self) -> Tuning:
        value = self.memory.value
        top = value("maximum_speed") * RPM
        return Tuning(
            accelerate=(slope(top, value("ramp_up")),) * 2,
            decelerate=(slope(top, value("ramp_down")),) * 2,
            quick_stop=slope(top, value("quick_stop")),
            top_speed=(top, top),
            current_limit=value("current_limit"),
            torque_limit=(value("torque_limit") / 100 * self.inverter.motors.rated_torque,) * 2,
        )

    def _admit(self, parameter: Parameter, value: float) -> float:
        if parameter.name == "current_limit" and value > self.unit.most_current:
            raise Refusal(Reason.BEYOND_POWER_UNIT)
        return value

    def _store(self, name: str, element: int, value: float) -> None:
        commands = {
            "enter": self._retune,
            "save": self._save_all,
            "factory_reset": self.memory.reset,
        }
        if name in commands:
            if value:
                commands[name]()
                self._retune()
        elif self.needs_enter:
            self.tuning = self.tuning  # Worked out before the change, and kept.
            self.memory.ram[name][element] = value
        else:
            super()._store(name, element, value)

    def _parse(self, request: bytes) -> pdu.Access:
        return pdu.parse(request, (pdu.READ_HOLDING, pdu.READ_INPUT, *self.write_functions))

    def _inputs(self) -> dict[int, int]:
        readings, order = self.readings, -1 if self.low_word_first else 1
        words = (
            self.status_word,
            pdu.to_word(readings.speed_rpm()),
            *pdu.to_words(struct.pack(">I", round(1000 * readings.current_a())))[::order],
            *pdu.to_words(struct.pack(">f", readings.torque_nm()))[::order],
            round(self.inverter.dc_link.voltage),
            self.fault_number,
            round(10 * self.unit.current),
            round(10 * self.inverter.motors.rated_current),
        )
        return dict(enumerate(words))

    def _holding(self) -> dict[int, int]:
        return self._process_data | {
            address: pdu.to_word(self.memory.value(parameter.name) / parameter.step, 0, 0xFFFF)
            for address, parameter in _HOLDING.items()
            if parameter.name not in self.memory.lacking
        }

    def _write_register(self, address: int, word: int) -> None:
        if address in self._process_data:
            self.touch_process_data(f"write {address}")
            self._process_data[address] = word
            speed = pdu.signed(self._process_data[_SETPOINT]) * RPM
            self.bus_command = Command(bool(self._process_data[_CONTROL_WORD] & 1), speed)
            return
        try:
            self.write(_HOLDING[address].name, 0, word * _HOLDING[address].step)
        except Refusal as refusal:
            code = Code.FAILURE if refusal.reason is Reason.STATE else Code.VALUE
            raise ModbusError(code) from refusal
