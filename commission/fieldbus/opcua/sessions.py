"""All OPC UA sessions of one process."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from commission.fieldbus.address import OpcUaAddress

if TYPE_CHECKING:
    from commission.fieldbus.opcua.session import Session


class Sessions:
    """Drives behind one PLC share one session, because a small PLC has few.

    `trust_folder` holds our certificate and those of the servers that we have met.
    """

    def __init__(self, trust_folder: Path) -> None:
        self._trust_folder = trust_folder
        self._sessions: dict[OpcUaAddress, Session] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        while self._sessions:
            await self._sessions.popitem()[1].close()

    def session(self, address: OpcUaAddress) -> "Session":
        """It connects with its first read."""
        # asyncua takes 0.6 s to import, which a plant on Modbus need not wait for.
        from commission.fieldbus.opcua.session import Session

        if address not in self._sessions:
            self._sessions[address] = Session(address, self._trust_folder)
        return self._sessions[address]
