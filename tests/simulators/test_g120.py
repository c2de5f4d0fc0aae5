import asyncio
import dataclasses
import re
import shutil
import sys

import pytest

from simulators import Trip, examples, serve

POLL = "11 03 02 58 00 07 86 F3"
READ_R0002 = "11 10 02 58 00 07 0E 00 01 2F 0A 80 01 01 01 10 01 00 02 00 00 0E 23"
WRITE_P1121 = (
    "11 10 02 58 00 0A 14 00 01 2F 10 80 02 01 01 10 01 04 61 00 00 08 01 41 42 66 66 D6 20"
)
READ_P1082 = "11 10 02 58 00 07 0E 00 01 2F 0A 81 01 01 01 10 01 04 3A 00 00 DF 1B"
SAVE = "11 10 02 58 00 09 12 00 01 2F 0E 82 02 01 01 10 01 03 CB 00 00 06 01 00 01 C6 0C"


@pytest.mark.parametrize(
    ("job", "answer"),
    [
        (READ_R0002, "11 03 0E 00 02 2F 08 80 01 01 01 03 01 00 1F 00 00 8D 18"),
        (WRITE_P1121, "11 03 0E 00 02 2F 04 80 02 01 01 00 00 00 00 00 00 AA 8D"),
        (READ_P1082, "11 03 0E 00 02 2F 0A 81 01 01 01 08 01 44 BB 80 00 E2 CD"),
    ],
)
async def test_the_vendors_frames(connect, job, answer):
    rig = examples.gantry(locked_out=True)
    async with serve({17: rig}, "rtu+tcp") as server, connect(server) as client:
        await client.frame(job, 8)
        assert await client.frame(POLL, 19) == answer


async def test_a_slow_job_is_not_ready(connect):
    rig = examples.gantry()
    rig.faults.channel_delay = 600
    async with serve({17: rig}, "rtu+tcp") as server, connect(server) as client:
        await client.frame(READ_R0002, 8)
        answer = await client.frame(POLL, 19)
    assert answer == "11 03 0E 00 01 2F 00 00 04 00 00 00 00 00 00 00 00 47 3A"


async def test_a_write_stays_in_ram_until_saved(connect):
    rig = examples.gantry(locked_out=True)
    async with serve({17: rig}, "rtu+tcp") as server, connect(server) as client:
        await client.frame(WRITE_P1121, 8)
        assert (rig.drive.get("p1121"), rig.drive.saved("p1121")) == (pytest.approx(12.15), 10)
        await client.frame(SAVE, 8)
    assert rig.drive.saved("p1121") == pytest.approx(12.15)
    assert [write.parameter for write in rig.log.writes] == ["p1121", "p0971"]
    assert not rig.log.process_data


@pytest.mark.parametrize(
    ("number", "value", "error"),
    [
        (1121, "08 01 BF 80 00 00", 0x02),
        (1121, "07 01 00 00 00 01", 0x05),
        (1082, "08 01 44 BB 80 00", 0x11),
        (27, "08 01 44 BB 80 00", 0x01),
        (640, "08 01 44 BB 80 00", 0xC9),
        (1234, "08 01 44 BB 80 00", 0x00),
    ],
)
async def test_refusals_while_running(connect, number, value, error):
    rig = examples.gantry(time_scale=0)
    rig.advance(5)
    async with serve(rig) as server, connect(server) as client:
        await client.ask(f"10 0258 000A 14 0001 2F10 80020101 1001 {number:04X} 0000 {value}")
        assert await client.read(600, 7) == [2, 0x2F0A, 0x8082, 0x0101, 0x4402, error, 0]
    assert not rig.log.writes


@pytest.mark.parametrize(
    ("request_", "reply"),
    [("04 0154 0001", "84 01"), ("03 0143 0002", "83 02"), ("06 0154 0001", "86 04")],
)
async def test_exceptions(connect, request_, reply):
    async with serve(examples.gantry()) as server, connect(server) as client:
        assert await client.ask(request_) == reply


async def test_old_firmware_has_no_tunnel(connect):
    rig = examples.gantry(parameters={"r0018": 4_320_000})
    async with serve(rig) as server, connect(server) as client:
        assert await client.ask("03 0258 0001") == "83 02"
        assert await client.read(300) == [432]


async def test_only_process_data_arms_the_watchdog(connect):
    rig = examples.gantry(time_scale=0)
    async with serve(rig) as server, connect(server) as client:
        await client.read(339, 10)
        rig.advance(1)
        assert rig.inverter.trip is None
        await client.read(109)
        rig.advance(1)
        assert await client.read(399) == [1910]
    assert rig.inverter.trip is Trip.BUS_TIMEOUT
    assert list(rig.log.process_data) == ["read 40110"]


def test_only_the_active_data_set_counts():
    rig = examples.gantry(parameters={"r0051": 1, "p1120[0]": 3, "p1120[1]": 6})
    assert rig.run_move().start_time_s == pytest.approx(6 * 1348.4 / 1500, rel=0.005)


@pytest.mark.skipif(not shutil.which("mbpoll") or sys.platform == "win32", reason="needs mbpoll")
@pytest.mark.parametrize("link", ["tcp", "rtu"])
async def test_mbpoll_reads_the_right_values(link):
    rig = examples.gantry(time_scale=0)
    rig.advance(20)
    async with serve(rig, link) as server:
        where = ["-p", str(server.port), "127.0.0.1"] if server.port else ["-Pnone", server.device]
        process = await asyncio.create_subprocess_exec(
            *("mbpoll", "-m", link, "-1", "-o", "10", "-r", "341", "-c", "6", *where),
            stdout=asyncio.subprocess.PIPE,
        )
        output, _ = await process.communicate()
    values = {int(at): int(raw) for at, raw in re.findall(r"\[(\d+)\]:\s+(\d+)", output.decode())}
    assert (values[341], values[344], values[345], values[346]) == (1348, 552, 2466, 2412)


async def test_current_and_torque_registers_clip_on_a_large_drive(connect):
    motor = dataclasses.replace(examples.GANTRY.motor, rated_current=90, rated_torque=330)
    train = dataclasses.replace(examples.GANTRY, motor=motor)
    rig = examples.gantry(train=train, model=None, ramps=(0.5, 0.5), time_scale=0)
    rig.advance(1.45)
    async with serve(rig) as server, connect(server) as client:
        assert await client.read(344, 2) == [16383, 32500]
    assert rig.drive.get("r0027") > 200
