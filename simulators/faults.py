"""Ways in which a drive or its link can be told to misbehave."""

import enum
import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from simulators.log import Log, Request


class Fault(enum.StrEnum):
    REFUSE = "refuse"
    """A parameter write gets the drive's own error, anything else a Modbus exception."""
    DROP_WRITE = "drop_write"
    """Acknowledged, and not applied."""
    LOSE_REQUEST = "lose_request"
    LOSE_REPLY = "lose_reply"
    DELAY_REQUEST = "delay_request"
    """Carried out late, even if the client has left by then."""
    DELAY_REPLY = "delay_reply"
    DUPLICATE = "duplicate"
    CORRUPT = "corrupt"
    """One bit flips: anywhere in an RTU frame, or in a TCP header."""
    TRUNCATE = "truncate"
    ECHO = "echo"
    """The request comes back first, as from an RS-485 adapter that hears itself."""
    DISCONNECT = "disconnect"
    """After the request is carried out, and before its reply."""
    START = "start"
    """The PLC starts the drive just before the request arrives."""
    CACHED = "cached"
    """The drive is gone, and its gateway repeats the last replies."""


@dataclass
class _Rule:
    applies: Callable[[Request], bool]
    fault: Fault
    times: float


class Faults:
    def __init__(self, log: Log) -> None:
        self.delay = 0.5
        """s by which a delayed request or reply is late."""
        self.channel_delay = 0.0
        """s that a parameter job takes."""
        self.random = random.Random(0)
        self._log = log
        self._rules: list[_Rule] = []

    def when(self, applies: Callable[[Request], bool], fault: str, times: float = math.inf) -> None:
        self._rules.append(_Rule(applies, Fault(fault), times))

    def at(self, nth: int, fault: str) -> None:
        """At the n-th request from now; the next is the first."""
        number = self._log.request_count + nth
        self.when(lambda request: request.number == number, fault, times=1)

    def on_write(self, parameter: str, fault: str, times: float = 1) -> None:
        self.when(lambda request: parameter in request.writes, fault, times)

    def always(self, fault: str) -> None:
        """A mute drive is `always("lose_request")`."""
        self.when(lambda _: True, fault)

    def randomly(self, chances: Mapping[str, float], seed: int = 0) -> None:
        self.random.seed(seed)
        for fault, chance in chances.items():
            self._by_chance(fault, chance)

    def clear(self) -> None:
        self._rules.clear()

    def strike(self, request: Request) -> frozenset[str]:
        """The faults that this request meets."""
        met = [rule for rule in self._rules if rule.times > 0 and rule.applies(request)]
        for rule in met:
            rule.times -= 1
        return frozenset(rule.fault for rule in met)

    def _by_chance(self, fault: str, chance: float) -> None:
        self.when(lambda _: self.random.random() < chance, fault)
