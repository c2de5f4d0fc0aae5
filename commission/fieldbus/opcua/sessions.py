"""All OPC UA sessions of one process."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from commission.fieldbus.address import OpcUaAddress

if TYPE_CHECKING:
    from commission.fieldbus.opcua.session import Session


class Sessions:
    """Drives behind one PLC share one session, because a small PLC has few."""

    def __init__(self) -> None:
        self._sessions: dict[OpcUaAddress, Session] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        while self._sessions:
            await self._sessions.popitem()[1].close()

    def session(self, address: OpcUaAddress, trust_folder: Path) -> "Session":
        """It connects with its first read. The folder holds our certificate and the servers'."""
        # asyncua takes 0.6 s to import, which a plant on Modbus need not wait for.
        from commission.fieldbus.opcua.session import Session

        if address not in self._sessions:
            self._sessions[address] = Session(address, trust_folder)
        return self._sessions[address]
