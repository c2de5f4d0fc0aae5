"""Serves a simulated rig over one of the links."""

import contextlib
from collections.abc import AsyncIterator, Sequence
from typing import Literal

import simulators
from commission.errors import InputError
from simulators import Rig

Link = Literal["tcp", "rtu", "rtu+tcp", "opcua"]
LINKS: Sequence[Link] = ("tcp", "rtu", "rtu+tcp", "opcua")


@contextlib.asynccontextmanager
async def serving(rig: Rig, link: Link = "tcp", port: int = 0) -> AsyncIterator[str]:
    """Runs the rig in real time on loopback, and gives its URL."""
    async with contextlib.AsyncExitStack() as stack:
        try:
            if link == "opcua":
                from simulators import opcua

                url = (await stack.enter_async_context(opcua.serve(rig, port))).url
            else:
                url = (await stack.enter_async_context(simulators.serve(rig, link, port))).url
        except OSError as error:
            if link == "rtu":
                raise InputError(f"No serial line can be simulated: {error}.") from error
            raise InputError(
                f"Port {port} is in use or not allowed; choose another with --port."
            ) from error
        yield url
