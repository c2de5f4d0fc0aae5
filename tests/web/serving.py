"""The real service on a real port, with a simulated drive behind it."""

import asyncio
import contextlib
import ssl
from dataclasses import dataclass

import httpx

from commission.service.access import Access
from commission.service.plant import Plant, watch
from commission.service.site import open_site
from commission.store.credentials import Role
from commission.web.listening import Listener, Listening, listen
from commission.web.server import running
from tests.benches import Bench, bench


@dataclass
class Served:
    bench: Bench
    plant: Plant
    listener: Listener
    access: Access
    stranger: httpx.AsyncClient
    viewer: httpx.AsyncClient
    commissioner: httpx.AsyncClient

    @property
    def axis(self):
        """The path of its axis, from the clients' base of /api/v1."""
        return f"/axes/{next(iter(self.plant.axes))}"

    @property
    def url(self):
        return f"{'https' if self.listener.tls else 'http'}://127.0.0.1:{self.listener.port}"

    async def apply(self, **wish):
        plan = (await self.commissioner.get(f"{self.axis}/plan", params=wish)).json()
        order = {**wish, "plan_id": plan["id"], "locked_out": True}
        return await self.commissioner.post(f"{self.axis}/writes", json=order)

    async def until(self, holds, path=None):
        """Asks for the axis's status, or for `path`, until `holds` is true of the answer."""
        async with asyncio.timeout(120):
            while not holds(answer := (await self.viewer.get(path or self.axis)).json()):  # noqa: ASYNC110
                await asyncio.sleep(0.05)
        return answer


@contextlib.asynccontextmanager
async def serving(folder, family="siemens-g120", *, listening=None, read_only=False, **options):
    """`options` are those of `bench`."""
    async with contextlib.AsyncExitStack() as stack:
        axis = await stack.enter_async_context(bench(folder, family, **options))
        listener = stack.enter_context(listen(Listening(port=0, **(listening or {}))))
        site = await stack.enter_async_context(open_site(read_only=read_only))
        plant = await stack.enter_async_context(watch(site, [axis.path]))
        await stack.enter_async_context(running(plant, listener))
        access = Access(site.database)
        trust = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if listener.tls:
            trust.load_verify_locations(listener.certificate.file)
        base = f"{'https' if listener.tls else 'http'}://127.0.0.1:{listener.port}/api/v1"
        clients = []
        for role in (None, Role.VIEWER, Role.COMMISSIONER):
            token = role and (await access.add(f"a {role}", role))[1]
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            client = httpx.AsyncClient(
                base_url=base, headers=headers, verify=trust, timeout=60, trust_env=False
            )
            clients.append(await stack.enter_async_context(client))
        yield Served(axis, plant, listener, access, *clients)
