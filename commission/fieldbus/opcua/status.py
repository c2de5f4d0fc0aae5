"""Status codes as qualities, and as errors in words."""

import math

from asyncua import ua

from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.opcua.readings import Reading

_NO_SUCH_NODE = "the server has no such node. `commission browse URL` lists its nodes."
# What is wrong with the node's name or rights, as against its present value.
_NODE_FAULTS = {
    "BadNodeIdUnknown": _NO_SUCH_NODE,
    "BadNodeIdInvalid": _NO_SUCH_NODE,
    "BadAttributeIdInvalid": "it is a folder or object, not a variable.",
    "BadNotReadable": "it may not be read. Make the tag accessible to OPC UA in the PLC.",
    "BadNotWritable": "it may not be written. Make the tag writable from OPC UA in the PLC.",
    "BadUserAccessDenied": "this user may not do that. Check the tag's and the user's rights.",
}
_GOOD = ua.StatusCode()


def reading(data: ua.DataValue) -> Reading:
    status = _GOOD if data.StatusCode is None else data.StatusCode
    value = None if data.Value is None else data.Value.Value
    if status.is_bad() or value is None or (isinstance(value, float) and not math.isfinite(value)):
        return Reading(None, "bad", name(status.value) if status.is_bad() else "BadNoValue")
    return Reading(value, "uncertain" if status.is_uncertain() else "good", name(status.value))


def name(code: int) -> str:
    # The low half holds flags, such as that a queue has overflowed.
    return str(ua.StatusCode(ua.UInt32(code & 0xFFFF_0000)).name)


def check_node(subject: str, status: ua.StatusCode | None) -> None:
    if status is not None and name(status.value) in _NODE_FAULTS:
        raise refusal(subject, status.value)


def refusal(subject: str, code: int) -> ExceptionReply:
    fault = _NODE_FAULTS.get(name(code))
    meaning = fault or ua.StatusCode(ua.UInt32(code)).doc
    return ExceptionReply(
        "address" if fault else "function", f"{subject} gave {name(code)}: {meaning}", code
    )
