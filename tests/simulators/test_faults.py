import asyncio
import time

import pytest

from simulators import examples, serve
from simulators.modbus.line import Line

WRITE_RAMP = "06 01 41 01 2C"


@pytest.mark.parametrize(
    ("fault", "reply", "ramp"),
    [
        ("refuse", "86 04", 10),
        ("drop_write", WRITE_RAMP, 10),
        ("start", WRITE_RAMP, 3),
        ("delay_reply", WRITE_RAMP, 3),
        ("cached", WRITE_RAMP, 10),
    ],
)
async def test_a_fault_meets_the_chosen_request_alone(connect, fault, reply, ramp):
    rig = examples.gantry(locked_out=True)
    rig.faults.delay = 0.01
    rig.faults.at(2, fault)
    async with serve(rig) as server, connect(server) as client:
        assert await client.read(321) == [1000]
        assert await client.ask(WRITE_RAMP) == reply
        assert await client.read(321) == [100 * ramp]
    assert rig.inverter.pulses == (fault == "start")
    assert [request.writes for request in rig.log.requests] == [(), ("p1120",), ()]


@pytest.mark.parametrize(("fault", "ramp"), [("lose_request", 1000), ("lose_reply", 300)])
async def test_a_loss_looks_the_same_whichever_way_it_went(connect, fault, ramp):
    rig = examples.gantry()
    rig.faults.on_write("p1120", fault)
    async with serve(rig) as server, connect(server) as client:
        client.send(WRITE_RAMP)
        assert await client.read(321) == [ramp]


async def test_a_disconnect_comes_after_the_write(connect):
    rig = examples.gantry()
    rig.faults.at(1, "disconnect")
    async with serve(rig) as server, connect(server) as client:
        with pytest.raises(asyncio.IncompleteReadError):
            await client.ask(WRITE_RAMP)
    assert rig.drive.get("p1120") == 3


async def test_drives_on_one_line_answer_for_themselves_at_its_pace(connect):
    rigs = {1: examples.gantry(), 2: examples.hoist()}
    async with serve(rigs, baud=9600) as server, connect(server) as client:
        began = time.monotonic()
        assert [await client.read(319, unit=unit) for unit in rigs] == [[3700], [2200]]
        assert time.monotonic() - began > 2 * 15 * 11 / 9600
        assert await client.ask("03 013F 0001", unit=3) == "83 0B"


@pytest.mark.parametrize(("registers", "trips"), [(10, False), (122, True)])
def test_a_long_frame_starves_the_plc(registers, trips):
    rig = examples.gantry()
    line = Line(19200, [rig.drive], plc_period=0.04)
    line.run_plc(line.exchange(5, 2 + 2 * registers) + 1)
    assert bool(rig.inverter.trip) == trips


async def test_damage_on_the_wire(connect):
    rig = examples.gantry()
    request = "01 03 01 41 00 01 D5 E2"
    async with serve(rig, "rtu+tcp") as server, connect(server) as client:
        reply = await client.frame(request, 7)
        rig.faults.at(1, "duplicate")
        assert await client.frame(request, 14) == f"{reply} {reply}"
        rig.faults.at(1, "echo")
        assert await client.frame(request, 15) == f"{request} {reply}"
        rig.faults.at(1, "corrupt")
        damaged = await client.frame(request, 7)
    flipped = int(reply.replace(" ", ""), 16) ^ int(damaged.replace(" ", ""), 16)
    assert flipped.bit_count() == 1


async def test_a_request_inside_the_frame_gap_goes_unheard(connect):
    rigs = {1: examples.gantry(), 2: examples.gantry()}
    rigs[1].drive.frame_gap = 600
    async with serve(rigs) as server, connect(server) as client:
        await client.read(321)
        client.send(WRITE_RAMP)
        assert await client.read(321, unit=2) == [1000]
    assert rigs[1].drive.get("p1120") == 10
