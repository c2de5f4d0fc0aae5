"""Against a server that shares no code with our client."""

import pytest

from commission.fieldbus.errors import ExceptionReply
from tests.peers import node


@pytest.fixture(scope="module")
def port():
    with node.serve("modbus_server.js") as port:
        yield port


@pytest.fixture
def unit(unit_at, port):
    return unit_at(f"modbus+tcp://127.0.0.1:{port}?line=own&timeout=20")


async def test_both_tables_are_read(unit):
    assert await unit.read(5, 3) == [5, 6, 7]
    assert await unit.read(5, 2, "input") == [0xFFFA, 0xFFF9]


async def test_both_write_functions_arrive(unit):
    await unit.write_register(100, 0xFA24)
    await unit.write_registers(101, [0x8CA0, 1])
    assert await unit.read(99, 5) == [99, 0xFA24, 0x8CA0, 1, 103]


async def test_a_missing_register_fails_at_the_address_step(unit):
    with pytest.raises(ExceptionReply) as raised:
        await unit.read(200, 1)
    assert (raised.value.step, raised.value.code) == ("address", 2)
