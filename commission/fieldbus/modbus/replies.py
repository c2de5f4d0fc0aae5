"""Tells whether a reply belongs to a request, and what an exception reply means."""

from commission.fieldbus.errors import ExceptionReply, Step

READ_HOLDING, READ_INPUT, WRITE_ONE, WRITE_MANY, WRITE_READ, ENCAPSULATED = 3, 4, 6, 16, 23, 43
EXCEPTION_BIT = 0x80

_CANOPEN, _IDENTIFICATION = 13, 14
_CANOPEN_HEADER = 12
_EXTENDED_EXCEPTION = 0xFF
_EXCEPTIONS: dict[int, tuple[Step, str]] = {
    0x01: ("function", "the device does not have this function. Check the profile."),
    0x02: (
        "address",
        "the device has no such register. Check that the profile suits this drive and its "
        "firmware, and whether its addresses count from 0 or from 1.",
    ),
    0x03: ("address", "the value or the number of registers is not allowed."),
    0x04: ("function", "the device could not carry the request out."),
    0x05: ("function", "the device took the request and is still working on it."),
    0x06: ("function", "the device is busy, or another master controls it."),
    0x08: ("function", "the device found an error in its memory."),
    0x0A: (
        "unit",
        "the gateway has no path to this unit, so the drive is not answering. "
        "Check the unit id and the gateway's routing.",
    ),
    0x0B: (
        "unit",
        "the drive behind the gateway is not answering. Check the unit id, the drive's power, "
        "and the wiring, baud rate and parity behind the gateway.",
    ),
    _EXTENDED_EXCEPTION: ("address", "the CANopen node refused the request."),
}


def answers(request: bytes, reply: bytes) -> bool:
    """Whether `reply` has the function, the length and the repeated fields that `request` asks."""
    if len(reply) != reply_length(reply):
        return False
    function = request[0]
    if reply[0] != function:
        return reply[0] == function | EXCEPTION_BIT
    if function in (WRITE_ONE, WRITE_MANY):
        return reply == request[:5]
    if function != ENCAPSULATED:
        return reply[1] == 2 * request[4]
    if reply[1] == _CANOPEN:
        return reply[:3] == request[:3] and reply[4:10] == request[4:10]
    return reply[:3] == request[:3]


def reply_length(start: bytes | bytearray) -> int | None:
    """The length of the PDU that begins so. None if that cannot be told from these bytes."""
    try:
        function = start[0]
        if function in (READ_HOLDING, READ_INPUT, WRITE_READ):
            return 2 + start[1]
        if function in (WRITE_ONE, WRITE_MANY):
            return 5
        if function == ENCAPSULATED:
            return _encapsulated_length(start)
        if function == ENCAPSULATED | EXCEPTION_BIT and start[1] == _EXTENDED_EXCEPTION:
            return 4 + (start[2] << 8 | start[3])
    except IndexError:
        return None
    return 2 if function & EXCEPTION_BIT else None


def _encapsulated_length(start: bytes | bytearray) -> int | None:
    if start[1] == _CANOPEN:
        is_write = start[2] & 1
        return _CANOPEN_HEADER + (0 if is_write else start[10] << 8 | start[11])
    if start[1] == _IDENTIFICATION:
        length = 7
        for _ in range(start[6]):
            length += 2 + start[length + 1]
        return length
    return None


def is_from_gateway(reply: bytes) -> bool:
    """Whether a gateway answers for a unit that does not."""
    return reply[0] >= EXCEPTION_BIT and reply[1] in (0x0A, 0x0B)


def exception_reply(who: str, request: bytes, reply: bytes) -> ExceptionReply:
    code = reply[1]
    step, meaning = _EXCEPTIONS.get(code, ("function", "see the device's manual for this code."))
    asked = f"function {request[0]}"
    if request[0] != ENCAPSULATED:
        asked += f" at address {int.from_bytes(request[1:3])}"
    message = f"{who} gave exception {code:02X} to {asked}: {meaning}"
    return ExceptionReply(step, message, code, reply)
