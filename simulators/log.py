"""What a drive was asked to do over the bus. The oldest entries make way in a long run."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

_KEPT = 20_000


@dataclass(slots=True)
class Request:
    """One request as it was sent, whether or not it arrived."""

    number: int
    time: float
    """s on the monotonic clock."""
    pdu: bytes
    """Modbus function code and data; empty over OPC UA."""
    writes: tuple[str, ...]
    """The parameters that it sets out to change."""
    faults: frozenset[str] = frozenset()

    @property
    def function(self) -> int:
        return self.pdu[0] if self.pdu else 0

    @property
    def address(self) -> int:
        return int.from_bytes(self.pdu[1:3])


class Write(NamedTuple):
    """A parameter that changed, in the unit that the keypad shows."""

    parameter: str
    element: int
    old: float
    new: float
    saved: bool


@dataclass
class Log:
    request_count: int = 0
    requests: deque[Request] = field(default_factory=lambda: deque(maxlen=_KEPT))
    writes: deque[Write] = field(default_factory=lambda: deque(maxlen=_KEPT))
    process_data: deque[str] = field(default_factory=lambda: deque(maxlen=_KEPT))
    """Each touch of a control word, a setpoint or anything that feeds the watchdog."""
    eeprom_writes: int = 0

    def clear(self) -> None:
        self.request_count = self.eeprom_writes = 0
        self.requests.clear()
        self.writes.clear()
        self.process_data.clear()
