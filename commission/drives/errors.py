"""What a drive that does answer can have against a request."""

from commission.errors import Refused, Unreachable


class ParameterRefused(Refused):
    """The drive answered no, so a write has changed nothing."""


class ParameterMissing(ParameterRefused):
    """The drive does not have the parameter, or no way to reach it."""


class NoAnswer(Unreachable):
    """The link works, but the drive did not finish the job. A write's outcome is unknown."""


class Stale(NoAnswer):
    """A gateway or PLC has values, but says itself that they are not the drive's present ones."""
