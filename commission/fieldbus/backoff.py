"""Spaces out the attempts to reach a device that is gone."""

import time

from commission.fieldbus.errors import LinkError, NotSent

FIRST_WAIT = 0.1
LONGEST_WAIT = 3.0


class Backoff:
    """While it waits, requests fail at once with the last cause, and hold nobody up."""

    def __init__(self) -> None:
        self.failures = 0
        self._cause: LinkError | None = None
        self._until = 0.0

    def check(self) -> None:
        if self._cause and time.monotonic() < self._until:
            raise NotSent(self._cause.step, self._cause.cause)

    def fail(
        self, cause: LinkError, first: float = FIRST_WAIT, longest: float = LONGEST_WAIT
    ) -> None:
        """One failure costs no wait, so that a write whose reply was lost can be read back."""
        self.failures += 1
        if self.failures > 1:
            self._cause = LinkError(cause.step, cause.cause)
            self._until = time.monotonic() + min(first * 2 ** min(self.failures - 2, 16), longest)

    def succeed(self) -> None:
        self.failures = 0
        self._cause = None
