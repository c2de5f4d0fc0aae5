"""All Modbus lines of one process."""

from pathlib import Path
from typing import Self

from commission.fieldbus.address import ModbusAddress, SerialPort
from commission.fieldbus.modbus.line import Line
from commission.fieldbus.modbus.serial_port import real_name
from commission.fieldbus.modbus.unit import Unit


class Lines:
    """Units on one endpoint share one connection, which opens with the first request.

    `lock_folder` is where our processes tell each other who holds a serial port.
    """

    def __init__(self, lock_folder: Path) -> None:
        self._lock_folder = lock_folder
        self._lines: dict[str, Line] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        while self._lines:
            await self._lines.popitem()[1].close()

    def unit(self, address: ModbusAddress, frame_gap: float = 0.0) -> Unit:
        """`frame_gap` is the silence in seconds that the device needs. The URL can lengthen it."""
        endpoint = address.endpoint
        name = real_name(endpoint) if isinstance(endpoint, SerialPort) else address.line
        if name not in self._lines:
            self._lines[name] = Line(address, self._lock_folder)
        return Unit(self._lines[name], address, frame_gap)
