"""What can go wrong on a link, sorted by what the caller may conclude about the request."""

from typing import Literal

from commission.errors import Unreachable

Step = Literal["port", "connection", "unit", "function", "address", "identity"]


class LinkError(Unreachable):
    """`step` says how far the request got, and `cause` what is likely to be wrong."""

    def __init__(self, step: Step, cause: str) -> None:
        super().__init__(f"Failed at the {step} step. {cause}")
        self.step = step
        self.cause = cause


class NotSent(LinkError):
    """The request certainly never left."""


class NoReply(LinkError):
    """The request left and no usable reply came, so it may or may not have been carried out."""


class ExceptionReply(LinkError):
    """The other end answered with a Modbus exception code or an OPC UA status code.

    `pdu` is the whole Modbus reply, in which function 43 can carry a longer error code.
    A gateway that gave up waiting does not know the outcome either, so read back after a write.
    """

    def __init__(self, step: Step, cause: str, code: int, pdu: bytes = b"") -> None:
        super().__init__(step, cause)
        self.code = code
        self.pdu = pdu
