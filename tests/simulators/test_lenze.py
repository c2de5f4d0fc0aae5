import pytest

from simulators import Ecs, Lenze9300, RegisterMap, examples, serve

READ_SPEED = "2B 0D 00 00 01 5F CC 00 00 00 00 04"
WRITE_RAMP = "2B 0D 01 00 01 5F F3 00 00 00 00 04 40 0D 03 00"
MAP = RegisterMap(inputs=["C0051", "C0012"], outputs=["C0012"], period=0)


def running(**options):
    rig = examples.gantry(family=Lenze9300, time_scale=0, **options)
    rig.advance(20)
    return rig


async def test_the_example_frames(connect):
    rig = running()
    async with serve(rig) as server, connect(server) as client:
        assert server.url.endswith("?unit=1&node=1")
        speed = (1348 * 10_000).to_bytes(4, "little").hex(" ").upper()
        assert await client.ask(READ_SPEED) == f"{READ_SPEED} {speed}"
        assert await client.ask(WRITE_RAMP) == "2B 0D 01 00 01 5F F3 00 00 00 00 00"
        assert (rig.drive.get("C0012"), rig.drive.saved("C0012")) == (20, 0)
        await client.ask("2B 0D 01 00 41 5F FC 00 00 00 00 04 10 27 00 00")
    assert rig.drive.saved("C0012") == 20


@pytest.mark.parametrize(
    ("family", "sent", "abort"),
    [
        (Lenze9300, "00 00 01 5F BD 00 0000 0004", 0x0606_0000),
        (Lenze9300, "00 00 01 5F CC 01 0000 0004", 0x0605_0000),
        (Lenze9300, "01 00 01 5F CC 00 0000 0004 00000000", 0x0603_0000),
        (Lenze9300, "00 00 02 5F CC 00 0000 0004", 0x0504_0000),
        (Lenze9300, "01 00 01 5F F3 00 0000 0002 0000", 0x0607_0010),
        (Ecs, "00 00 01 10 00 00 0000 0004", 0x0602_0000),
        (Ecs, "01 00 01 5F E9 00 0000 0004 00000001", 0x0609_0031),
    ],
)
async def test_aborts(connect, family, sent, abort):
    async with serve(examples.gantry(family=family)) as server, connect(server) as client:
        code = abort.to_bytes(4, "little").hex(" ").upper()
        assert await client.ask(f"2B 0D {sent}") == f"AB FF 00 06 0D CE {code}"


def test_the_reference_speed_rescales_the_setpoint():
    rig = running(ramps=(2, 2))
    rig.drive.set("C0011", 1500)
    rig.advance(5)
    assert rig.drive.get("C0051") == 674


async def test_a_mapped_gateway_shows_its_own_copy_of_an_output(connect):
    rig = running()
    async with serve(rig, register_map=MAP) as server, connect(server) as client:
        assert await client.ask(READ_SPEED) == "AB 01"
        await client.ask("10 0000 0002 04 0003 0D40")
        await client.ask("10 0000 0002 04 7FFF 0000")
        assert await client.read(0, 2) == [0x7FFF, 0]
        assert await client.read(2, 3, function=4) == [0x0003, 0x0D40, 0]


async def test_a_mapped_gateway_keeps_answering_for_a_drive_that_is_gone(connect):
    rig = running()
    async with serve(rig, register_map=MAP) as server, connect(server) as client:
        rig.faults.always("cached")
        rig.lock_out()
        high, low, *_, status = await client.read(0, 5, function=4)
    assert (high << 16 | low, status) == (1348 * 10_000, 47)
