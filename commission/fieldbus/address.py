"""Where a drive is, and how its link is set up."""

from dataclasses import dataclass
from typing import Literal

Scheme = Literal["modbus+tcp", "modbus+rtu", "modbus+rtu+tcp"]


@dataclass(frozen=True)
class Host:
    name: str
    port: int

    def __str__(self) -> str:
        return f"[{self.name}]:{self.port}" if ":" in self.name else f"{self.name}:{self.port}"


@dataclass(frozen=True)
class SerialPort:
    device: str
    parity: str
    stop_bits: int

    def __str__(self) -> str:
        return self.device


@dataclass(frozen=True)
class ModbusAddress:
    """Times are in seconds. `shared` means that a PLC may use the same line."""

    scheme: Scheme
    endpoint: Host | SerialPort
    unit: int
    node: int | None
    shared: bool
    baud: int
    timeout: float
    frame_gap: float

    @property
    def line(self) -> str:
        """The same for all drives on one serial port or behind one gateway."""
        return str(self.endpoint)

    @property
    def identity(self) -> str:
        """The same for all URLs of one drive, whatever their timing and spelling."""
        node = "" if self.node is None else f"&node={self.node}"
        return f"{self.scheme}://{self.endpoint}?unit={self.unit}{node}"


@dataclass(frozen=True)
class OpcUaAddress:
    """A server, which may speak for many drives. `secure` means Basic256Sha256, encrypted."""

    endpoint: Host
    path: str
    user: str | None
    secure: bool
    timeout: float

    @property
    def line(self) -> str:
        return str(self.endpoint)

    @property
    def identity(self) -> str:
        """The server's endpoint URL."""
        return f"opc.tcp://{self.endpoint}{self.path}"
