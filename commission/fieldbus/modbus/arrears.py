"""The replies that a unit on an RTU line may still send."""

from time import perf_counter

# The longest processing time that a G120 can be given (p2024).
LATEST_REPLY = 10.0


class Arrears:
    """An RTU reply names no request. But a unit answers in order, so a reply with one function
    code proves that the earlier requests with other codes will not be answered any more."""

    def __init__(self) -> None:
        self._owed: list[tuple[int, float]] = []

    def __contains__(self, function: int) -> bool:
        if not self._owed:
            return False
        now = perf_counter()
        self._owed = [(owed, until) for owed, until in self._owed if until > now]
        return any(owed == function for owed, _ in self._owed)

    def asked(self, function: int, timeout: float) -> None:
        self._owed.append((function, perf_counter() + timeout + LATEST_REPLY))

    def answered(self, function: int) -> None:
        """Takes the reply for that of the oldest such request, which leaves the most in doubt."""
        for place, (owed, _) in enumerate(self._owed):
            if owed == function:
                del self._owed[: place + 1]
                return
