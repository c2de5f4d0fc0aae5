"""What a server says about its nodes."""

from typing import Any, Literal, NamedTuple

Quality = Literal["good", "uncertain", "bad"]


class Reading(NamedTuple):
    """`value` is None if the quality is bad. `status` is the name of the server's status code."""

    value: Any
    quality: Quality
    status: str


class Snapshot(NamedTuple):
    """All nodes at one `time.monotonic` time. `after_gap`: changes before it have been missed."""

    time: float
    readings: tuple[Reading, ...]
    after_gap: bool = False
