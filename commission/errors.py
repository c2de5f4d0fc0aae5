"""The failures that a user is told about in words, with no traceback."""


class CommissionError(Exception):
    """Its message says what happened, where, and what to do."""

    exit_status = 1


class InputError(CommissionError):
    """A file, option or value is wrong. Carries every fault found, one to a line."""

    exit_status = 2

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class Unreachable(CommissionError):
    """The drive cannot be talked to."""

    exit_status = 3


class Refused(CommissionError):
    """A guard or the drive said no."""
