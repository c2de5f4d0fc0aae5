"""Reads, writes and watches the nodes of one server."""

import asyncio
import time
from collections.abc import Sequence
from pathlib import Path

from asyncua import ua

from commission.fieldbus.address import OpcUaAddress
from commission.fieldbus.backoff import Backoff
from commission.fieldbus.errors import NoReply, NotSent
from commission.fieldbus.opcua import lookup, status, variants
from commission.fieldbus.opcua.channel import Channel
from commission.fieldbus.opcua.connect import open_client
from commission.fieldbus.opcua.readings import Snapshot
from commission.fieldbus.opcua.subscription import Subscription


class Session:
    """Nodes are named as `names.parse_node` takes them. Every failure is a `LinkError`."""

    def __init__(self, address: OpcUaAddress, trust_folder: Path) -> None:
        self.address = address
        self._trust_folder = trust_folder
        self._channel: Channel | None = None
        self._closed = False
        self._backoff = Backoff()
        self._connecting = asyncio.Lock()
        self._writing = asyncio.Lock()

    async def connect(self) -> Channel:
        """The present connection, or a new one if that is lost."""
        async with self._connecting:
            if self._channel and self._channel.usable:
                return self._channel
            await self._disconnect()
            if self._closed:
                raise NotSent("connection", f"The link to {self.address.line} has been closed.")
            self._backoff.check()
            try:
                client = await open_client(self.address, self._trust_folder)
            except NotSent as error:
                self._backoff.fail(error)
                raise
            self._backoff.succeed()
            self._channel = Channel(client, self.address)
            return self._channel

    async def read(self, nodes: Sequence[str]) -> Snapshot:
        """A node that is missing or forbidden raises. A value that is bad has that quality."""
        channel = await self.connect()
        found = await lookup.find_all(channel, nodes)
        asked = time.monotonic()
        values = await channel.read(found)
        midway = (asked + time.monotonic()) / 2
        for node, value in zip(nodes, values, strict=True):
            status.check_node(channel.subject(node), value.StatusCode)
        return Snapshot(midway, tuple(map(status.reading, values)))

    async def write(self, node: str, value: float) -> None:
        """Never connects: what was checked before the link dropped may no longer be true."""
        channel = self._channel
        async with self._writing:
            if not (channel and channel.usable):
                raise NotSent(
                    "connection", f"Nothing was written: {self.address.line} is not connected."
                )
            subject = channel.subject(node)
            try:
                found = await lookup.find(channel, node)
                kind = await variants.node_type(channel, found, subject)
            except NoReply as error:
                raise NotSent(error.step, error.cause) from None
            # An S7 refuses a value that comes with a status or a timestamp.
            bare = ua.DataValue(variants.typed(value, kind, subject), StatusCode=None)
            request = channel.services.write_attributes([found], [bare])
            (outcome,) = await channel.results(request, 1)
        if not outcome.is_good():
            raise status.refusal(subject, outcome.value)

    def subscribe(self, nodes: Sequence[str], interval: float) -> Subscription:
        """Asks for a sample every `interval` seconds. Use it as an async context manager."""
        return Subscription(self.connect, nodes, interval)

    async def close(self) -> None:
        self._closed = True
        async with self._connecting:
            await self._disconnect()

    async def _disconnect(self) -> None:
        channel, self._channel = self._channel, None
        if channel:
            channel.give_up()
            await channel.client.close()
