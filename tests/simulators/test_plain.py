import pytest

from simulators import Move, PlainConverter, examples, serve


@pytest.mark.parametrize(("low_word_first", "order"), [(False, 1), (True, -1)])
async def test_readings(connect, low_word_first, order):
    rig = examples.gantry(family=PlainConverter, cycle=[Move(-1, 26, 30)], time_scale=0)
    rig.drive.low_word_first = low_word_first
    rig.advance(20)
    async with serve(rig) as server, connect(server) as client:
        status, speed, *current = await client.read(0, 4, function=4)
    assert (status, speed) == (3, 0x10000 - 1348)
    assert current[::order] == [0, pytest.approx(24_660, abs=10)]


async def test_a_value_acts_only_after_enter(connect):
    rig = examples.gantry(family=PlainConverter, time_scale=0)
    rig.drive.needs_enter, rig.drive.write_functions = True, [16]
    async with serve(rig) as server, connect(server) as client:
        assert await client.ask("06 0064 01F4") == "86 01"
        await client.ask("10 0064 0001 02 01F4")
        assert await client.read(100) == [500]
        assert rig.run_move().start_time_s == pytest.approx(10 * 1348.4 / 1500, rel=0.005)
        await client.ask("10 00C8 0001 02 0001")
    assert rig.run_move().start_time_s == pytest.approx(5 * 1348.4 / 1500, rel=0.005)
