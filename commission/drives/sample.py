"""What a drive gives when it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from commission.drives.backend import Range


class Quality(StrEnum):
    GOOD = "good"
    LOST = "lost"
    STALE = "stale"


@dataclass(frozen=True, slots=True)
class Sample:
    time: float
    """s, on `time.monotonic`."""
    values: Mapping[str, float] = field(default_factory=dict)
    """By signal. What was not measured is absent."""
    quality: Quality = Quality.GOOD
    problem: str = ""
    """Why the quality is not good."""


@dataclass(frozen=True)
class Snapshot:
    """A drive's nameplate, settings and other readings at one moment."""

    address: str
    values: Mapping[str, float]
    """By the profile's keys, each in its own unit."""
    ranges: Mapping[str, Range] = field(default_factory=dict)
    """For the settings whose range the drive tells."""
    missing: Mapping[str, str] = field(default_factory=dict)
    """What the drive would not give, and why."""
    data_set: int = 0
