"""A CiA 309-2 gateway: SDO requests inside Modbus function 43, type 13."""

import struct
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from simulators.drives.drive import Drive
from simulators.drives.parameters import Reason, Refusal
from simulators.modbus import pdu
from simulators.modbus.addressing import NOBODY, Addressing
from simulators.modbus.framing import Frame
from simulators.modbus.pdu import Code, ModbusError

_HEADER = struct.Struct(">BBBBBHBHH")
_FUNCTION = bytes([pdu.ENCAPSULATED, 0x0D])
_GATEWAY_UNITS = (0, 1, 255)
_SECOND_CHANNEL = 64
_INDEX_OF_CODE_ZERO = 0x5FFF
_TIMEOUT, _UNSUPPORTED, _WRONG_LENGTH = 0x0504_0000, 0x0601_0000, 0x0607_0010
STANDARD_ABORTS = {
    Reason.MISSING: 0x0602_0000,
    Reason.NO_ELEMENT: 0x0609_0011,
    Reason.READ_ONLY: 0x0601_0002,
    Reason.LOCKED: 0x0800_0020,
    Reason.NOT_ALLOWED: 0x0609_0030,
    Reason.TOO_HIGH: 0x0609_0031,
    Reason.BEYOND_POWER_UNIT: 0x0609_0031,
    Reason.TOO_LOW: 0x0609_0032,
    Reason.STATE: 0x0800_0022,
}
LENZE_ABORTS = STANDARD_ABORTS | {
    Reason.MISSING: 0x0606_0000,
    Reason.NO_ELEMENT: 0x0605_0000,
    **dict.fromkeys((Reason.READ_ONLY, Reason.LOCKED, Reason.STATE), 0x0603_0000),
}


class _Sdo(NamedTuple):
    control: int
    code: int
    subindex: int
    offset: int
    length: int
    data: bytes


@dataclass(frozen=True)
class ByNode(Addressing):
    """The unit id is the gateway's own; the drive is a node, or for SDO2 that node plus 64."""

    def query(self, address: int) -> str:
        return f"unit=1&node={address}"

    def target(self, frame: Frame, addresses: Collection[int]) -> int:
        if frame.unit not in _GATEWAY_UNITS or not _is_sdo(frame.pdu):
            return NOBODY
        return frame.pdu[4] % _SECOND_CHANNEL

    def absent(self, frame: Frame, *, serial: bool) -> bytes | None:
        if frame.unit not in _GATEWAY_UNITS:
            return super().absent(frame, serial=serial)
        if _is_sdo(frame.pdu):
            return _abort(_TIMEOUT)
        return pdu.exception(
            frame.pdu, Code.VALUE if frame.pdu.startswith(_FUNCTION) else Code.FUNCTION
        )


def written_by(drive: Drive, request: bytes) -> tuple[str, ...]:
    sdo = _parse(request)
    if sdo.control != 1:
        return ()
    try:
        return drive.parameter_at(sdo.code, sdo.subindex)[:1]
    except Refusal:
        return (f"C{sdo.code:04}",)


def answer(drive: Drive, request: bytes, aborts: Mapping[Reason, int]) -> bytes:
    sdo = _parse(request)
    if sdo.control > 1:
        return bytes([pdu.ENCAPSULATED | 0x80, 0xFF, 0, 3, 0x0D, 0xAE, 0])
    if sdo.offset:
        return _abort(_UNSUPPORTED)
    try:
        name, element = drive.parameter_at(sdo.code, sdo.subindex)
        digits = drive.digits(name)
        if sdo.length not in ((2, 4) if digits == 1 else (4,)):
            return _abort(_WRONG_LENGTH)
        if not sdo.control:
            raw = round(drive.read(name, element) * digits)
            return request + raw.to_bytes(4, "little", signed=True)[: sdo.length]
        drive.write(name, element, int.from_bytes(sdo.data, "little", signed=digits > 1) / digits)
    except Refusal as refusal:
        return _abort(aborts[refusal.reason])
    return request[: _HEADER.size - 2] + bytes(2)


def _is_sdo(request: bytes) -> bool:
    return request.startswith(_FUNCTION) and len(request) >= _HEADER.size


def _parse(request: bytes) -> _Sdo:
    if not _is_sdo(request):
        raise ModbusError(Code.FUNCTION)
    _, _, control, _, _, index, subindex, offset, length = _HEADER.unpack_from(request)
    data = request[_HEADER.size :]
    if control <= 1 and len(data) != length * control:
        raise ModbusError(Code.VALUE)
    return _Sdo(control, _INDEX_OF_CODE_ZERO - index, subindex, offset, length, data)


def _abort(code: int) -> bytes:
    return bytes([pdu.ENCAPSULATED | 0x80, 0xFF, 0, 6, 0x0D, 0xCE]) + code.to_bytes(4, "little")
