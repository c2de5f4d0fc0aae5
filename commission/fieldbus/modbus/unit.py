"""One device on a Modbus line."""

import dataclasses
import functools
import struct
import time
from collections.abc import Sequence
from typing import Literal

from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu import register_message as messages

from commission.fieldbus.address import ModbusAddress
from commission.fieldbus.modbus.blocks import LONGEST_READ
from commission.fieldbus.modbus.connection import settings
from commission.fieldbus.modbus.line import Line

Table = Literal["holding", "input"]

# 30 ms at 19,200 baud, which a PLC with a 100 ms watchdog can wait out.
_LONGEST_SHARED_READ = 16
_CODEC = DecodePDU(is_server=False)


class Unit:
    """Addresses are PDU addresses, and values are unsigned 16-bit words.

    A request is sent at most once. Each call returns a checked reply or raises a `LinkError`.
    """

    def __init__(self, line: Line, address: ModbusAddress, frame_gap: float) -> None:
        self.address = dataclasses.replace(address, frame_gap=max(frame_gap, address.frame_gap))
        #: The most registers to ask for at once while the drive may be running.
        self.longest_read = _LONGEST_SHARED_READ if address.shared else LONGEST_READ
        self._ask = functools.partial(line.ask, self.address, settings(address))

    async def read(self, address: int, count: int, table: Table = "holding") -> list[int]:
        return (await self.read_timed(address, count, table))[0]

    async def read_timed(
        self, address: int, count: int, table: Table = "holding"
    ) -> tuple[list[int], float]:
        """Also gives the `time.monotonic` time midway between the request and its reply."""
        reply, midway = await self._ask(_read_request(address, count, table))
        return _registers(reply), time.monotonic() - (time.perf_counter() - midway)

    async def write_register(self, address: int, value: int) -> None:
        """Function 6."""
        request = messages.WriteSingleRegisterRequest(address=address, registers=[value])
        await self._ask(_encode(request))

    async def write_registers(self, address: int, values: Sequence[int]) -> None:
        """Function 16."""
        request = messages.WriteMultipleRegistersRequest(address=address, registers=values)
        await self._ask(_encode(request))

    async def write_read(
        self, write_address: int, values: Sequence[int], read_address: int, count: int
    ) -> list[int]:
        """Function 23."""
        request = messages.ReadWriteMultipleRegistersRequest(
            read_address, count, write_address, values
        )
        return _registers((await self._ask(_encode(request)))[0])

    async def exchange(self, pdu: bytes) -> bytes:
        """Function 43/13 without optional control bytes, or 43/14. Both PDUs start with 0x2B."""
        if pdu[:2] not in (b"\x2b\x0d", b"\x2b\x0e"):
            raise ValueError(f"{pdu.hex(' ')} is neither function 43/13 nor 43/14")
        return (await self._ask(pdu))[0]


@functools.lru_cache(maxsize=1024)
def _read_request(address: int, count: int, table: Table) -> bytes:
    if table == "input":
        return _encode(messages.ReadInputRegistersRequest(address=address, count=count))
    return _encode(messages.ReadHoldingRegistersRequest(address=address, count=count))


def _encode(request: ModbusPDU) -> bytes:
    return bytes([request.function_code]) + _CODEC.encode(request)


def _registers(reply: bytes) -> list[int]:
    return list(struct.unpack_from(f">{reply[1] // 2}H", reply, 2))
