"""A profile: all that Commission knows about one converter family."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from commission.drives.points import (
    Command,
    Condition,
    Confidence,
    Criterion,
    DataType,
    Entry,
    Factor,
    Point,
    Role,
    Setting,
    Signal,
)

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
AXIS_READINGS = (
    "axis.resistor",
    "axis.rated_torque",
    "axis.rpm_per_hz",
    "axis.names_pulses",
    "axis.converter_150_pct",
)
ChannelName = Literal["ds47", "movilink", "cia309"]
WordOrder = Literal["high-first", "low-first"]
_UNITS_BY_NAME = {
    "axis.rated_torque": "Nm",
    "converter_current_a": "A",
    "motor_current_a": "A",
    "motor_speed_rpm": "rpm",
}
_TABLES = ("signals", "nameplate", "readings", "settings")


class Defaults(Entry):
    """For the entries that do not say otherwise."""

    type: DataType = "u16"
    scale: Factor = 1.0
    source: str = Field("not given", min_length=1)
    confidence: Confidence = "recalled"


class Modbus(Entry):
    address_base: int = Field(0, ge=0)
    """The number that the manual prints for address 0."""
    word_order: WordOrder = "high-first"
    write_function: Literal[6, 16] = 6
    frame_gap_s: float = Field(0.0, ge=0, le=1)
    channel: ChannelName | None = None
    channel_register: int | None = None
    objects_down_from: int | None = Field(None, ge=0, le=0xFFFF)
    """On CANopen, a parameter's object is this minus its number."""
    blocks: tuple[tuple[int, int], ...] = ()
    """First and last registers between which everything may be read in one request."""
    read_from: int | None = Field(None, ge=0)
    """A reading in the 64 registers from this one is read with all that come before it."""
    process_data: tuple[int, ...] = ()
    """Registers that are never touched, because a watchdog or a setpoint hangs on them."""


class Profile(Entry):
    format: Literal[1]
    title: str = Field(min_length=1)
    families: tuple[str, ...] = ()
    """The converter families, as axis files name them, that speak this profile."""
    addresses: Literal["documented", "recalled"]
    """Recalled addresses are confirmed against the keypad before the first write."""
    caveats: tuple[str, ...] = ()
    sources: dict[str, str] = Field(default_factory=dict)
    defaults: Defaults = Defaults()
    modbus: Modbus = Modbus()
    signals: dict[SignalName, Signal]
    nameplate: dict[NameplateName, Point] = Field(default_factory=dict)
    readings: dict[str, Point] = Field(default_factory=dict)
    settings: dict[str, Setting] = Field(default_factory=dict)
    data_set: str | None = None
    """The reading that gives the active data set."""
    heartbeat: str | None = None
    """A reading that keeps changing while the drive is there."""
    quick_stop: str | None = None
    """A reading that gives the quick stop in rpm/s, where that is no setting."""
    pulses_off: tuple[tuple[Criterion, ...], ...] = ()
    """Ways to tell, best first. The first whose readings the drive has decides."""
    conditions: tuple[Condition, ...] = ()
    enter: Command | None = None
    """Sent after each write, on drives that need it before a value takes effect."""
    save: Command | Literal["write-again"] | None = None
    faults: dict[int, str] = Field(default_factory=dict)
    """What the values of the signal `fault` mean."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in_defaults(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and "defaults" in data):
            return data
        try:
            defaults = Defaults.model_validate(data["defaults"]).model_dump(exclude_unset=True)
        except ValidationError:
            defaults = Defaults().model_dump()  # The fault is then told once, under its own key.

        def filled(entry: object) -> object:
            return defaults | entry if isinstance(entry, dict) else entry

        tables = {key: data[key] for key in _TABLES if isinstance(data.get(key), dict)}
        return {
            **data,
            **{
                key: {name: filled(e) for name, e in table.items()} for key, table in tables.items()
            },
            **{key: filled(data[key]) for key in ("enter", "save") if key in data},
        }

    @field_validator("save", mode="before")
    @classmethod
    def _is_a_way_to_save(cls, save: object) -> object:
        """Pydantic would report a fault for each member of the union."""
        if isinstance(save, dict):
            return Command.model_validate(save).model_copy(update={"name": "save"})
        if save != "write-again":
            raise ValueError('must be a table that gives the save command, or "write-again"')
        return save

    @field_validator("signals", "nameplate", "readings", "settings", mode="after")
    @classmethod
    def _name_points_by_key(cls, points: dict[Any, Point]) -> dict[Any, Point]:
        return {key: point.model_copy(update={"name": key}) for key, point in points.items()}

    @field_validator("enter", mode="after")
    @classmethod
    def _name_enter(cls, command: Command) -> Command:
        return command.model_copy(update={"name": "enter"})

    @cached_property
    def points(self) -> dict[str, Point]:
        """Everything that can be read, by key."""
        return {name: point for table in _TABLES for name, point in getattr(self, table).items()}

    @property
    def commands(self) -> list[Command]:
        return [command for command in (self.enter, self.save) if isinstance(command, Command)]

    def keyed(self) -> Iterator[tuple[str, Point]]:
        """Every entry, with the key under which the file has it."""
        for table in _TABLES:
            for name, point in getattr(self, table).items():
                yield f"{table}.{name}", point
        yield from ((command.name, command) for command in self.commands)

    def unit_of(self, name: str) -> str:
        """Some keys say it themselves."""
        return _UNITS_BY_NAME.get(name) or (self.points[name].unit if name in self.points else "")

    def limits_active_current(self, setting: Setting) -> bool:
        by_current = setting.unit == "%" and self.unit_of(setting.reference or "") == "A"
        return by_current and setting.role is Role.TORQUE_LIMIT

    def replacing(self, **changes: object) -> Self:
        copy = self.model_copy(update=changes)
        copy.__dict__.pop("points", None)
        return copy

    def fault_in_words(self, code: float) -> str:
        return self.faults.get(round(code), "see the drive's manual") if code else "none"
