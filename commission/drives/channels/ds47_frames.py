"""The requests and answers of the PROFIdrive parameter channel, data set 47."""

import struct
from dataclasses import dataclass

from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.registers import as_typed

READ, WRITE = 0x01, 0x02
_FAILED = 0x80
_DRIVE_OBJECT = 1
_VALUE_ATTRIBUTE = 0x10
_ERROR_FORMAT = 0x44
_LAYOUTS = {
    0x02: ">b",
    0x03: ">h",
    0x04: ">i",
    0x05: ">B",
    0x06: ">H",
    0x07: ">I",
    0x08: ">f",
    0x41: ">B",
    0x42: ">H",
    0x43: ">I",
}
_MISSING = {0x00, 0x03, 0x04, 0x65}
_ERRORS = {
    0x00: "it has no such parameter",
    0x01: "the parameter cannot be changed",
    0x02: "the value is outside its range",
    0x03: "the parameter has no such index",
    0x04: "the parameter has no index",
    0x05: "the data type is wrong",
    0x06: "the parameter can only be reset to 0",
    0x0B: "this master has no control",
    0x11: "not in the present operating state",
    0x14: "the value is in range, but not an allowed one",
    0x15: "the answer would be too long",
    0x16: "the parameter's address is wrong",
    0x17: "the format is wrong",
    0x18: "the number of values is wrong",
    0x19: "it has no such drive object",
    0x65: "the parameter is switched off at present",
    0x68: "only certain values are allowed",
    0x6A: "it does not support this job",
    0x6B: "not while the controller is enabled",
    0x6E: "only with p0010 = 3",
    0x70: "only with p0010 = 1",
    0x71: "only with p0010 = 0",
    0x86: "only with p0010 = 15",
    0x87: "know-how protection is on",
    0xC8: "the value is below the limit now in force",
    0xC9: "the value is above the limit now in force, such as the power unit's",
    0xCC: "the access code is missing",
}


@dataclass(frozen=True)
class Value:
    format: int
    """The drive's own code for the data type."""
    number: float


def read_request(reference: int, parameter: int, index: int) -> bytes:
    return _request(reference, READ, parameter, index)


def write_request(reference: int, parameter: int, index: int, value: Value) -> bytes:
    layout = _LAYOUTS[value.format]
    try:
        data = struct.pack(layout, value.number if layout == ">f" else round(value.number))
    except (struct.error, OverflowError) as error:
        raise ParameterRefused(f"{value.number:g} does not fit the parameter's type") from error
    head = _request(reference, WRITE, parameter, index)
    return head + bytes([value.format, 1]) + data.ljust(2, b"\0")


def answers(request: bytes, answer: bytes) -> bool:
    """The drive has one buffer, so what is in it may belong to another job."""
    return len(answer) >= 4 and (answer[0], answer[1] & ~_FAILED, *answer[2:4]) == tuple(
        request[:4]
    )


def raise_if_failed(answer: bytes) -> None:
    if not answer[1] & _FAILED:
        return
    if len(answer) < 8 or answer[4] != _ERROR_FORMAT:
        raise NoAnswer("The drive's answer to a parameter job is malformed.")
    raise refusal(int.from_bytes(answer[6:8]))


def refusal(error_number: int) -> ParameterRefused:
    kind = ParameterMissing if error_number in _MISSING else ParameterRefused
    cause = _ERRORS.get(error_number, "see its manual")
    return kind(f"the drive refused: {cause} (error 0x{error_number:02X})")


def value_of(answer: bytes) -> Value:
    layout = _LAYOUTS.get(answer[4]) if len(answer) > 6 and answer[5] == 1 else None
    if layout is None or len(answer) < 6 + struct.calcsize(layout):
        raise NoAnswer("The drive's answer to a parameter job holds no single number.")
    (number,) = struct.unpack_from(layout, answer, 6)
    return Value(answer[4], as_typed(number) if layout == ">f" else float(number))


def _request(reference: int, job: int, parameter: int, index: int) -> bytes:
    return struct.pack(
        ">6B2H", reference, job, _DRIVE_OBJECT, 1, _VALUE_ATTRIBUTE, 1, parameter, index
    )
