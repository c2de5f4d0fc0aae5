"""CANopen objects through a Modbus gateway, by CiA 309-2: function 43, MEI type 13."""

import struct

from commission.drives.backend import Range
from commission.drives.channels.sdo_aborts import WrongLength, is_known, refusal
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from commission.drives.points import Point
from commission.drives.registers import as_typed, pack, width
from commission.fieldbus.errors import ExceptionReply, LinkError
from commission.fieldbus.modbus.unit import Unit

_READ, _WRITE = 0, 1
_HEADER = struct.Struct(">2sBxBHB2xH")
_ABORT = bytes.fromhex("AB FF 00 06 0D CE")
_UNSUPPORTED_OPTION = bytes.fromhex("AB FF 00 03 0D AE")
_NO_SUCH_FUNCTION, _NO_SUCH_OBJECT, _BAD_VALUE, _TRANSFER_FAILED = 1, 2, 3, 4


class Cia309:
    def __init__(self, unit: Unit, node: int, objects_down_from: int | None) -> None:
        self._unit = unit
        self._node = node
        self._down_from = objects_down_from

    async def read(self, point: Point) -> float:
        size = 2 * width(point)
        try:
            data = await self._job(_READ, point, size)
        except WrongLength:
            if point.type != "u16":
                raise
            data = await self._job(_READ, point, 4)
        # A bit field may come in any length. A scaled value of another length has another scale.
        if len(data) != size and not (point.type == "u16" and 1 <= len(data) <= 4):
            raise ParameterRefused(
                f"the drive gives {len(data)} bytes, where the profile expects a {point.type}"
            )
        if point.type == "f32":
            return as_typed(struct.unpack("<f", data)[0]) * point.scale
        return round(int.from_bytes(data, "little", signed=point.type[0] == "s") * point.scale, 9)

    async def write(self, point: Point, value: float, *, persist: bool) -> None:
        data = pack(point, value)[::-1]
        await self._job(_WRITE, point, len(data), data)

    async def range_of(self, point: Point) -> Range | None:
        return None

    async def _job(self, control: int, point: Point, size: int, data: bytes = b"") -> bytes:
        assert point.parameter is not None
        index = point.parameter if self._down_from is None else self._down_from - point.parameter
        head = _HEADER.pack(b"\x2b\x0d", control, self._node, index, point.index, size)
        try:
            return (await self._unit.exchange(head + data))[_HEADER.size :]
        except ExceptionReply as error:
            if error.pdu.startswith(_ABORT):
                raise self._aborted(error.pdu[len(_ABORT) :]) from error
            if error.code == _NO_SUCH_FUNCTION or error.pdu.startswith(_UNSUPPORTED_OPTION):
                raise LinkError(
                    "function",
                    f"{self._unit.address.line} does not speak CiA 309-2 (function 43). If it maps "
                    "parameters to registers, give its map under [connection.gateway].",
                ) from error
            if refused := _plain_refusal(error.code, control):
                raise refused from error
            raise

    def _aborted(self, data: bytes) -> Exception:
        # One source says that the code comes low byte first, and none confirms it.
        little, big = int.from_bytes(data, "little"), int.from_bytes(data, "big")
        error = refusal(big if is_known(big) and not is_known(little) else little)
        if isinstance(error, NoAnswer):
            return LinkError(
                "unit",
                f"Node {self._node} behind {self._unit.address.line}: {error} Check the node "
                "number, the drive's power, and the CAN bus's baud rate and termination.",
            )
        return error


def _plain_refusal(code: int, control: int) -> ParameterRefused | None:
    """Some gateways give a Modbus exception in place of the drive's abort code."""
    named = f"(exception {code:02X} of the gateway)"
    if code == _NO_SUCH_OBJECT:
        return ParameterMissing(f"the drive refused: it has no such object {named}")
    if code == _BAD_VALUE:
        kind = WrongLength if control == _READ else ParameterRefused
        return kind(f"the drive refused: the value or its length is not allowed {named}")
    # A write that failed so may only have timed out on the CAN bus, and still arrive.
    if code == _TRANSFER_FAILED and control == _READ:
        return ParameterRefused(f"the drive did not give it {named}")
    return None
