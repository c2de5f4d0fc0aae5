"""Connections that last for days, and ones that end halfway."""

import asyncio
import contextlib
import gc
import itertools
from datetime import timedelta

import psutil
import pytest
from asyncua import ua
from asyncua.common.connection import SecureConnection
from asyncua.server.internal_session import InternalSession
from asyncua.server.uaprocessor import UaProcessor

from commission.fieldbus.errors import NoReply, NotSent
from commission.fieldbus.opcua.session import Session
from commission.fieldbus.url import parse_url
from simulators import opcua
from tests.benches import bench

SPEED, HEARTBEAT = "/PLC/Drive/Speed", "/PLC/Drive/Heartbeat"


@pytest.fixture
async def axis(tmp_path):
    async with bench(tmp_path, "siemens-g120", "opcua") as axis:
        yield axis


@pytest.fixture
async def session(axis, session_at):
    session = session_at(f"{axis.server.url}?timeout=20")
    yield session
    await session.close()


def grant_tokens(monkeypatch, lifetime_ms, clock_error=timedelta()):
    """Makes the server date its tokens by a wrong clock. Returns the list of those it gives."""
    tokens, original = [], SecureConnection.open

    def open_channel(self, params, server):
        params.RequestedLifetime = lifetime_ms
        result = original(self, params, server)
        result.SecurityToken = ua.ChannelSecurityToken(
            result.SecurityToken.ChannelId,
            result.SecurityToken.TokenId,
            result.SecurityToken.CreatedAt + clock_error,
            lifetime_ms,
        )
        tokens.append(result.SecurityToken)
        return result

    monkeypatch.setattr(SecureConnection, "open", open_channel)
    return tokens


@pytest.mark.parametrize("secure", [False, True])
async def test_renewing_the_channel_survives_a_plc_whose_clock_is_behind(
    axis, session_at, monkeypatch, secure
):
    grant_tokens(monkeypatch, 3_600_000, clock_error=timedelta(days=-5000))
    async with opcua.serve(axis.rig, secure=secure) as server:
        session = session_at(f"{server.url}?timeout=20")
        channel = await session.connect()
        async with session.subscribe([HEARTBEAT], 0.05) as subscription:
            for _ in range(3):
                await subscription.take()
                # The waiting publish request is answered under the old token.
                await channel.client.open_secure_channel(renew=True)
                channel.client.uaclient.revolve_security_token()
                await subscription.take()
        assert channel.usable
        await session.close()


async def test_a_renewal_that_is_refused_ends_the_connection_quietly(session, monkeypatch, caplog):
    grant_tokens(monkeypatch, 400)
    original, refused = UaProcessor.open_secure_channel, asyncio.Event()

    def hang_up(self, *_):
        self._transport.close()
        refused.set()

    monkeypatch.setattr(
        UaProcessor,
        "open_secure_channel",
        lambda self, *args: (hang_up if self.session else original)(self, *args),
    )
    channel = await session.connect()
    await refused.wait()
    while channel.usable:  # noqa: ASYNC110
        await asyncio.sleep(0.01)
    del channel
    await session.close()
    gc.collect()
    assert [record.message for record in caplog.records if record.name == "asyncio"] == []


async def test_a_session_that_the_server_cuts_short_is_kept_alive(session, monkeypatch):
    create, read = InternalSession.create_session, InternalSession.read
    asked = asyncio.Event()

    async def create_short(self, *args, **options):
        result = await create(self, *args, **options)
        result.RevisedSessionTimeout = 3000
        return result

    async def notice(self, params):
        asked.set()
        return await read(self, params)

    monkeypatch.setattr(InternalSession, "create_session", create_short)
    monkeypatch.setattr(InternalSession, "read", notice)
    await session.connect()
    async with asyncio.timeout(9):  # Less than the pause for a session of the usual length.
        assert await asked.wait()


async def test_cancelling_at_any_step_ends_the_task_and_leaves_no_socket(axis, trust_folder):
    async def visit(session):
        await session.connect()
        await session.close()
        finished.append(True)

    def sockets():
        ours = psutil.Process().net_connections()
        return [each for each in ours if each.raddr and each.raddr.port == axis.server.port]

    for steps in itertools.count():
        finished = []
        session = Session(parse_url(f"{axis.server.url}?timeout=20"), trust_folder)
        task = asyncio.create_task(visit(session))
        for _ in range(steps):
            await asyncio.sleep(0)
        if finished:
            break
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task
        assert task.cancelled(), steps
        await session.close()
        await asyncio.sleep(0)
        assert sockets() == [], steps
    assert steps > 20


async def test_a_malformed_answer_while_connecting_is_named(session, monkeypatch):
    create = InternalSession.create_session

    async def without_urls(self, *args, **options):
        result = await create(self, *args, **options)
        result.ServerEndpoints = [ua.EndpointDescription()]
        return result

    monkeypatch.setattr(InternalSession, "create_session", without_urls)
    with pytest.raises(NotSent, match="does not follow OPC UA"):
        await session.connect()


@pytest.mark.parametrize("service", ["browse", "create_monitored_items"])
async def test_an_answer_without_results_is_no_reply(session, monkeypatch, service):
    async def nothing(*_):
        return []

    monkeypatch.setattr(InternalSession, service, nothing)
    async with session.subscribe([SPEED], 0.1) as subscription:
        with pytest.raises(NoReply, match="other nodes than asked"):
            await subscription.take()


async def test_a_plc_that_samples_more_slowly_than_it_publishes_has_not_stalled(
    session, monkeypatch
):
    create = InternalSession.create_monitored_items

    async def slowly(self, params):
        results = await create(self, params)
        for result in results:
            result.RevisedSamplingInterval = 1500
        return results

    monkeypatch.setattr(InternalSession, "create_monitored_items", slowly)
    async with session.subscribe([SPEED], 0.1) as subscription:
        first, second = [(await subscription.take())[0] for _ in range(2)]
    assert (second.readings, second.after_gap) == (first.readings, False)
