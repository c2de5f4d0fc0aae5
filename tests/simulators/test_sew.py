import asyncio
import contextlib

import pytest

from simulators import Moviaxis, Movidrive, Trip, examples, serve


async def job(client, data, unit=1):
    return (await client.ask(f"17 0200 0004 0200 0004 08 {data}", unit)).removeprefix("17 08 ")


async def test_the_vendors_frames(connect):
    rig = examples.gantry(family=Movidrive, parameters={"P076": 0xA82E5B0D, "P819": 1})
    read = "00 00 00 00 00 13 00 17 02 00 00 04 02 00 00 04 08 31 00 20 6C 00 00 00 00"
    async with serve(rig) as server, connect(server) as client:
        assert await client.frame(read, 17) == "00 00 00 00 00 0B 00 17 08 31 00 20 6C A8 2E 5B 0D"
        await client.ask("10 0200 0004 08 3200 219E 0000 01F4")
        assert await client.read(0x200, 4) == [0x3200, 0x219E, 0, 500]
        assert await client.read(0x219E) == [500]


@pytest.mark.parametrize(
    ("sent", "reply"),
    [
        ("33 00 21 16 00 00 05 DC", "33 00 21 16 00 00 05 DC"),
        ("32 00 21 16 7F 00 00 00", "B2 00 21 16 08 00 00 15"),
        ("32 00 20 7E 00 00 00 00", "B2 00 20 7E 08 00 00 12"),
        ("32 00 21 7E 00 00 00 01", "B2 00 21 7E 08 00 00 1C"),
        ("31 00 12 34 00 00 00 00", "B1 00 12 34 08 00 00 10"),
        ("11 00 21 16 00 00 00 00", "91 00 21 16 06 08 00 00"),
        ("35 00 21 16 00 00 00 00", "35 00 21 16 00 1E 84 80"),
        ("37 00 21 16 00 00 00 00", "37 00 21 16 00 00 04 FD"),
        ("37 00 20 7E 00 00 00 00", "37 00 20 7E 00 00 0B 42"),
        ("38 00 21 16 00 00 00 00", "38 00 21 16 21 17 00 03"),
    ],
)
async def test_services_and_refusals_while_running(connect, sent, reply):
    rig = examples.gantry(family=Movidrive, time_scale=0)
    rig.advance(5)
    async with serve(rig) as server, connect(server) as client:
        assert await job(client, sent) == reply


async def test_a_volatile_write_is_rounded_to_the_step_and_lost_at_power_off(connect):
    rig = examples.gantry(family=Movidrive, locked_out=True)
    async with serve(rig) as server, connect(server) as client:
        await job(client, f"33 00 21 16 {4449:08X}")
        await job(client, f"32 00 21 17 {4500:08X}")
    assert (rig.drive.get("P130"), rig.log.eeprom_writes) == (4.4, 1)
    rig.power_cycle()
    assert (rig.drive.get("P130"), rig.drive.get("P131")) == (2, 4.5)


async def test_writing_process_data_takes_control_and_arms_the_timeout(connect):
    rig = examples.gantry(family=Movidrive, time_scale=0)
    rig.advance(20)
    async with serve(rig) as server, connect(server) as first, connect(server) as second:
        assert await first.read(4, 3) == [0x0407, round(1348.36 * 5), round(24.66 / 46 * 1000)]
        assert not rig.log.process_data
        await first.ask("10 0004 0001 02 0006")
        assert await second.ask("10 0004 0001 02 0006") == "90 06"
    rig.advance(1)
    assert rig.inverter.trip is Trip.BUS_TIMEOUT


@pytest.mark.parametrize(
    ("sent", "reply"),
    [("06 0200 0001", "86 01"), ("03 0200 0002", "83 02"), ("2B 0E 01 01", "AB 02")],
)
async def test_exceptions(connect, sent, reply):
    async with serve(examples.gantry(family=Movidrive)) as server, connect(server) as client:
        assert await client.ask(sent) == reply


async def test_a_ninth_connection_is_closed(connect):
    async with (
        serve(examples.gantry(family=Movidrive)) as server,
        contextlib.AsyncExitStack() as stack,
    ):
        for _ in range(8):
            client = await stack.enter_async_context(connect(server))
            assert b"SEW-EURODRIVE" in bytes.fromhex(await client.ask("2B 0E 01 00"))
        ninth = await stack.enter_async_context(connect(server))
        with pytest.raises((asyncio.IncompleteReadError, ConnectionError)):
            await ninth.read(4)


@pytest.mark.parametrize(
    ("chosen", "bit", "ramp"), [("ramp_set", 0x08, "P134"), ("parameter_set", 0x10, "P140")]
)
def test_another_set_has_its_own_ramp(chosen, bit, ramp):
    rig = examples.gantry(family=Movidrive, parameters={chosen: 2, ramp: 12})
    assert rig.drive.status_word & 0x18 == bit
    assert rig.run_move().start_time_s == pytest.approx(12 * 1348.4 / 3000, rel=0.005)


def test_a_torque_limit_of_zero_means_no_torque_in_cfc():
    rig = examples.gantry(family=Movidrive, parameters={"P700": 11})
    rig.advance(10)
    assert rig.inverter.pulses
    assert rig.inverter.shaft.speed == 0


async def test_moviaxis_obeys_the_lower_of_application_and_system_limit(connect):
    rig = examples.gantry(family=Moviaxis, locked_out=True, parameters={"9573.1": 300})
    async with serve({3: rig}) as server, connect(server) as client:
        await job(client, f"33 01 {9571:04X} {50_000:08X}", unit=3)
        assert (await job(client, f"31 00 {9571:04X} 00000000", unit=3)).endswith("08 00 00 10")
        assert await client.ask("03 0200 0004", unit=0) == "83 0A"
    rig.release()
    assert rig.drive.get("9571.1") == 500
    assert rig.run_move().start_time_s == pytest.approx(1348.4 / 300, rel=0.005)
