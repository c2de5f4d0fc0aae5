"""Puts rigs on a link, and lets their time follow the clock."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from simulators.drives.mapped_gateway import MappedGateway, RegisterMap
from simulators.modbus import ports
from simulators.modbus.addressing import Addressing
from simulators.modbus.bus import Bus
from simulators.modbus.framing import Rtu, Tcp
from simulators.modbus.line import Line
from simulators.modbus.station import Station
from simulators.rig import Rig

Link = Literal["tcp", "rtu", "rtu+tcp"]
_TICK = 0.2


@dataclass(frozen=True)
class Server:
    urls: Mapping[int, str]
    """For each drive, by its address."""
    port: int | None = None
    device: str | None = None
    """The path of the pseudo-terminal."""
    line: Line | None = None

    @property
    def url(self) -> str:
        """That of the first drive."""
        return next(iter(self.urls.values()))


@contextlib.asynccontextmanager
async def serve(
    rigs: Rig | Mapping[int, Rig],
    link: Link = "tcp",
    port: int = 0,
    *,
    baud: int | None = None,
    plc_period: float | None = None,
    register_map: RegisterMap | None = None,
) -> AsyncIterator[Server]:
    """Listens on loopback, or for "rtu" on a pseudo-terminal.

    With `baud`, replies take as long as they would on a serial line. With `plc_period` too, a PLC
    on that line polls each drive once in so many seconds, and a drive that it cannot reach in
    time trips. With `register_map`, a gateway answers for each drive from its own memory.
    """
    by_address = {1: rigs} if isinstance(rigs, Rig) else dict(rigs)
    if plc_period and not baud:
        raise ValueError("a PLC shares a line only if that has a baud rate")
    line = Line(baud, [rig.drive for rig in by_address.values()], plc_period) if baud else None
    addressing = Addressing() if register_map else _addressing(by_address.values())
    stations = {
        address: Station(rig, MappedGateway(rig.drive, register_map) if register_map else None)
        for address, rig in by_address.items()
    }
    bus = Bus(stations, addressing, Tcp() if link == "tcp" else Rtu(), line)

    def urls(base: str) -> dict[int, str]:
        return {address: base + addressing.query(address) for address in by_address}

    async with _running(list(by_address.values()), line):
        if link == "rtu":
            async with ports.pseudo_terminal(bus) as device:
                base = f"modbus+rtu://{device}?baud={baud or 19200}&parity=N&"
                yield Server(urls(base), device=device, line=line)
        else:
            async with ports.tcp_port(bus, port, addressing.most_clients) as port:
                yield Server(urls(f"modbus+{link}://{ports.HOST}:{port}?"), port=port, line=line)


def _addressing(rigs: Iterable[Rig]) -> Addressing:
    kinds = {rig.drive.ADDRESSING for rig in rigs}
    if len(kinds) != 1:
        raise ValueError("these families cannot share a link; serve each on its own")
    return kinds.pop()


@contextlib.asynccontextmanager
async def _running(rigs: list[Rig], line: Line | None) -> AsyncIterator[None]:
    async def tick() -> None:
        while True:
            await asyncio.sleep(_TICK)
            if line is not None:
                line.run_plc(time.monotonic())
            for rig in rigs:
                rig.catch_up()

    for rig in rigs:
        rig.follow_clock(True)
    task = asyncio.create_task(tick())
    try:
        yield
    finally:
        await ports.cancel(task)
        for rig in rigs:
            rig.follow_clock(False)
