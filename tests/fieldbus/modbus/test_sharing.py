import asyncio
import itertools

import pytest

from commission.fieldbus.errors import NoReply, NotSent
from tests.fieldbus.modbus.device import answer


async def test_a_busy_unit_cannot_crowd_another_out(device, unit_at):
    busy, other = unit_at(device.url("unit=1")), unit_at(device.url("unit=2"))
    await asyncio.gather(*(unit.read(0, 1) for unit in [busy] * 6 + [other] * 2))
    assert [request.unit for request in device.requests[:4]] == [1, 2, 1, 2]


async def test_a_mute_unit_sits_out_while_the_others_are_served(device, unit_at):
    async def unit_2_is_mute(request):
        if request.unit == 1:
            await answer(request)

    device.otherwise = unit_2_is_mute
    good, mute = unit_at(device.url()), unit_at(device.url("unit=2&timeout=0.4"))
    await good.read(0, 1)
    for _ in range(2):
        with pytest.raises((NoReply, NotSent), match="did not answer"):
            await mute.read(0, 1)
    asked = len(device.requests)
    with pytest.raises(NotSent, match="did not answer"):
        await mute.read(0, 1)
    await good.read(0, 1)
    assert [request.unit for request in device.requests[asked:]] == [1]


async def test_a_shared_line_rests_three_times_as_long_as_it_was_held(device, unit_at):
    async def slowly(request):
        await asyncio.sleep(0.02)
        await answer(request)

    device.otherwise = slowly
    unit = unit_at(device.url().replace("line=own&", ""))
    for _ in range(4):
        await unit.read(0, 1)
    assert all(b.time - a.time >= 0.08 for a, b in itertools.pairwise(device.requests))


async def test_units_on_one_line_must_agree_on_its_baud_rate(rtu_device, unit_at):
    await unit_at(rtu_device.url()).read(0, 1)
    with pytest.raises(NotSent, match="same settings"):
        await unit_at(rtu_device.url("unit=2&baud=9600")).read(0, 1)
