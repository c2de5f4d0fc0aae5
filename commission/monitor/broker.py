"""The link to an MQTT broker. It is kept up by a thread, and never holds the event loop up."""

import asyncio
import re
import ssl
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import parse_qsl, unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from commission.errors import InputError

LARGEST_MESSAGE = 200_000
_MOST_WAITING, _MOST_WAITING_BYTES = 10_000, 20_000_000
_KEEP_ALIVE = 15
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_LEVEL = r"[^/+#$\x00-\x1f\x7f\ud800-\udfff]{1,100}"
_EXAMPLE = "write mqtt://HOST:1883, or mqtts://USER@HOST/PREFIX?ca=FILE.pem"


@dataclass(frozen=True)
class BrokerAddress:
    host: str
    port: int
    prefix: str = "commission"
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None


def is_topic_level(text: str) -> bool:
    return re.fullmatch(_LEVEL, text) is not None


def parse_broker(url: str, password: str | None = None) -> BrokerAddress:
    """No message repeats the URL, which may hold a password."""
    try:
        parts = urlsplit(url.strip())
        host, port = parts.hostname, parts.port
        (host or "").encode("idna")
    except ValueError as error:
        raise InputError(f"the host or the port cannot be read; {_EXAMPLE}.") from error
    if parts.scheme not in _PORTS or not host or port == 0 or "#" in url:
        raise InputError(f"this is no broker's address; {_EXAMPLE}.")
    prefix = unquote(parts.path).strip("/") or BrokerAddress.prefix
    if not all(map(is_topic_level, prefix.split("/"))):
        raise InputError("the prefix of the topics cannot hold +, # or $, or an empty level.")
    options = dict(parse_qsl(parts.query, keep_blank_values=True))
    if options.keys() - ({"ca"} if parts.scheme == "mqtts" else set()):
        raise InputError("the only option is ca, with mqtts://.")
    try:
        tls = (
            ssl.create_default_context(cafile=options.get("ca"))
            if parts.scheme == "mqtts"
            else None
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{options.get('ca')}: no certificate can be read from it.") from error
    user = unquote(parts.username) if parts.username else None
    password = unquote(parts.password) if parts.password else password
    return BrokerAddress(host, port or _PORTS[parts.scheme], prefix, user, password, tls)


class Broker:
    """All that it publishes is retained. `will` is left at `status_topic` when it goes."""

    def __init__(
        self, address: BrokerAddress, status_topic: str, will: str, subscriptions: Sequence[str]
    ) -> None:
        self.connected = False
        self.connections = 0
        self.problem = "It has not answered yet."
        self._address, self._subscriptions = address, subscriptions
        self._will = status_topic, will
        self._received: dict[str, bytes] = {}
        self._received_bytes = 0
        self._lock = threading.Lock()
        self._client = client = Client(CallbackAPIVersion.VERSION2, status_topic)
        client.will_set(status_topic, will, qos=1, retain=True)
        client.reconnect_delay_set(1, 10)
        client.suppress_exceptions = True
        if address.user:
            client.username_pw_set(address.user, address.password)
        if address.tls:
            client.tls_set_context(address.tls)
        client.on_connect, client.on_disconnect = self._on_connect, self._on_disconnect
        client.on_connect_fail, client.on_message = self._on_connect_fail, self._on_message

    async def __aenter__(self) -> Self:
        self._client.connect_async(self._address.host, self._address.port, _KEEP_ALIVE)
        self._client.loop_start()
        return self

    async def __aexit__(self, *_: object) -> None:
        if self.connected:
            self._client.publish(*self._will, retain=True)
        self._client.disconnect()
        await asyncio.to_thread(self._client.loop_stop)
        # The client closes its last sockets when it is freed, which these references delay.
        self._client.on_connect = self._client.on_disconnect = None
        self._client.on_connect_fail = self._client.on_message = None

    def publish(self, topic: str, payload: str) -> None:
        """An empty payload takes the retained message away."""
        self._client.publish(topic, payload, retain=True)

    def received(self) -> dict[str, bytes]:
        """The last message on each topic since the call before, so a flood costs no memory."""
        with self._lock:
            found, self._received, self._received_bytes = self._received, {}, 0
        return found

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        if reason.is_failure:
            self.problem = f"It refuses: {reason}. Check the user and the password."
            return
        self.connections, self.connected, self.problem = self.connections + 1, True, ""
        client.subscribe([(topic, 0) for topic in self._subscriptions])

    def _on_disconnect(self, *_: object) -> None:
        self.connected, self.problem = False, self.problem or "It has closed the connection."

    def _on_connect_fail(self, *_: object) -> None:
        also = ", and its certificate" if self._address.tls else ""
        self.problem = f"It cannot be reached. Check its address, that it runs{also}."

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        topic, payload = message.topic, bytes(message.payload[: LARGEST_MESSAGE + 1])
        with self._lock:
            size = self._received_bytes + len(topic) + len(payload)
            if topic in self._received:
                size -= len(topic) + len(self._received[topic])
            if size <= _MOST_WAITING_BYTES and len(self._received) < _MOST_WAITING:
                self._received[topic], self._received_bytes = payload, size
