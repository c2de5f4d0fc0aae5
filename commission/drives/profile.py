"""A profile: all that Commission knows about one converter family."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from commission.drives.points import Command, Condition, Criterion, Entry, Point, Setting, Signal

SignalName = Literal[
    "speed_rpm",
    "current_a",
    "torque_nm",
    "frequency_hz",
    "voltage_v",
    "dc_link_v",
    "fault",
    "motor_temperature_c",
    "motor_utilisation_pct",
    "converter_temperature_c",
    "converter_utilisation_pct",
]
NameplateName = Literal[
    "converter_code",
    "converter_type",
    "converter_power_kw",
    "converter_current_a",
    "serial_number",
    "firmware",
    "motor_count",
    "motor_current_a",
    "motor_speed_rpm",
]
# What the axis file adds to the drive's readings, for references and conditions.
AXIS_READINGS = ("axis.resistor", "axis.rated_torque", "axis.rpm_per_hz")


class Modbus(Entry):
    address_base: int = Field(0, ge=0)
    """The number that the manual prints for address 0."""
    word_order: Literal["high-first", "low-first"] = "high-first"
    write_function: Literal[6, 16] = 6
    frame_gap_s: float = Field(0.0, ge=0, le=1)
    channel: Literal["ds47"] | None = None
    channel_register: int | None = None
    blocks: tuple[tuple[int, int], ...] = ()
    """First and last registers between which everything may be read in one request."""
    process_data: tuple[int, ...] = ()
    """Registers that are never touched, because a watchdog or a setpoint hangs on them."""


class Profile(Entry):
    format: Literal[1]
    title: str
    families: tuple[str, ...] = ()
    """The converter families, as axis files name them, that speak this profile."""
    addresses: Literal["documented", "recalled"]
    """Recalled addresses are confirmed against the keypad before the first write."""
    caveats: tuple[str, ...] = ()
    sources: dict[str, str] = Field(default_factory=dict)
    modbus: Modbus = Modbus()
    signals: dict[SignalName, Signal]
    nameplate: dict[NameplateName, Point] = Field(default_factory=dict)
    readings: dict[str, Point] = Field(default_factory=dict)
    settings: dict[str, Setting] = Field(default_factory=dict)
    data_set: str | None = None
    """The reading that gives the active data set."""
    heartbeat: str | None = None
    """A reading that keeps changing while the drive is there."""
    pulses_off: tuple[tuple[Criterion, ...], ...] = ()
    """Ways to tell, best first. The first whose readings the drive has decides."""
    conditions: tuple[Condition, ...] = ()
    enter: Command | None = None
    """Sent after each write, on drives that need it before a value takes effect."""
    save: Command | Literal["write-again"] | None = None

    @field_validator("signals", "nameplate", "readings", "settings", mode="after")
    @classmethod
    def _name_points_by_key(cls, points: dict[Any, Point]) -> dict[Any, Point]:
        return {key: point.model_copy(update={"name": key}) for key, point in points.items()}

    @field_validator("enter", "save", mode="after")
    @classmethod
    def _name_commands(cls, command: object, info: Any) -> object:
        if isinstance(command, Command):
            return command.model_copy(update={"name": info.field_name})
        return command

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        faults = [*self._gaps(), *self._unknown_names(), *self._misplaced_points()]
        if faults:
            raise ValueError("; ".join(faults))
        return self

    @cached_property
    def points(self) -> dict[str, Point]:
        """Everything that can be read, by key."""
        return {point.name: point for point in self._readable()}

    @property
    def commands(self) -> list[Command]:
        return [command for command in (self.enter, self.save) if isinstance(command, Command)]

    def _readable(self) -> list[Point]:
        tables = (self.signals, self.nameplate, self.readings, self.settings)
        return [point for table in tables for point in table.values()]

    def _gaps(self) -> Iterator[str]:
        if "current_a" not in self.signals:
            yield "signals.current_a is missing"
        if not self.signals.keys() & {"speed_rpm", "frequency_hz"}:
            yield "signals needs speed_rpm or frequency_hz"
        if self.settings and not (self.pulses_off and all(self.pulses_off)):
            yield "pulses_off is missing, and nothing is written unless the pulses are off"
        if self.modbus.channel == "ds47" and self.modbus.channel_register is None:
            yield "modbus.channel_register is missing"
        for first, last in self.modbus.blocks:
            if any(first <= register <= last for register in self.modbus.process_data):
                yield f"modbus.blocks: {first} to {last} takes in process data"
        names = [point.name for point in self._readable()]
        for name in sorted({name for name in names if names.count(name) > 1}):
            yield f"{name} is used as a key twice"

    def _unknown_names(self) -> Iterator[str]:
        used = [("data_set", self.data_set), ("heartbeat", self.heartbeat)]
        used += [(f"signals.{s.name}.reference", s.reference) for s in self.signals.values()]
        for setting in self.settings.values():
            used.append((f"settings.{setting.name}.reference", setting.reference))
            used.append((f"settings.{setting.name}.ceiling", setting.ceiling))
        used += [("pulses_off", test.reading) for way in self.pulses_off for test in way]
        for condition in self.conditions:
            used += [("conditions.when", test.reading) for test in condition.when]
            used += [("conditions.skips", name) for name in condition.skips]
        for key, name in used:
            if name is not None and name not in self.points and name not in AXIS_READINGS:
                yield f"{key} names {name}, which the profile does not have"

    def _misplaced_points(self) -> Iterator[str]:
        for point in [*self._readable(), *self.commands]:
            for place in filter(None, (point, point.at_fallback())):
                if fault := self._fault_of(place):
                    yield f"{point.name}: {fault}"

    def _fault_of(self, point: Point) -> str | None:
        if point.address is None:
            return None if self.modbus.channel else "a parameter needs modbus.channel"
        registers = range(point.address, point.address + (2 if "32" in point.type else 1))
        if not all(0 <= number - self.modbus.address_base <= 0xFFFF for number in registers):
            return f"register {point.address} does not fit modbus.address_base"
        if point.table == "holding" and set(registers) & set(self.modbus.process_data):
            return f"register {point.address} is process data, which is never touched"
        if isinstance(point, Setting | Command) and point.table == "input":
            return "an input register cannot be written"
        if isinstance(point, Setting | Command) and len(registers) > 1:
            # Two writes of one word each would leave a wild value in between.
            return None if self.modbus.write_function == 16 else "32 bits need write_function = 16"
        return None
