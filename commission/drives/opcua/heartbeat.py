"""A PLC in STOP goes on serving its last values as good ones. Only a counter shows it."""

import math

from commission.drives.errors import Stale

STOPPED_AFTER = 2.0


class Heartbeat:
    def __init__(self) -> None:
        self._value: float | None = None
        self._moves = False
        self._since = self._looked = -math.inf

    def forget_if_old(self, now: float) -> None:
        """That it differs from a value of long ago says nothing of the present."""
        if now - self._looked > STOPPED_AFTER:
            self._value, self._moves = None, False

    def moves(self, value: float, now: float) -> bool:
        """False while that is not known yet. Raises once it is known not to."""
        self._looked = now
        if value != self._value:
            self._moves = self._value is not None
            self._value, self._since = value, now
        if now - self._since > STOPPED_AFTER:
            raise Stale("The PLC's heartbeat stands still, so its values are old. Is it in STOP?")
        return self._moves
