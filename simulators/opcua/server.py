"""Starts and stops the server, with the limits and the security of a small PLC."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from asyncua import ua
from asyncua.crypto import cert_gen
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.internal_server import InternalServer
from asyncua.server.internal_session import InternalSession
from asyncua.server.server import Server
from asyncua.server.user_managers import UserManager
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID

from simulators.modbus.ports import HOST, cancel
from simulators.opcua.nodes import Nodes
from simulators.opcua.program import Program
from simulators.opcua.requests import Listener, Requests
from simulators.opcua.standard_nodes import StandardNodes
from simulators.rig import Rig

NAMESPACE = "http://www.siemens.com/simatic-s7-opcua"
_APPLICATION = "urn:simulated:plc"
_SCAN_TIME = 0.005
"""s from a write to the scan that sees it."""
_FASTEST_PUBLISHING_MS = 100.0
_LONGEST_SESSION_MS = 30_000
_MOST_CONNECTIONS = 10


@dataclass(frozen=True)
class OpcUaServer:
    url: str
    port: int
    plc: Program
    certificate: bytes | None
    """In DER. Each start makes a new one."""


@contextlib.asynccontextmanager
async def serve(
    rig: Rig,
    port: int = 0,
    *,
    secure: bool = False,
    users: Mapping[str, str] | None = None,
    period: float = 0.05,
) -> AsyncIterator[OpcUaServer]:
    """Listens on loopback, and samples the drive once in `period` seconds.

    With `secure`, only Basic256Sha256 with encryption is offered. With `users`, which maps names
    to passwords, nobody gets in without one.
    """
    server = Server(_Limited(_Users(users)))
    await server.init()
    certificate = await _configure(server, port, secure=secure, passwords=users is not None)
    await server.register_namespace("http://opcfoundation.org/UA/DI/")
    nodes = Nodes(server, Program(rig.drive), await server.register_namespace(NAMESPACE))
    await nodes.create()
    requests = Requests(rig, nodes)
    async with contextlib.AsyncExitStack() as stack:
        stack.push_async_callback(_stop, server)
        port = await _listen(server, port, requests)
        rig.follow_clock(True)
        stack.callback(rig.follow_clock, False)
        stack.push_async_callback(cancel, asyncio.create_task(_scan(rig, nodes, requests, period)))
        yield OpcUaServer(f"opc.tcp://{HOST}:{port}", port, nodes.program, certificate)


class _Users(UserManager):
    def __init__(self, passwords: Mapping[str, str] | None) -> None:
        self._passwords = passwords

    def get_user(
        self,
        iserver: InternalServer,
        username: str | None = None,
        password: str | None = None,
        certificate: Any = None,
    ) -> User | None:
        known = self._passwords is None or (username, password) in self._passwords.items()
        return User(UserRole.User, username) if known else None


class _Session(InternalSession):
    async def create_subscription(
        self, params: ua.CreateSubscriptionParameters, callback: Any, request_callback: Any = None
    ) -> ua.CreateSubscriptionResult:
        interval = max(params.RequestedPublishingInterval, _FASTEST_PUBLISHING_MS)
        params.RequestedPublishingInterval = ua.Double(interval)
        return await super().create_subscription(params, callback, request_callback)


class _Limited(InternalServer):
    def __init__(self, users: UserManager) -> None:
        super().__init__(users)
        self.max_session_timeout_ms = _LONGEST_SESSION_MS
        self.max_connections = _MOST_CONNECTIONS

    async def load_standard_address_space(self, shelf_file: Path | None = None) -> None:
        self.aspace._nodes = await asyncio.to_thread(StandardNodes)  # type: ignore[arg-type]

    def create_session(
        self, name: str, user: User | None = None, external: bool = False
    ) -> InternalSession:
        user = user or User(UserRole.Anonymous)
        return _Session(self, self.aspace, self.subscription_service, name, user, external)


async def _configure(server: Server, port: int, *, secure: bool, passwords: bool) -> bytes | None:
    server.set_endpoint(f"opc.tcp://{HOST}:{port}")
    server.set_server_name("Simulated PLC")
    await server.set_application_uri(_APPLICATION)
    # The library's own clock task would hold up each stop for a second.
    server.disable_clock()
    server.set_attribute_value_callback(
        server.iserver.current_time_node.nodeid,
        lambda *_: ua.DataValue(ua.Variant(datetime.now(UTC), ua.VariantType.DateTime)),
    )
    policies = ua.SecurityPolicyType
    server.set_security_policy(
        [policies.Basic256Sha256_SignAndEncrypt if secure else policies.NoSecurity]
    )
    server.set_identity_tokens(
        [ua.UserNameIdentityToken if passwords else ua.AnonymousIdentityToken]
    )
    if not (secure or passwords):
        return None
    key = server.iserver.private_key = cert_gen.generate_private_key()
    names = [x509.UniformResourceIdentifier(_APPLICATION), x509.DNSName(socket.gethostname())]
    certificate = server.iserver.certificate = cert_gen.generate_self_signed_app_certificate(
        key, "Simulated PLC", {}, names, [ExtendedKeyUsageOID.SERVER_AUTH]
    )
    return certificate.public_bytes(Encoding.DER)


async def _listen(server: Server, port: int, requests: Requests) -> int:
    """What `Server.start` does, with a listener that can misbehave."""
    await server._setup_server_nodes()
    await server.iserver.start()
    listener = Listener(server.iserver, HOST, port, server.limits)
    listener.requests = requests
    listener.set_policies(server._policies)
    await listener.start()
    server.bserver = listener
    return listener.port


async def _stop(server: Server) -> None:
    """Sessions outlive their connections, and the library leaves their tasks running."""
    listener = server.bserver
    for transport in list(server.iserver.asyncio_transports):
        transport.abort()
    while listener is not None and listener.clients:  # noqa: ASYNC110
        await asyncio.sleep(0)
    await server.stop()
    for session in list(server.iserver._external_sessions.values()):
        await session.close_session()
    await asyncio.sleep(0)


async def _scan(rig: Rig, nodes: Nodes, requests: Requests, period: float) -> None:
    while True:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(0 if nodes.program.jobs.busy.value else period):
                await requests.written.wait()
        await asyncio.sleep(_SCAN_TIME)
        requests.written.clear()
        rig.catch_up()
        nodes.program.scan()
        await nodes.show_changes()
