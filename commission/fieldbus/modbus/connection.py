"""Keeps one serial port or connection open, and opens it again when it is lost."""

from pathlib import Path

from commission.fieldbus.address import ModbusAddress, SerialPort
from commission.fieldbus.backoff import Backoff
from commission.fieldbus.errors import NotSent
from commission.fieldbus.modbus.framing import Framing
from commission.fieldbus.modbus.rtu import RtuFraming
from commission.fieldbus.modbus.serial_port import open_port
from commission.fieldbus.modbus.tcp import TcpFraming
from commission.fieldbus.modbus.wire import Wire, connect


def settings(address: ModbusAddress) -> str:
    """What all units on one line must agree on."""
    if address.scheme == "modbus+tcp":
        return address.scheme
    text = f"{address.scheme} at {address.baud} baud"
    if isinstance(address.endpoint, SerialPort):
        text += f" 8{address.endpoint.parity}{address.endpoint.stop_bits}"
    return text


class Connection:
    def __init__(self, address: ModbusAddress, lock_folder: Path) -> None:
        self.settings = settings(address)
        # The framing outlives a wire: a gateway hands a late reply to the next connection too.
        self.framing: Framing = (
            TcpFraming() if address.scheme == "modbus+tcp" else RtuFraming(address.baud)
        )
        self.backoff = Backoff()
        self._address = address
        self._lock_folder = lock_folder
        self._wire: Wire | None = None

    async def wire(self) -> Wire:
        if self._wire and self._wire.open:
            return self._wire
        await self.close()
        self.backoff.check()
        endpoint = self._address.endpoint
        try:
            if isinstance(endpoint, SerialPort):
                self._wire = await open_port(endpoint, self._address.baud, self._lock_folder)
            else:
                self._wire = await connect(endpoint)
        except NotSent as error:
            self.backoff.fail(error)
            raise
        return self._wire

    async def close(self) -> None:
        if self._wire:
            self._wire.close()
            await self._wire.wait_closed()
