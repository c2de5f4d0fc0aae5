"""Runs the HTTP server inside the service's own event loop."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Iterator

import uvicorn

from commission.service.access import Access
from commission.service.axis_files import AxisFiles
from commission.service.plant import Plant
from commission.web.app import create_app
from commission.web.context import Service, Switches
from commission.web.listening import Listener

_MOST_CONNECTIONS = 500
_PATIENCE_AT_THE_END = 3


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are for whoever runs the loop."""
        yield


@contextlib.asynccontextmanager
async def running(
    plant: Plant, listener: Listener, simulated_switches: Switches | None = None
) -> AsyncIterator[asyncio.Task[None]]:
    access = Access(plant.site.database)
    service = Service(plant, access, listener, AxisFiles(plant), simulated_switches)
    certificate = listener.certificate
    config = uvicorn.Config(
        create_app(service),
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=_PATIENCE_AT_THE_END,
        ssl_certfile=certificate.file if certificate else None,
        ssl_keyfile=certificate.key if certificate else None,
    )
    server = _Server(config)
    # A copy, because the server closes what it is given.
    task = asyncio.create_task(server.serve([listener.socket.dup()]))
    try:
        while not (server.started or task.done()):
            await asyncio.wait([task], timeout=0.005)
        yield task
    finally:
        service.closing.set()
        server.should_exit = True
        await task
