"""A variable in the PLC's memory."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Kind = Literal["Boolean", "Int16", "UInt16", "UInt32", "Float"]


@dataclass(eq=False)
class Tag:
    path: tuple[str, ...]
    kind: Kind
    source: Callable[[], float] | None = None
    """Where the value comes from, if that is the drive."""
    writable: bool = False
    value: float = 0
    faults: frozenset[str] = frozenset()
    """Those that met the last write, and go with it to the drive."""


def node_name(path: tuple[str, ...]) -> str:
    """As an S7-1500 writes it, quotes included: "SinaPara"."Parameter"[0]."Value"."""
    parts = (part.partition("[") for part in path)
    return ".".join(f'"{name}"{bracket}{index}' for name, bracket, index in parts)
