import json

import pytest

from commission.cli.main import main
from commission.drives.browse import browse
from commission.fieldbus.opcua.sessions import Sessions
from commission.fieldbus.url import parse_url
from tests.benches import bench
from tests.peers import node


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with node.serve("opcua_server.js", tmp_path_factory.mktemp("node-opcua")) as port:
        yield f"opc.tcp://127.0.0.1:{port}?timeout=20"


def test_nodes_are_listed_with_the_names_that_an_axis_file_takes(url, capsys):
    assert main(["browse", url]) == 0
    shown = capsys.readouterr().out
    assert '/Drive/Ramp = 10.0 (Float, writable)\n    nsu=urn:peer:plc;s="Drive"."Ramp"' in shown
    assert "/Drive/Broken = - (" in shown


def test_a_path_narrows_the_list(url, capsys):
    assert main(["browse", url, "Drive", "--json"]) == 0
    nodes = {each["path"]: each for each in json.loads(capsys.readouterr().out)["nodes"]}
    assert "/Drive" not in nodes
    assert (nodes["/Drive/Speed"]["value"], nodes["/Drive/Broken"]["value"]) == (-1500, None)


def test_modbus_cannot_be_browsed(capsys):
    assert main(["browse", "modbus+tcp://127.0.0.1"]) == 2
    assert "Only OPC UA" in capsys.readouterr().err


async def test_a_float_is_shown_without_the_digits_that_it_does_not_hold(tmp_path):
    async with bench(tmp_path, "lenze-9300", "opcua") as axis:
        async with Sessions() as sessions:
            session = sessions.session(parse_url(axis.server.url), tmp_path)
            await session.connect()
            await session.write("/PLC/Set/C0012", 12.15)
        listing = await browse(axis.server.url, "PLC/Set", tmp_path)
    assert {node.path: node.value for node in listing.nodes}["/PLC/Set/C0012"] == 12.15
