"""How a request finds its drive among those on one link."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from simulators.modbus import pdu
from simulators.modbus.framing import Frame

NOBODY = -1


@dataclass(frozen=True)
class Addressing:
    """By unit id, as on an RS-485 line or through a transparent gateway."""

    most_clients: float = math.inf
    unreachable: pdu.Code = pdu.Code.NO_RESPONSE
    aliases: tuple[int, ...] = ()
    """Further unit ids that reach a drive which has the link to itself."""

    def query(self, address: int) -> str:
        """The part of a URL that names the drive."""
        return f"unit={address}"

    def target(self, frame: Frame, addresses: Collection[int]) -> int:
        alone = len(addresses) == 1 and frame.unit in self.aliases
        return next(iter(addresses)) if alone else frame.unit

    def absent(self, frame: Frame, *, serial: bool) -> bytes | None:
        """The reply when there is no such drive."""
        return None if serial else pdu.exception(frame.pdu, self.unreachable)
