"""Reaches a host within a time limit, and says why it could not."""

import asyncio
import concurrent.futures
import contextlib
import ipaddress
import socket
import threading
from collections.abc import Awaitable, Callable
from typing import TypeVar

from commission.fieldbus.address import Host
from commission.fieldbus.errors import NotSent

CONNECT_TIMEOUT = 2.0

Connected = TypeVar("Connected")


async def reach(host: Host, connect: Callable[[str, int], Awaitable[Connected]]) -> Connected:
    """Calls `connect` with each of the host's IP addresses and the port, until one works."""
    try:
        async with asyncio.timeout(CONNECT_TIMEOUT):
            *first, last = await _resolve(host)
            for address in first:
                with contextlib.suppress(OSError):
                    return await connect(address, host.port)
            return await connect(last, host.port)
    except OSError as error:
        raise _failure(host, error) from None


async def _resolve(host: Host) -> list[str]:
    """The host's IP addresses, IPv4 first.

    asyncio's own resolver runs in a thread that is joined at exit, so a name server that does
    not answer would hold the process long after the timeout.
    """
    with contextlib.suppress(ValueError):
        return [str(ipaddress.ip_address(host.name))]
    found: concurrent.futures.Future[list[str]] = concurrent.futures.Future()
    found.set_running_or_notify_cancel()

    def look_up() -> None:
        try:
            entries = socket.getaddrinfo(host.name, host.port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError):
            entries = []
        entries.sort(key=lambda entry: entry[0] != socket.AF_INET)
        found.set_result([str(entry[4][0]) for entry in entries])

    threading.Thread(target=look_up, name=f"resolve {host.name}", daemon=True).start()
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(CONNECT_TIMEOUT * 0.9):
            if addresses := await asyncio.wrap_future(found):
                return addresses
    raise NotSent(
        "connection",
        f'Cannot connect to {host}: the name "{host.name}" was not found. '
        "Check its spelling, or give the IP address.",
    )


def _failure(host: Host, error: OSError) -> NotSent:
    if isinstance(error, ConnectionRefusedError):
        cause = (
            "the connection was refused. Check the port, that the server is switched on in the "
            "device, and that other clients have left it a free connection."
        )
    else:
        reason = "no answer" if isinstance(error, TimeoutError) else error.strerror or str(error)
        cause = (
            f"{reason}. Check the address and port, the cable, the device's power, "
            "and that this computer is in the same subnet."
        )
    return NotSent("connection", f"Cannot connect to {host}: {cause}")
