"""Watches nodes, and subscribes again after a loss."""

import asyncio
import contextlib
import math
import time
from collections.abc import Awaitable, Callable, Sequence
from typing import Self

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds

from commission.fieldbus.errors import LinkError, NoReply
from commission.fieldbus.opcua import lookup, status
from commission.fieldbus.opcua.channel import Channel
from commission.fieldbus.opcua.readings import Snapshot
from commission.fieldbus.opcua.timeline import Change, Timeline

_FASTEST_PUBLISHING = 0.1
# The server's queues bridge a stall of this many seconds. After a longer one we start afresh.
_BRIDGED = 5.0
_STALL_MARGIN = 1.0
_MOST_WAITING = 10_000
_OVERFLOW_BITS = 0x480


class Subscription:
    def __init__(
        self, connect: Callable[[], Awaitable[Channel]], nodes: Sequence[str], interval: float
    ) -> None:
        self._connect = connect
        self._nodes = nodes
        self._interval = interval
        self._feed: _Feed | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._end()

    async def take(self) -> list[Snapshot]:
        """Waits for snapshots that are new since the last call. Call again after a `LinkError`."""
        if self._feed and self._feed.dead:
            await self._end()
        if not self._feed:
            feed = self._feed = _Feed(await self._connect())
            await feed.start(self._nodes, self._interval)
        return await self._feed.take()

    async def _end(self) -> None:
        feed, self._feed = self._feed, None
        if feed:
            await feed.stop()


class _Feed:
    """One subscription on one connection."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._id: int | None = None
        self._timeline: Timeline | None = None
        self._messages: list[tuple[ua.NotificationMessage, float]] = []
        self._arrived = asyncio.Event()
        self._heard_at = time.monotonic()
        self._next_number = math.inf
        self._stall = self._longest_wait = _STALL_MARGIN

    @property
    def dead(self) -> bool:
        if self._timeline is None or len(self._messages) >= _MOST_WAITING:
            return True
        silent = time.monotonic() - self._heard_at > self._stall + _BRIDGED
        return not self._messages and (silent or not self._channel.usable)

    async def start(self, nodes: Sequence[str], interval: float) -> None:
        channel = self._channel
        found = await lookup.find_all(channel, nodes)
        for node, value in zip(nodes, await channel.read(found), strict=True):
            status.check_node(channel.subject(node), value.StatusCode)
        period = max(interval, _FASTEST_PUBLISHING)
        wish = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=1000 * period,
            RequestedLifetimeCount=max(math.ceil(30 / period), 10),
            RequestedMaxKeepAliveCount=1,
            PublishingEnabled=True,
        )
        granted = await channel.call(channel.services.create_subscription(wish, self._receive))
        self._id = granted.SubscriptionId
        period = granted.RevisedPublishingInterval / 1000
        queue = math.ceil((period + _BRIDGED) / interval)
        request = _monitor(self._id, found, interval, queue)
        items = await channel.results(channel.services.create_monitored_items(request), len(found))
        for node, item in zip(nodes, items, strict=True):
            if not item.StatusCode.is_good():
                raise status.refusal(channel.subject(node), item.StatusCode.value)
            # A queue that the server cut short drops samples without saying so.
            kept = period / max(item.RevisedQueueSize, 1)
            interval = max(interval, item.RevisedSamplingInterval / 1000, kept)
        heartbeat = period * (granted.RevisedMaxKeepAliveCount + 2)
        self._stall = heartbeat + _STALL_MARGIN
        # A server may send messages more often than it samples, and most then make no snapshot.
        self._longest_wait = self._stall + 2 * interval
        self._timeline = Timeline(len(nodes), interval, heartbeat)

    async def take(self) -> list[Snapshot]:
        assert self._timeline
        deadline = time.monotonic() + self._longest_wait
        snapshots: list[Snapshot] = []
        while not snapshots:
            if not self._messages:
                await self._wait(min(deadline, time.monotonic() + self._stall))
            if not self._messages:
                self._timeline.mark_gap()
                raise self._stalled() if self._channel.usable else self._channel.lost()
            messages, self._messages = self._messages, []
            for message, arrived in messages:
                snapshots += self._unpack(self._timeline, message, arrived)
        return snapshots

    async def stop(self) -> None:
        if self._id is not None and self._channel.usable:
            with contextlib.suppress(LinkError, TimeoutError):
                async with asyncio.timeout(_STALL_MARGIN / 2):
                    await self._channel.call(
                        self._channel.services.delete_subscriptions([self._id])
                    )

    def _receive(self, result: ua.PublishResult) -> None:
        message = result.NotificationMessage
        if any(
            isinstance(data, ua.StatusChangeNotification) for data in message.NotificationData or []
        ):
            self._heard_at = -math.inf  # The server has ended the subscription.
        elif len(self._messages) < _MOST_WAITING:
            self._heard_at = time.monotonic()
            self._messages.append((message, self._heard_at))
        self._arrived.set()

    async def _wait(self, deadline: float) -> None:
        self._arrived.clear()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(deadline - time.monotonic()):
                await self._arrived.wait()

    def _unpack(
        self, timeline: Timeline, message: ua.NotificationMessage, arrived: float
    ) -> list[Snapshot]:
        changes = [
            _change(item)
            for data in message.NotificationData or []
            if isinstance(data, ua.DataChangeNotification)
            for item in data.MonitoredItems or []
        ]
        if message.SequenceNumber > self._next_number:
            # A lost message took changes with it, so what we hold may be wrong for good.
            self._timeline = None
            raise self._stalled()
        if changes:
            self._next_number = message.SequenceNumber + 1
        return timeline.add(changes, message.PublishTime.timestamp(), arrived)

    def _stalled(self) -> NoReply:
        return NoReply(
            "connection",
            f"{self._channel.address.endpoint} has stopped sending values. "
            "Check the network and the PLC's load.",
        )


def _monitor(
    subscription: int, nodes: Sequence[ua.NodeId], interval: float, queue: int
) -> ua.CreateMonitoredItemsParameters:
    items = [
        ua.MonitoredItemCreateRequest(
            ua.ReadValueId(node, AttributeIds.Value),
            ua.MonitoringMode.Reporting,
            ua.MonitoringParameters(
                ClientHandle=place + 1,
                SamplingInterval=1000 * interval,
                QueueSize=queue,
                DiscardOldest=True,
            ),
        )
        for place, node in enumerate(nodes)
    ]
    return ua.CreateMonitoredItemsParameters(subscription, ua.TimestampsToReturn.Both, items)


def _change(item: ua.MonitoredItemNotification) -> Change:
    data = item.Value
    code = 0 if data.StatusCode is None else data.StatusCode.value
    return Change(
        node=item.ClientHandle - 1,
        reading=status.reading(data),
        stamps=[each.timestamp() for each in (data.SourceTimestamp, data.ServerTimestamp) if each],
        after_overflow=code & _OVERFLOW_BITS == _OVERFLOW_BITS,
    )
