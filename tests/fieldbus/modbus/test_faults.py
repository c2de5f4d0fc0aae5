"""A late, short, corrupt, echoed or mismatched reply never becomes a value."""

import asyncio
import contextlib
import itertools
import random
from collections import Counter

import pytest

from commission.fieldbus.errors import ExceptionReply, LinkError, NoReply, NotSent
from tests.fieldbus.modbus.device import Device, answer, content

QUICK = "timeout=0.15"


def sends(tamper):
    async def handle(request):
        request.send(tamper(request))

    return handle


silence = sends(lambda _: b"")


async def eventually(read):
    """On a busy computer a good reply can miss a short timeout too."""
    while True:
        with contextlib.suppress(LinkError):
            return await read()
        await asyncio.sleep(0.02)


@pytest.mark.parametrize(
    "tamper",
    [
        pytest.param(lambda r: r.reply[:-1], id="short"),
        pytest.param(lambda r: r.raw, id="only an echo"),
        pytest.param(lambda r: r.frame(b"\x03\x02\x00\x01"), id="too few registers"),
        pytest.param(lambda r: r.frame(b"\x03\x06" + bytes(6)), id="too many registers"),
        pytest.param(lambda r: r.frame(b"\x04\x04" + bytes(4)), id="other function"),
        pytest.param(lambda r: r.frame(b"\x03\x04" + bytes(4), unit=2), id="other unit"),
        pytest.param(lambda r: bytes(2) + r.reply[2:], id="zeroed head"),
        pytest.param(lambda r: b"HTTP/1.1 400 Bad Request\r\n\r\n", id="other protocol"),
    ],
)
async def test_an_unsuitable_reply_is_no_value_and_the_next_read_is_right(device, unit_at, tamper):
    unit = unit_at(device.url(QUICK))
    device.script = [sends(tamper)]
    with pytest.raises(NoReply):
        await unit.read(10, 2)
    assert await eventually(lambda: unit.read(20, 2)) == [content(20), content(21)]


async def test_a_late_reply_is_not_given_to_the_next_request(device, unit_at):
    async def after_the_late_one(request):
        request.send(device.requests[0].reply + request.reply)

    unit = unit_at(device.url(QUICK))
    device.script = [silence, after_the_late_one]
    with pytest.raises(NoReply):
        await unit.read(10, 1)
    assert await eventually(lambda: unit.read(20, 1)) == [content(20)]


async def test_a_late_acknowledgement_does_not_hide_a_refusal(rtu_device, unit_at):
    async def refuse_writes(request):
        request.send(request.frame(b"\x90\x04") if request.function == 16 else request.reply)

    async def after_the_late_one(request):
        request.send(rtu_device.requests[0].reply)
        await refuse_writes(request)

    rtu_device.script, rtu_device.otherwise = [silence, after_the_late_one], refuse_writes
    with pytest.raises(NoReply):
        await unit_at(rtu_device.url(QUICK)).write_registers(10, [1])
    with pytest.raises(ExceptionReply):
        await unit_at(rtu_device.url()).write_registers(10, [2])


async def test_an_unanswered_write_is_sent_once(device, unit_at):
    device.script = [silence]
    with pytest.raises(NoReply):
        await unit_at(device.url(QUICK)).write_registers(10, [1])
    await unit_at(device.url()).read(10, 1)
    assert [request.function for request in device.requests].count(16) == 1


async def test_an_acknowledgement_of_another_address_is_none(device, unit_at):
    device.script = [sends(lambda r: r.frame(b"\x10\x00\x0b\x00\x01"))]
    with pytest.raises(NoReply):
        await unit_at(device.url(QUICK)).write_registers(10, [1])


async def test_an_echo_with_no_drive_behind_it_acknowledges_nothing(rtu_device, unit_at):
    rtu_device.otherwise = sends(lambda r: r.raw)
    with pytest.raises(NotSent):
        await unit_at(rtu_device.url(QUICK)).write_register(10, 1)


async def test_an_adapter_that_echoes_is_usable(rtu_device, unit_at):
    rtu_device.otherwise = sends(lambda r: r.raw + r.reply)
    unit = unit_at(rtu_device.url())
    await unit.write_register(10, 1)
    assert await unit.read(20, 1) == [content(20)]


async def test_a_reply_may_come_byte_by_byte(device, unit_at):
    async def trickle(request):
        for byte in request.reply:
            request.send(bytes([byte]))
            await asyncio.sleep(0.002)

    device.script = [trickle]
    assert await unit_at(device.url()).read(10, 1) == [content(10)]


async def test_a_dropped_connection_is_named_and_opened_again(device, unit_at):
    async def hang_up(request):
        request.hang_up()

    unit = unit_at(device.url())
    device.script = [hang_up]
    with pytest.raises(NoReply, match="closed the connection"):
        await unit.read(10, 1)
    assert await unit.read(20, 1) == [content(20)]


async def test_a_device_that_needs_40_ms_of_silence_gets_it(device, unit_at):
    unit = unit_at(device.url(), frame_gap=0.04)
    for _ in range(3):
        await unit.read(10, 1)
    assert all(b.time - a.time >= 0.04 for a, b in itertools.pairwise(device.requests))


@pytest.mark.parametrize(
    ("code", "step", "cause"),
    [(1, "function", "does not have"), (2, "address", "count from 0"), (11, "unit", "gateway")],
)
async def test_an_exception_names_its_step_and_cause(device, unit_at, code, step, cause):
    device.script = [sends(lambda r: r.frame(bytes([0x83, code])))]
    with pytest.raises(ExceptionReply, match=cause) as raised:
        await unit_at(device.url()).read(10, 1)
    assert raised.value.step == step


async def test_a_closed_port_fails_at_the_connection_step(unit_at):
    async with Device("modbus+tcp") as gone:
        pass
    with pytest.raises(NotSent, match="Cannot connect") as raised:
        await unit_at(gone.url()).read(10, 1)
    assert raised.value.step == "connection"


def bad_link(device, seed, met):
    chance = random.Random(seed)

    async def handle(request):
        frame = bytearray(request.reply)
        fault = chance.choices(["none", "delay", "drop", "duplicate", "corrupt"], [42, 2, 2, 2, 2])
        met.update(fault)
        match fault[0]:
            case "delay":
                await asyncio.sleep(chance.uniform(0.02, 0.15))
            case "drop":
                frame.clear()
            case "duplicate":
                frame *= 2
            case "corrupt":
                exposed = 7 if device.scheme == "modbus+tcp" else len(frame)
                frame[chance.randrange(exposed)] ^= 1 << chance.randrange(8)
        request.send(frame)

    return handle


@pytest.mark.parametrize("scheme", ["modbus+tcp", "modbus+rtu+tcp"])
async def test_10000_requests_through_a_bad_link_deliver_no_wrong_value(scheme, unit_at):
    met, delivered = Counter(), Counter()

    async def one_line(seed):
        async with Device(scheme) as device:
            device.otherwise = bad_link(device, seed, met)
            unit = unit_at(device.url("timeout=0.05"))
            address = 0
            while address < 250:
                try:
                    delivered[await unit.read(address, 1) == [content(address)]] += 1
                except NotSent:
                    await asyncio.sleep(0.01)
                    continue
                except NoReply:
                    delivered[None] += 1
                address += 1

    await asyncio.gather(*map(one_line, range(40)))
    assert delivered.total() == 10_000
    assert min(met.values()) > 300
    assert delivered[False] == 0
    assert delivered[True] > 1000


async def test_a_duplicate_that_comes_after_the_next_request_is_passed_over(rtu_device, unit_at):
    unit = unit_at(rtu_device.url())
    rtu_device.script = [answer, sends(lambda r: rtu_device.requests[0].reply + r.reply)]
    assert [await unit.read(address, 1) for address in (1, 2, 3)] == [
        [content(address)] for address in (1, 2, 3)
    ]
