"""Leaves a PLC its share of the line, and keeps mute units from taking everyone's."""

import math
from time import perf_counter

from commission.fieldbus.address import ModbusAddress
from commission.fieldbus.backoff import Backoff
from commission.fieldbus.errors import LinkError

# On a shared line, answered requests take 25 % of the time and mute units 5 %: 30 % in all.
_REST_PER_BUSY = 3
_MUTE_WAIT_PER_BUSY = 19
# After a timeout the PLC gets this long. The remainder is served by the mute unit alone.
_LONGEST_REST_AFTER_FAILURE = 0.1
# A unit that has answered within this many seconds is worth protecting from the mute ones.
_ACTIVE_FOR = 30.0


class Sharing:
    def __init__(self) -> None:
        self.rest_until = 0.0
        self._mute: dict[int, Backoff] = {}
        self._answered_at: dict[int, float] = {}

    def check(self, unit: int) -> None:
        """Raises `NotSent` while a mute unit is sitting out."""
        if unit in self._mute:
            self._mute[unit].check()

    def anyone_answers(self) -> bool:
        return max(self._answered_at.values(), default=-math.inf) > perf_counter() - _ACTIVE_FOR

    def answered(self, address: ModbusAddress, sent_at: float) -> None:
        now = self._answered_at[address.unit] = perf_counter()
        self._mute.pop(address.unit, None)
        if address.shared:
            self.rest_until = now + _REST_PER_BUSY * (now - sent_at)

    def failed(self, address: ModbusAddress, sent_at: float, cause: LinkError) -> None:
        now = perf_counter()
        busy = now - sent_at
        self._answered_at.pop(address.unit, None)
        if address.shared:
            self.rest_until = now + min(_REST_PER_BUSY * busy, _LONGEST_REST_AFTER_FAILURE)
        backoff = self._mute.setdefault(address.unit, Backoff())
        # Each waits for all, so that the share of the mute units does not grow with their number.
        one_round = busy * len(self._mute)
        alone = _REST_PER_BUSY if address.shared else 0
        longest = _MUTE_WAIT_PER_BUSY if self.anyone_answers() else alone
        backoff.fail(cause, first=_REST_PER_BUSY * one_round, longest=longest * one_round)
