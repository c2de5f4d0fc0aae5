"""A PLC of which the axis file gives only the URL."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn

from commission.drives.points import Point, Signal
from commission.errors import InputError

if TYPE_CHECKING:
    from commission.fieldbus.opcua.session import Session


class NoNodes:
    """Asks for the nodes once the server answers, because only then can they be looked up."""

    def __init__(self, session: "Session") -> None:
        self._session = session

    async def read(self, point: Point) -> NoReturn:
        await self._ask_for_nodes()

    async def write(self, point: Point, value: float, *, persist: bool) -> NoReturn:
        await self._ask_for_nodes()

    async def read_signals(self, signals: Sequence[Signal]) -> NoReturn:
        await self._ask_for_nodes()

    async def range_of(self, point: Point) -> None:
        return None

    def feed(self, signals: Sequence[Signal], interval: float) -> None:
        return None

    async def is_live(self) -> bool:
        return False

    async def _ask_for_nodes(self) -> NoReturn:
        await self._session.connect()
        raise InputError(
            "Over OPC UA the axis file must name the PLC's nodes for speed_rpm and current_a under "
            f"[connection.nodes]. `commission browse {self._session.address.identity}` lists them."
        )
