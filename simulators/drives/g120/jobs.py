"""Parameter jobs in the layout of data set 47."""

import struct
from typing import NamedTuple

from simulators.drives.drive import Drive
from simulators.drives.g120.table import BY_NUMBER, FLOAT, I16, U8, U16, U32, G120Parameter
from simulators.drives.parameters import Reason, Refusal

MOST_BYTES = 240
_READ, _WRITE, _FAILED = 0x01, 0x02, 0x80
_VALUE, _DESCRIPTION = 0x10, 0x20
_ZERO, _ERROR = 0x40, 0x44
_TYPED = {0x02: "b", I16: "h", 0x04: "i", U8: "B", U16: "H", U32: "I", FLOAT: "f"}
_UNTYPED = {0x41: "B", 0x42: "H", 0x43: "I"}
_MOST_PARAMETERS, _MOST_ELEMENTS = 39, 234

_NOT_INDEXED, _WRONG_TYPE, _NO_DESCRIPTION = 0x04, 0x05, 0x09
_TOO_LONG, _BAD_ADDRESS, _BAD_FORMAT, _WRONG_COUNT, _NO_OBJECT = 0x15, 0x16, 0x17, 0x18, 0x19
ERROR_NUMBERS = {
    Reason.MISSING: 0x00,
    Reason.READ_ONLY: 0x01,
    Reason.LOCKED: 0x01,
    Reason.TOO_LOW: 0x02,
    Reason.TOO_HIGH: 0x02,
    Reason.NO_ELEMENT: 0x03,
    Reason.STATE: 0x11,
    Reason.NOT_ALLOWED: 0x14,
    Reason.BEYOND_POWER_UNIT: 0xC9,
}


class Malformed(Exception):
    """The job's length does not fit what it declares."""


class _Rejected(Exception):
    def __init__(self, number: int) -> None:
        self.number = number


class _Item(NamedTuple):
    attribute: int
    elements: int
    number: int
    first: int
    format: int = 0
    values: int = 0
    data: bytes = b""


def written_by(job: bytes) -> tuple[str, ...]:
    items = _items(job) if job[1:2] == bytes([_WRITE]) else []
    return tuple(f"p{item.number:04}" for item in items)


def carry_out(drive: Drive, job: bytes) -> bytes:
    """Parameters are dealt with one by one, so a write can half apply."""
    items = _items(job)
    reference, kind, drive_object, count = job[:4]
    results, failed = [], False
    for item in items:
        try:
            if drive_object != 1:
                raise _Rejected(_NO_OBJECT)
            results.append(_read(drive, item) if kind == _READ else _write(drive, item))
        except (Refusal, _Rejected) as error:
            number = ERROR_NUMBERS[error.reason] if isinstance(error, Refusal) else error.number
            results.append(struct.pack(">BBHH", _ERROR, 2, number, item.first))
            failed = True
    body = b"".join(results) if failed or kind == _READ else b""
    if 4 + len(body) > MOST_BYTES:
        failed, count, body = True, 1, struct.pack(">BBH", _ERROR, 1, _TOO_LONG)
    return bytes([reference, kind | _FAILED * failed, drive_object, count]) + body


def _items(job: bytes) -> list[_Item]:
    if len(job) < 4 or job[1] not in (_READ, _WRITE) or not 1 <= job[3] <= _MOST_PARAMETERS:
        raise Malformed
    end = 4 + 6 * job[3]
    if len(job) < end:
        raise Malformed
    items = [_Item(*address) for address in struct.iter_unpack(">BBHH", job[4:end])]
    if job[1] == _WRITE:
        for position, item in enumerate(items):
            if len(job) < end + 2:
                raise Malformed
            format, values = job[end : end + 2]
            size = values * struct.calcsize((_TYPED | _UNTYPED).get(format, "H"))
            data = job[end + 2 : end + 2 + size]
            items[position] = item._replace(format=format, values=values, data=data)
            end += 2 + size + size % 2
    if len(job) != end:
        raise Malformed
    return items


def _address(drive: Drive, item: _Item) -> tuple[G120Parameter, range]:
    if item.attribute not in (_VALUE, _DESCRIPTION) or item.elements > _MOST_ELEMENTS:
        raise _Rejected(_BAD_ADDRESS)
    parameter = BY_NUMBER.get(item.number)
    if parameter is None:
        raise Refusal(Reason.MISSING)
    drive.memory.find(parameter.name)
    if item.attribute == _DESCRIPTION:
        raise _Rejected(_NO_DESCRIPTION)
    elements = range(item.first, item.first + max(item.elements, 1))
    if parameter.elements == 1 and elements != range(1):
        raise _Rejected(_NOT_INDEXED)
    return parameter, elements


def _read(drive: Drive, item: _Item) -> bytes:
    parameter, elements = _address(drive, item)
    values = [drive.read(parameter.name, element) for element in elements]
    data = struct.pack(
        f">{len(values)}{_TYPED[parameter.format]}",
        *(values if parameter.format == FLOAT else map(round, values)),
    )
    return bytes([parameter.format, len(values)]) + data + bytes(len(data) % 2)


def _write(drive: Drive, item: _Item) -> bytes:
    parameter, elements = _address(drive, item)
    code = _TYPED[parameter.format]
    if item.format in _UNTYPED:
        if struct.calcsize(_UNTYPED[item.format]) != struct.calcsize(code):
            raise _Rejected(_WRONG_TYPE)
    elif item.format != parameter.format:
        raise _Rejected(_WRONG_TYPE if item.format in _TYPED else _BAD_FORMAT)
    if item.values != len(elements):
        raise _Rejected(_WRONG_COUNT)
    for element, (value,) in zip(elements, struct.iter_unpack(f">{code}", item.data), strict=True):
        drive.write(parameter.name, element, value)
    return bytes([_ZERO, 0])
