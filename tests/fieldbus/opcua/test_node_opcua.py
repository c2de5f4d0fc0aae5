"""Against a server that shares no code with our client."""

import itertools
import time

import pytest

from commission.fieldbus.errors import ExceptionReply, NotSent
from commission.fieldbus.opcua.readings import Reading
from commission.fieldbus.opcua.tree import list_tree
from tests.peers import node

RAMP = 'nsu=urn:peer:plc;s="Drive"."Ramp"'


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    with node.serve("opcua_server.js", tmp_path_factory.mktemp("node-opcua")) as port:
        yield port


@pytest.fixture
def session(session_at, port):
    return session_at(f"opc.tcp://127.0.0.1:{port}?timeout=20")


async def test_a_node_is_found_by_uri_index_or_path(session):
    names = [
        'nsu=urn:peer:plc;s="Drive"."Speed"',
        'ns=3;s="Drive"."Speed"',
        "/Objects/3:Drive/Speed",
    ]
    assert (await session.read(names)).readings == (Reading(-1500, "good", "Good"),) * 3


async def test_a_bad_value_is_missing_and_not_zero(session):
    (reading,) = (await session.read(["/Drive/Broken"])).readings
    assert reading == Reading(None, "bad", "BadSensorFailure")


@pytest.mark.parametrize(
    ("name", "value"), [(RAMP, 3), ("/Drive/Word", 65535.0), ("/Drive/Start", 1)]
)
async def test_a_number_is_written_in_the_nodes_own_type(session, name, value):
    await session.connect()
    await session.write(name, value)
    assert (await session.read([name])).readings[0].value == value


async def test_a_read_only_node_refuses_in_words(session):
    await session.connect()
    with pytest.raises(ExceptionReply, match="may not be written"):
        await session.write("/Drive/Speed", 0)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ns=3;s=Nothing", "no such node"),
        ("nsu=urn:other;i=1", "urn:peer:plc"),
        ("/Drive/Sped", 'Did you mean "Speed"'),
        ("/Drive", "not a variable"),
    ],
)
async def test_a_wrong_node_fails_at_the_address_step(session, name, cause):
    with pytest.raises(ExceptionReply, match=cause) as raised:
        await session.read([name])
    assert raised.value.step == "address"


async def test_a_subscription_delivers_every_change_in_order(session):
    started = time.monotonic()
    snapshots = []
    async with session.subscribe(["/Drive/Counter", "/Drive/Speed"], 0.05) as subscription:
        while len({snapshot.readings[0].value for snapshot in snapshots}) < 20:
            snapshots += await subscription.take()
    counts = sorted({snapshot.readings[0].value for snapshot in snapshots})
    assert counts[1:] == list(range(counts[1], counts[-1] + 1))
    assert {snapshot.readings[1].value for snapshot in snapshots} == {-1500}
    times = [started, *(snapshot.time for snapshot in snapshots), time.monotonic()]
    assert all(earlier < later for earlier, later in itertools.pairwise(times))


async def test_a_value_that_never_changes_is_still_sampled(session):
    snapshots = []
    async with session.subscribe(["/Drive/Speed"], 0.05) as subscription:
        while len(snapshots) < 8:
            snapshots += await subscription.take()
    assert {snapshot.readings[0].value for snapshot in snapshots} == {-1500}


@pytest.mark.parametrize("security", ["Basic256Sha256", "None"])
async def test_a_user_signs_in_and_the_server_is_pinned(
    session_at, port, security, trust_folder, monkeypatch
):
    monkeypatch.setenv("COMMISSION_OPCUA_PASSWORD", "another server's")
    monkeypatch.setenv("COMMISSION_OPCUA_PASSWORD_127_0_0_1", "pässword")
    session = session_at(f"opc.tcp://anna@127.0.0.1:{port}?security={security}&timeout=20")
    channel = await session.connect()
    await session.write(RAMP, 2.5)
    assert (await session.read([RAMP])).readings[0].value == 2.5
    assert channel.client.security_policy.URI.endswith(security)
    assert (trust_folder / "servers" / f"127.0.0.1-{port}.der").exists()


async def test_a_wrong_password_is_named_and_not_shown(session_at, port, monkeypatch):
    monkeypatch.setenv("COMMISSION_OPCUA_PASSWORD", "hunter2")
    with pytest.raises(NotSent, match='refuses user "anna"') as raised:
        await session_at(f"opc.tcp://anna@127.0.0.1:{port}?timeout=20").connect()
    assert "hunter2" not in str(raised.value)


async def test_both_names_that_browsing_gives_reach_the_node(session):
    tree = await list_tree(await session.connect(), "", depth=5, most=100)
    (speed,) = (entry for entry in tree.entries if entry.path == "/Drive/Speed")
    assert (speed.data_type, speed.writable, tree.cut_off) == ("Double", False, False)
    assert speed.node_id == 'nsu=urn:peer:plc;s="Drive"."Speed"'
    assert (await session.read([speed.path, speed.node_id])).readings == (speed.reading,) * 2
