import asyncio
import contextlib
import os

import pytest

from commission.cli.serving import allow_many_connections
from commission.fieldbus.errors import NoReply, NotSent
from commission.fieldbus.modbus.lines import Lines
from commission.fieldbus.url import parse_url
from tests.fieldbus.modbus.device import crc

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")


@pytest.fixture
def terminal():
    """The drive's end, and the URL of ours."""
    far, near = os.openpty()
    yield far, f"modbus+rtu://{os.ttyname(near)}?parity=N&unit=17"
    os.close(far)
    os.close(near)


async def test_the_frame_on_the_wire_is_the_manuals(terminal, unit_at):
    far, url = terminal

    def drive():
        request = os.read(far, 100)
        os.write(far, bytes.fromhex("11 03 0E 00 02 2F 08 80 01 01 01 03 01 00 1F 00 00 8D 18"))
        return request

    request, words = await asyncio.gather(
        asyncio.to_thread(drive), unit_at(f"{url}&timeout=10").read(600, 7)
    )
    assert request == bytes.fromhex("11 03 02 58 00 07 86 F3")
    assert request[-2:] == crc(request[:-2])
    assert words == [2, 0x2F08, 0x8001, 0x0101, 0x0301, 31, 0]


async def test_a_port_that_is_held_names_its_holder(terminal, unit_at, tmp_path):
    url = f"{terminal[1]}&timeout=0.02"
    with pytest.raises(NoReply, match="wires A and B"):
        await unit_at(url).read(0, 1)
    async with Lines(tmp_path / "locks") as second:
        with pytest.raises(NotSent, match=f"held by .*process {os.getpid()}") as raised:
            await second.unit(parse_url(url)).read(0, 1)
    assert raised.value.step == "port"


async def test_a_missing_port_is_named(unit_at, tmp_path):
    with pytest.raises(NotSent, match="no such port"):
        await unit_at(f"modbus+rtu://{tmp_path}/ttyUSB9").read(0, 1)


async def test_a_file_is_no_port(unit_at, tmp_path):
    (tmp_path / "notes").touch()
    with pytest.raises(NotSent, match="no serial port"):
        await unit_at(f"modbus+rtu://{tmp_path}/notes").read(0, 1)


async def test_an_adapter_that_is_unplugged_is_named(unit_at):
    far, near = os.openpty()

    def unplug():
        os.read(far, 100)
        os.close(far)
        os.close(near)

    unit = unit_at(f"modbus+rtu://{os.ttyname(near)}?parity=N&timeout=20")
    with pytest.raises(NoReply, match="stopped working"):
        await asyncio.gather(asyncio.to_thread(unplug), unit.read(0, 1))


@pytest.mark.timeout(20)
async def test_an_adapter_that_takes_no_more_bytes_does_not_hang_the_process(terminal, unit_at):
    import termios

    url = terminal[1]
    near = os.open(parse_url(url).endpoint.device, os.O_RDWR | os.O_NOCTTY)
    try:
        termios.tcflow(near, termios.TCOOFF)
        with pytest.raises(NoReply, match="stopped working"):
            await unit_at(f"{url}&timeout=10").read(0, 1)
    finally:
        os.close(near)


async def test_a_port_beyond_what_select_can_watch_is_refused_with_the_cause(terminal, unit_at):
    import resource

    with contextlib.ExitStack() as stack:
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        allow_many_connections()
        if 0 <= resource.getrlimit(resource.RLIMIT_NOFILE)[0] < 2048:
            pytest.skip("the system allows too few open files")
        for _ in range(1024):
            stack.callback(os.close, os.dup(terminal[0]))
        with pytest.raises(NotSent, match="too many files and sockets"):
            await unit_at(terminal[1]).read(0, 1)
