"""An axis as its file describes it, in SI units."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, field_validator

from commission.axis import fields
from commission.axis.cycle import ROUNDING_ERROR, CycleEntry
from commission.axis.fields import Fault, Table
from commission.axis.gearbox import Gearbox
from commission.axis.machines import Machine, Turning
from commission.axis.motor import Motor
from commission.axis.moves import ImpossibleMove, Move, move_of
from commission.axis.operation import Brake, Site, Start
from commission.axis.parts import Converter, Resistor
from commission.axis.thermal import Thermal
from commission.axis.units import RPM

MOST_CYCLE_ENTRIES = 2000
Tolerance = Annotated[float, fields.number(0.001, 1)]


class Connection(Table):
    model_config = ConfigDict(extra="allow")

    profile: Annotated[str, Field(min_length=1)]
    url: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        """Every further key and sub-table as written. The drive layer validates them."""
        return dict(self.model_extra or {})


class Tolerances(Table):
    """How far the machine as built may differ from its design, as fractions."""

    inertia: Tolerance | None = None
    friction: Tolerance | None = None
    weight: Tolerance | None = None
    time: Tolerance | None = None
    speed: Tolerance | None = None
    current: Tolerance | None = None
    power: Tolerance | None = None


class Axis(Table):
    format: Literal[1]
    name: fields.Text
    machine: Machine
    cycle: tuple[CycleEntry, ...]
    gearbox: Gearbox | None = None
    motor: Motor
    brake: Brake | None = None
    converter: Converter | None = None
    resistor: Resistor | None = None
    connection: Connection | None = None
    tolerances: Tolerances = Field(default_factory=Tolerances)
    site: Site = Field(default_factory=Site)
    thermal: Thermal = Field(default_factory=Thermal)
    start: Start | None = None
    catalogues: tuple[fields.Text, ...] = Field(default=(), max_length=20)

    @property
    def on_line(self) -> bool:
        """Whether the motor is switched to the line, and has no converter."""
        return self.start is not None and self.start.method != "converter"

    @property
    def moves(self) -> tuple[Move, ...]:
        return tuple(move_of(self.cycle, n, self.on_line) for n in range(len(self.cycle)))

    def value_faults(self) -> Iterator[Fault]:
        curve = self.machine.curve if isinstance(self.machine, Turning) else None
        for index in range(len(self.cycle)):
            try:
                move = move_of(self.cycle, index, self.on_line)
            except ImpossibleMove as error:
                yield ("cycle", index, error.key), str(error)
                continue
            if curve and abs(move.speed) > curve[-1][0] * ROUNDING_ERROR:
                covered = f"machine.curve covers 0 to {curve[-1][0] / RPM:.6g} rpm"
                yield ("cycle", index, "speed"), f"{covered}; extend it or lower the speed"
        if self.brake and self.machine.rotary:
            for key in self.brake.model_fields_set & {"stop_distance", "deceleration", "accuracy"}:
                yield ("brake", key), "is for a load that travels; give stop_time instead"
        if self.start and self.start.max_acceleration and self.machine.rotary:
            yield ("start", "max_acceleration"), "is for a load that travels; remove it"
        for part in ("converter", "resistor"):
            if self.on_line and getattr(self, part):
                yield (part,), 'a motor on the line has none; remove it, or start by "converter"'

    @field_validator("format", mode="before")
    @classmethod
    def _known_format(cls, version: object) -> object:
        if version not in (1, "1") or isinstance(version, bool):
            raise ValueError("this version of Commission reads format = 1; write that, or update")
        return 1

    @field_validator("cycle", mode="before")
    @classmethod
    def _list_of_moves(cls, entries: object) -> object:
        if not isinstance(entries, list | tuple) or not entries:
            raise ValueError("write each move under its own [[cycle]], with double brackets")
        if len(entries) > MOST_CYCLE_ENTRIES:
            raise ValueError(f"more than the limit of {MOST_CYCLE_ENTRIES} entries; merge some")
        return entries
