"""The time that frames take on an RS-485 line, which a PLC may share through a gateway."""

import math
import time
from collections.abc import Sequence

from simulators.drives.drive import Drive

_BITS_PER_CHARACTER = 11
_RTU_OVERHEAD = 3
_PLC_EXCHANGE = (5, 6)
"""PDU bytes out and back for the status word and the actual value."""
_GATEWAY_TIMEOUT = 0.05


class Line:
    """Serves first come, first served.

    The PLC's turns are worked out, not waited for, so that a busy computer trips no watchdog.
    """

    def __init__(self, baud: int, drives: Sequence[Drive], plc_period: float | None) -> None:
        self.character_time = _BITS_PER_CHARACTER / baud
        self.silence = 3.5 * self.character_time if baud <= 19200 else 0.00175
        self.client_time = 0.0
        """s for which clients other than the PLC have held the line."""
        self.longest_plc_gap = 0.0
        """The longest that a drive has gone without hearing its PLC, in s."""
        self._free_at = time.monotonic()
        self._drives = drives
        self._plc_period = plc_period or 0.0
        self._plc_due = self._free_at if plc_period else math.inf
        self._plc_turn = 0
        self._heard = [self._free_at] * len(drives)

    def exchange(self, request: int, reply: int | None) -> float:
        """Books the line for PDUs of these lengths, and returns when the reply is complete."""
        now = time.monotonic()
        self.run_plc(now)
        start = max(now, self._free_at)
        end = self._book(start, request, reply)
        self.client_time += self._free_at - start
        return end

    def run_plc(self, until: float) -> None:
        while self._plc_due <= until:
            start = max(self._plc_due, self._free_at)
            end = self._book(start, *_PLC_EXCHANGE)
            turn = self._plc_turn
            gap, self._heard[turn] = end - self._heard[turn], end
            self.longest_plc_gap = max(self.longest_plc_gap, gap)
            self._drives[turn].hear_plc(after=gap)
            self._plc_turn = (turn + 1) % len(self._drives)
            self._plc_due = max(self._plc_due + self._plc_period / len(self._drives), self._free_at)

    def _book(self, start: float, request: int, reply: int | None) -> float:
        end = start + (request + _RTU_OVERHEAD) * self.character_time + self.silence
        if reply is not None:
            end += (reply + _RTU_OVERHEAD) * self.character_time
        elif self._plc_period:
            end += _GATEWAY_TIMEOUT
        self._free_at = end + self.silence
        return end
