"""Tells a broker of this service's axes, and listens for those of others."""

import asyncio
import contextlib
from collections import deque
from collections.abc import AsyncIterator

from commission.monitor.alarms import SERVICE, Cause, Delays, Moment
from commission.monitor.broker import Broker, BrokerAddress
from commission.service.margins import AlarmView, margin_of
from commission.service.others import AxisMessage, Presence
from commission.service.plant import Plant, PlantAxis
from commission.service.rounds import in_background, this_moment

MARGINS_EVERY = 10.0
_LOOK_EVERY = 0.5
_BROKER = Delays(10.0, 10.0)
_UNSTEADY_CONNECTIONS, _UNSTEADY_WITHIN = 4, 30.0
"""A broker drops a client when another comes with its name, so two of one name take turns."""


class Publisher:
    def __init__(self, plant: Plant, address: BrokerAddress, name: str, *, subscribe: bool) -> None:
        self._plant, self._address, self._name = plant, address, name
        self._root = f"{address.prefix}/{name}"
        # Its own axes too, to take away those that an earlier run has left.
        whose = f"{address.prefix}/+" if subscribe else self._root
        will = Presence(online=False).model_dump_json(exclude_unset=True)
        topics = [f"{whose}/status", f"{whose}/axes/+"]
        self.broker = Broker(address, f"{self._root}/status", will, topics)
        self._connections = 0
        self._connected_at: deque[float] = deque(maxlen=_UNSTEADY_CONNECTIONS)
        self._presence: Presence | None = None
        self._sent: dict[str, tuple[object, float]] = {}

    async def next_look(self) -> None:
        await asyncio.sleep(_LOOK_EVERY)
        plant, broker, now = self._plant, self.broker, this_moment()
        if broker.connections != self._connections:
            self._connections, self._presence, self._sent = broker.connections, None, {}
            self._connected_at.append(now.monotonic)
            plant.others.forget()
        plant.others.connected = broker.connected
        for topic, payload in broker.received().items():
            self._take(topic, payload)
        if broker.connected:
            self._publish(now)
        plant.board.report(SERVICE, "", "broker_lost", self._trouble(now.monotonic), _BROKER, now)

    def _trouble(self, now: float) -> Cause | None:
        broker = f"MQTT broker at {self._address.host}:{self._address.port}"
        if sum(now - at < _UNSTEADY_WITHIN for at in self._connected_at) == _UNSTEADY_CONNECTIONS:
            return Cause(
                "warning",
                f"The {broker} keeps closing the connection. If another service is also called "
                f'"{self._name}", give each its own --mqtt-name.',
                "unsteady",
            )
        if not self.broker.connected:
            text = f"Nothing is published to the {broker}. {self.broker.problem}"
            return Cause("warning", text, "absent")
        return None

    def _take(self, topic: str, payload: bytes) -> None:
        others = self._plant.others
        match topic.removeprefix(f"{self._address.prefix}/").split("/"):
            case [self._name, "axes", axis_id]:
                if payload and axis_id not in self._plant.axes:
                    self.broker.publish(topic, "")
            case [self._name, "status"]:
                # The will of its own earlier connection may come after the new one's greeting.
                if self._presence and payload != self._presence.model_dump_json().encode():
                    self._presence = None
            case [service, "status"]:
                others.take_status(service, payload)
            case [service, "axes", axis_id]:
                others.take_axis(service, axis_id, payload)

    def _publish(self, now: Moment) -> None:
        plant = self._plant
        for gone in self._sent.keys() - plant.axes.keys():
            del self._sent[gone]
            self.broker.publish(f"{self._root}/axes/{gone}", "")
        for axis in plant.axes.values():
            news = _news(axis, now.monotonic)
            sent, at = self._sent.get(axis.id, (None, now.monotonic))
            if news != sent or now.monotonic - at >= MARGINS_EVERY:
                self._sent[axis.id] = news, now.monotonic
                payload = _message(axis, now).model_dump_json()
                self.broker.publish(f"{self._root}/axes/{axis.id}", payload)
        alarms = [AlarmView.of(alarm) for alarm in plant.board.active(SERVICE)]
        presence = Presence(online=True, axes=list(plant.axes), alarms=alarms)
        if presence != self._presence:
            self._presence = presence
            self.broker.publish(f"{self._root}/status", presence.model_dump_json())


@contextlib.asynccontextmanager
async def publishing(
    plant: Plant, address: BrokerAddress, name: str, *, subscribe: bool
) -> AsyncIterator[None]:
    publisher = Publisher(plant, address, name, subscribe=subscribe)
    plant.rounds.has_broker = True
    async with publisher.broker, in_background(publisher.next_look):
        yield


def _news(axis: PlantAxis, now: float) -> object:
    """What is published at once when it changes."""
    watcher = axis.watcher
    verdict = watcher and watcher.comparison and watcher.comparison.verdict
    return axis.stamp, watcher and watcher.link(now), verdict, axis.board.active(axis.id)


def _message(axis: PlantAxis, now: Moment) -> AxisMessage:
    watcher, heat, at = axis.watcher, axis.heat, now.monotonic
    return AxisMessage(
        id=axis.id,
        name=axis.name,
        time=round(now.unix, 1),
        link=watcher.link(at) if watcher else "none",
        verdict=watcher.comparison.verdict if watcher and watcher.comparison else None,
        design_verdict=axis.design.verdict if axis.design else None,
        thermal=margin_of(heat, heat.tightest(at), at) if heat else None,
        margins=[margin_of(heat, part, at) for part in heat.model.parts] if heat else [],
        alarms=[AlarmView.of(alarm) for alarm in axis.board.active(axis.id)],
    )
