"""A drive's parameters in RAM and in its non-volatile memory, in the keypad's units."""

import enum
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

_NAME = re.compile(r"(.+?)(?:\[(\d+)\])?")
_FLOAT32_ERROR = 1e-7


class Change(enum.Enum):
    NEVER = enum.auto()
    ALWAYS = enum.auto()
    PULSES_OFF = enum.auto()
    COMMISSIONING = enum.auto()


class Reason(enum.Enum):
    """Why a drive refuses. Each family has its own code for each."""

    MISSING = enum.auto()
    NO_ELEMENT = enum.auto()
    READ_ONLY = enum.auto()
    TOO_LOW = enum.auto()
    TOO_HIGH = enum.auto()
    NOT_ALLOWED = enum.auto()
    BEYOND_POWER_UNIT = enum.auto()
    STATE = enum.auto()
    LOCKED = enum.auto()


class Refusal(Exception):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason.name.lower().replace("_", " "))
        self.reason = reason


def on_grid(value: float, step: float) -> float:
    return round(round(value / step) * step, 9) if step else value


@dataclass(frozen=True)
class Parameter:
    name: str
    lowest: float = -math.inf
    highest: float = math.inf
    default: float = 0.0
    change: Change = Change.NEVER
    elements: int = 1
    allowed: tuple[int, ...] = ()
    step: float = 0.0
    """What a value from the bus is rounded to."""

    def check(self, value: float) -> None:
        if not value <= self.highest + abs(self.highest) * _FLOAT32_ERROR:
            raise Refusal(Reason.TOO_HIGH)
        if value < self.lowest - abs(self.lowest) * _FLOAT32_ERROR:
            raise Refusal(Reason.TOO_LOW)
        if self.allowed and value not in self.allowed:
            raise Refusal(Reason.NOT_ALLOWED)


class Memory:
    def __init__(self, table: Iterable[Parameter]) -> None:
        self.table = {parameter.name: parameter for parameter in table}
        self.live: dict[str, Callable[[], float]] = {}
        """Readings, which stand in for element 0."""
        self.lacking: set[str] = set()
        self.ram = {p.name: [p.default] * p.elements for p in self.table.values()}
        self.saved: dict[str, list[float]] = {}
        self.save()

    def find(self, name: str, element: int = 0) -> Parameter:
        """As the bus sees it."""
        if name not in self.table or name in self.lacking:
            raise Refusal(Reason.MISSING)
        if element >= self.table[name].elements:
            raise Refusal(Reason.NO_ELEMENT)
        return self.table[name]

    def value(self, name: str, element: int = 0) -> float:
        return self.live[name]() if name in self.live and not element else self.ram[name][element]

    def locate(self, text: str) -> tuple[str, range]:
        """Turns "p1120[1]" into that element, and "p1120" into all of them."""
        match = _NAME.fullmatch(text.strip())
        names = {name.lower(): name for name in self.table}
        if match is None or (name := names.get(match[1].lower())) is None:
            raise ValueError(f"the simulated drive has no parameter {text!r}")
        elements = range(self.table[name].elements)
        if match[2] is None:
            return name, elements
        if int(match[2]) not in elements:
            raise ValueError(f"{name} has elements 0 to {elements[-1]}")
        return name, range(int(match[2]), int(match[2]) + 1)

    def save(self) -> None:
        self.saved = {name: list(values) for name, values in self.ram.items()}

    def restore(self) -> None:
        self.ram = {name: list(values) for name, values in self.saved.items()}

    def reset(self) -> None:
        """Back to the factory's values."""
        for parameter in self.table.values():
            if parameter.change is not Change.NEVER:
                self.ram[parameter.name] = [parameter.default] * parameter.elements
