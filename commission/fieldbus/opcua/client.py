"""asyncua's client, mended where it would not last for days or would not end cleanly."""

import asyncio
import contextlib
import logging
from collections.abc import Iterator
from datetime import UTC, datetime

from asyncua import ua
from asyncua.client import client as library
from asyncua.ua.uaerrors import UaError

from commission.fieldbus import network
from commission.fieldbus.address import OpcUaAddress

# The server frees the session of a client that died after this long.
_SESSION_TIMEOUT_MS = 30_000
_KEEP_ALIVES_PER_TIMEOUT = 3
# asyncua waits no longer for a keep-alive's answer than it does between two of them.
_SHORTEST_KEEP_ALIVE = 1.0
_CLOSE_TIMEOUT = 0.5

# Its failures reach the user as errors in words, so it need not log them as tracebacks too.
for _logger in ("asyncua.client", "asyncua.crypto.uacrypto"):
    logging.getLogger(_logger).setLevel(logging.CRITICAL + 1)


class Client(library.Client):
    def __init__(self, address: OpcUaAddress) -> None:
        # A write must not wait in the library for a new connection, and be sent on that.
        super().__init__(address.identity, address.timeout, auto_reconnect=False)
        self.name = self.description = "Commission"
        self.application_uri = self.product_uri = "urn:commission"
        self.session_timeout = _SESSION_TIMEOUT_MS
        self._host = address.endpoint

    async def connect_socket(self) -> None:
        with _staying_cancelled():
            await network.reach(self._host, self.uaclient.connect_socket)

    async def open_secure_channel(self, renew: bool = False) -> None:
        if not renew:
            return await super().open_secure_channel()
        if protocol := self.uaclient.protocol:
            # asyncua holds the old token's date, which is the PLC's, against this computer's
            # clock. If the PLC's is behind, it hangs up on replies that are still under way.
            protocol._connection.security_token.CreatedAt = datetime.now(UTC)
        try:
            await super().open_secure_channel(renew=True)
        except (OSError, UaError):
            # Its renewing task would die unnoticed, and print a traceback later.
            self.uaclient.notify_transport_lost()

    async def create_session(self) -> ua.CreateSessionResult:
        granted = await super().create_session()
        seconds = min(granted.RevisedSessionTimeout, _SESSION_TIMEOUT_MS) / 1000
        self._watchdog_intervall = max(seconds / _KEEP_ALIVES_PER_TIMEOUT, _SHORTEST_KEEP_ALIVE)
        return granted

    async def close(self) -> None:
        protocol = self.uaclient.protocol
        try:
            with _staying_cancelled(), contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_CLOSE_TIMEOUT):
                    await self.disconnect()
        finally:
            # asyncua leaves the socket open once its own watchdog has given up on the server.
            if protocol and protocol.transport:
                protocol.transport.abort()
        await asyncio.sleep(0)


@contextlib.contextmanager
def _staying_cancelled() -> Iterator[None]:
    """asyncua can swallow a cancellation, after which a poller would never stop."""
    task = asyncio.current_task()
    assert task
    before = task.cancelling()
    try:
        yield
    finally:
        if task.cancelling() > before:
            raise asyncio.CancelledError
