"""What routes are given: the service, the axis in the path, and who is asking."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from commission.service.access import Access
from commission.service.axis_files import AxisFiles
from commission.service.plant import Plant, PlantAxis
from commission.service.runs import Runs
from commission.service.watcher import Watcher
from commission.store.credentials import Credential
from commission.web.listening import Listener

Switches = Mapping[str, Callable[[bool], None]]
"""In the demo, by axis: locks a simulated machine out, or releases it."""


@dataclass(frozen=True)
class Service:
    plant: Plant
    access: Access
    listener: Listener
    files: AxisFiles
    simulated_switches: Switches | None
    closing: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def cookie(self) -> str:
        """A browser shares cookies between the ports of one host."""
        return f"commission-{self.listener.port}"


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


async def _axis(axis_id: str, service: TheService) -> PlantAxis:
    return service.plant.axis(axis_id)


TheAxis = Annotated[PlantAxis, Depends(_axis)]


async def _watcher(axis: TheAxis) -> Watcher:
    return axis.require_watcher()


async def _runs(axis: TheAxis) -> Runs:
    return axis.require_runs()


async def _credential(request: Request) -> Credential | None:
    credential: Credential | None = request.state.credential
    return credential


TheWatcher = Annotated[Watcher, Depends(_watcher)]
TheRuns = Annotated[Runs, Depends(_runs)]
MaybeSignedIn = Annotated[Credential | None, Depends(_credential)]


async def _signed_in(credential: MaybeSignedIn) -> Credential:
    assert credential is not None, "the gate lets nobody else through"
    return credential


SignedIn = Annotated[Credential, Depends(_signed_in)]
