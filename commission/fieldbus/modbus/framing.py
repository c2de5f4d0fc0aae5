"""What the two framings have in common."""

from typing import Protocol

from commission.fieldbus.modbus.wire import Wire


class Unanswered(Exception):
    """No usable reply came. `instead` says what did, and is empty if the line stayed silent."""

    def __init__(self, instead: str = "") -> None:
        super().__init__(instead)
        self.instead = instead


class Framing(Protocol):
    #: Seconds for which the line must have been quiet before a request.
    silence: float

    def marker(self, unit: int, request: bytes) -> bytes | None:
        """A harmless read that must be answered first, or `request`'s reply could be mistaken."""

    async def ask(self, wire: Wire, unit: int, request: bytes, timeout: float) -> bytes:
        """Sends the PDU once, and returns the reply PDU that answers it, or raises `Unanswered`."""
