"""What every converter family has: parameters, a controller that obeys them, and a watchdog."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import ClassVar

from simulators.control.inverter import Inverter, Trip
from simulators.control.readings import Channels, Readings
from simulators.control.tuning import Command, Tuning
from simulators.drives.parameters import Change, Memory, Parameter, Reason, Refusal, on_grid
from simulators.faults import Fault, Faults
from simulators.log import Log, Write
from simulators.modbus.addressing import Addressing
from simulators.plant.train import DriveTrain, PowerUnit


class Drive(ABC):
    SMOOTHING: ClassVar[Channels]
    """s"""
    RESOLUTION: ClassVar[Channels]
    """rpm, A and Nm."""
    UNITS: ClassVar[Sequence[PowerUnit]]
    """From small to large, within each series."""
    TYPE_NUMBER: ClassVar[str]
    """A pattern whose group is the part of a type number that tells the size."""
    FAULT_NUMBERS: ClassVar[Mapping[Trip, int]]
    ADDRESSING: ClassVar[Addressing] = Addressing()
    SAVES_SINGLY: ClassVar[bool] = False
    """Whether a write can be non-volatile, rather than there being a command that saves all."""
    REFERENCE: ClassVar[str | None] = None
    """The parameter that the PLC's setpoints are a share of."""

    def __init__(self, train: DriveTrain, model: str | None = None) -> None:
        self.train = train
        self.unit = self._power_unit(model)
        self.model = model or self.unit.model
        self.inverter = Inverter(train, self.unit)
        self.readings = Readings(self.inverter, self.SMOOTHING)
        self.log = Log()
        self.faults = Faults(self.log)
        self.memory = Memory(self._table())
        self.bus_command: Command | None = None
        """Set once a client has taken control away from the PLC."""
        self.frame_gap = 0.0
        """s of silence without which a request goes unheard."""
        self.sabotage: frozenset[str] = frozenset()
        """The faults of the request in hand."""
        self._silence: float | None = None
        self._programmed_reference = 1.0
        self._set_up()

    # The keypad: no state or range stands in the way, and nothing is logged.

    def get(self, parameter: str) -> float:
        """Such as "p1120" or "p1120[1]"."""
        name, elements = self.memory.locate(parameter)
        return self.memory.value(name, elements[0])

    def saved(self, parameter: str) -> float:
        name, elements = self.memory.locate(parameter)
        return self.memory.saved[name][elements[0]]

    def set(self, parameter: str, value: float) -> None:
        """Changes RAM. A name without an element stands for all of them."""
        name, elements = self.memory.locate(parameter)
        for element in elements:
            self._store(name, element, value)

    def remove(self, parameter: str) -> None:
        """From now on the bus is told that there is no such parameter."""
        self.memory.lacking.add(self.memory.locate(parameter)[0])

    def commission(self, parameters: Mapping[str, float]) -> None:
        """Sets and saves these, and programs the PLC for the resulting reference speed."""
        for parameter, value in parameters.items():
            row = self.memory.table[self.memory.locate(parameter)[0]]
            try:
                row.check(value)
            except Refusal as refusal:
                raise ValueError(f"{value:g} is {refusal} for {row.name}") from refusal
            self.set(parameter, value)
        self.memory.save()
        self._programmed_reference = self.get(self.REFERENCE) if self.REFERENCE else 1.0
        self._retune()

    def acknowledge(self) -> None:
        self.inverter.trip = self._silence = None

    def power_cycle(self) -> None:
        self.memory.restore()
        self.inverter.pulses, self.bus_command = False, None
        self.acknowledge()
        self._retune()

    def swap(self, model: str) -> None:
        self.unit, self.model = self._power_unit(model), model
        self.inverter.fit(self.unit)
        self.memory = Memory(self._table())
        self._set_up()
        self.memory.save()
        self.power_cycle()

    @abstractmethod
    def ramps_for(self, speed_rpm: float, start: float, stop: float) -> dict[str, float]:
        """Parameters that reach and leave this speed in these times, with no limit in the way."""

    # The bus.

    @property
    @abstractmethod
    def status_word(self) -> int: ...

    @property
    def fault_number(self) -> int:
        return self.FAULT_NUMBERS[self.inverter.trip] if self.inverter.trip else 0

    @property
    @abstractmethod
    def references(self) -> Channels:
        """The rpm, A and Nm that 0x4000 stands for in a telegram."""

    @abstractmethod
    def parameter_at(self, number: int, subindex: int) -> tuple[str, int]:
        """The name and element for what the family's manuals number so. May raise `Refusal`."""

    @abstractmethod
    def answer(self, request: bytes, client: object) -> bytes:
        """The reply to a Modbus request. May raise `ModbusError`."""

    @abstractmethod
    def writes_in(self, request: bytes) -> tuple[str, ...]:
        """The parameters that a Modbus request sets out to change."""

    @contextmanager
    def sabotaged(self, faults: frozenset[str]) -> Iterator[None]:
        self.sabotage = faults
        try:
            yield
        finally:
            self.sabotage = frozenset()

    def held(self, name: str) -> float:
        """Quicker than `get`, for a name that is known to be exact."""
        return self.memory.value(name)

    def digits(self, name: str) -> int:
        """What one of the keypad's units is as a 32-bit integer on a CAN bus."""
        return 1

    def read(self, name: str, element: int = 0) -> float:
        self.memory.find(name, element)
        return self.memory.value(name, element)

    def write(self, name: str, element: int, value: float, *, save: bool = False) -> None:
        parameter = self.memory.find(name, element)
        if parameter.change is Change.NEVER:
            raise Refusal(Reason.READ_ONLY)
        running = parameter.change is not Change.ALWAYS and self.inverter.pulses
        if running or Fault.REFUSE in self.sabotage:
            raise Refusal(Reason.STATE)
        parameter.check(value)
        value = on_grid(self._admit(parameter, value), parameter.step)
        if Fault.DROP_WRITE in self.sabotage:
            return
        self.log.writes.append(Write(name, element, self.memory.value(name, element), value, save))
        self._store(name, element, value)
        if save:
            self.memory.saved[name][element] = value
            self.log.eeprom_writes += 1

    # The watchdog.

    @property
    def watchdog_time(self) -> float:
        """s; infinite when it is off."""
        return math.inf

    def touch_process_data(self, what: str) -> None:
        """Arms the watchdog, and feeds it."""
        self.log.process_data.append(what)
        self._silence = 0.0

    def hear_plc(self, after: float) -> None:
        """A PLC on the same line got through, this many seconds after it last did."""
        self._silence = None
        if after > self.watchdog_time:
            self.inverter.fail(Trip.BUS_TIMEOUT)

    def step(self, seconds: float) -> None:
        self.inverter.step(seconds, self.tuning)
        if self._silence is not None:
            self._silence += seconds
            if self._silence > self.watchdog_time:
                self.inverter.fail(Trip.BUS_TIMEOUT)

    # What a family fills in.

    @cached_property
    def tuning(self) -> Tuning:
        return self._tuning()

    @abstractmethod
    def _table(self) -> Iterable[Parameter]: ...

    @abstractmethod
    def _set_up(self) -> None:
        """Connects the readings, and does what entering the motor's data does."""

    @abstractmethod
    def _tuning(self) -> Tuning: ...

    def _admit(self, parameter: Parameter, value: float) -> float:
        """Raises the family's own refusals, and returns the value as it will be held."""
        return value

    def _store(self, name: str, element: int, value: float) -> None:
        """A family adds its side effects."""
        self.memory.ram[name][element] = value
        self._retune()

    def _retune(self) -> None:
        self.__dict__.pop("tuning", None)

    def _setpoint_scale(self) -> float:
        return self.get(self.REFERENCE) / self._programmed_reference if self.REFERENCE else 1.0

    def _save_all(self) -> None:
        self.memory.save()
        self.log.eeprom_writes += 1

    def _power_unit(self, model: str | None) -> PowerUnit:
        """The one named, else the first that carries the motors' rated current."""
        if model is None:
            current = self.train.motor.count * self.train.motor.rated_current
            ample = (unit for unit in self.UNITS if unit.current >= current)
            return next(ample, max(self.UNITS, key=lambda unit: unit.current))
        size = self.size_in(model)
        for unit in self.UNITS:
            if size is not None and self.size_in(unit.model) == size:
                return unit
        raise ValueError(f"no simulated {type(self).__name__} has the type {model!r}")

    @classmethod
    def size_in(cls, model: str) -> str | None:
        """The rest of a type number names options, which change nothing here."""
        match = re.match(cls.TYPE_NUMBER, "".join(filter(str.isalnum, model.upper())))
        return match[1] if match else None
