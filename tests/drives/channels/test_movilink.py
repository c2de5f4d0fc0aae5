"""SEW's parameter channel, with the frames of its manuals."""

import contextlib

import pytest

from commission.drives.channels.movilink import Movilink
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from tests.drives.channels.frames import entry, parameter, tcp

P130 = entry("sew-movidrive-b", "P130")


def job(request, answer=None):
    return tcp(0, f"17 02 00 00 04 02 00 00 04 08 {request}"), tcp(0, f"17 08 {answer or request}")


def scale(index, quantity_and_conversion):
    return job(f"37 00 {index} 00 00 00 00", f"37 00 {index} 00 00 {quantity_and_conversion}")


MILLISECONDS = scale("21 16", "04 FD")


def toggled(exchange):
    """The same job and answer with the handshake bit set."""
    frames = [bytearray.fromhex(text) for text in exchange]
    for frame in frames:
        frame[-8] |= 0x40
    return tuple(frame.hex(" ").upper() for frame in frames)


def poll(answer):
    return tcp(0, "03 02 00 00 04"), tcp(0, f"03 08 {answer}")


@pytest.fixture
def card(transcript):
    @contextlib.asynccontextmanager
    async def play(*exchanges, toggle=True):
        if toggle:
            exchanges = [toggled(each) if n % 2 else each for n, each in enumerate(exchanges)]
        async with transcript("modbus+tcp", 0, *exchanges) as unit:
            yield Movilink(unit, 0x200)

    return play


async def test_the_firmwares_part_number(card):
    request = "00 00 00 13 00 17 02 00 00 04 02 00 00 04 08 31 00 20 6C 00 00 00 00"
    async with card((request, "00 00 00 0B 00 17 08 31 00 20 6C A8 2E 5B 0D")) as channel:
        assert await channel.read(entry("sew-movidrive-b", "firmware")) == 28216102.53


async def test_a_saving_write_is_service_2(card):
    async with card(job("32 00 21 9E 00 00 01 F4")) as channel:
        await channel.write(parameter(8606, type="s32", scale=0.001), 0.5, persist=True)


async def test_any_other_write_is_volatile(card):
    async with card(MILLISECONDS, job("33 00 21 16 00 00 05 DC")) as channel:
        await channel.write(P130, 1.5, persist=False)


async def test_a_refusal_comes_as_a_normal_reply(card):
    refused = job("32 00 21 16 00 00 05 DC", "B2 00 21 16 08 00 00 15")
    async with card(MILLISECONDS, refused) as channel:
        with pytest.raises(ParameterRefused, match="too large"):
            await channel.write(P130, 1.5, persist=True)


@pytest.mark.parametrize(("raw", "rpm"), [("00 0F 42 40", 1000), ("FF F0 BD C0", -1000)])
async def test_speed(card, raw, rpm):
    read = job("31 00 20 7E 00 00 00 00", f"31 00 20 7E {raw}")
    async with card(scale("20 7E", "0B 42"), read) as channel:
        assert await channel.read(entry("sew-movidrive-b", "speed_rpm")) == rpm


@pytest.mark.parametrize(("conversion", "seconds"), [("FD", 3), ("FE", 30)])
async def test_the_drives_own_scale_holds_and_is_asked_once(card, conversion, seconds):
    read = job("31 00 21 16 00 00 00 00", "31 00 21 16 00 00 0B B8")
    async with card(scale("21 16", f"04 {conversion}"), read, read) as channel:
        assert [await channel.read(P130), await channel.read(P130)] == [seconds] * 2


async def test_the_drives_own_range(card):
    least = job("34 00 21 16 00 00 00 00")
    largest = job("35 00 21 16 00 00 00 00", "35 00 21 16 00 1E 84 80")
    async with card(MILLISECONDS, least, largest) as channel:
        assert await channel.range_of(P130) == (0, 2000)


async def test_an_index_of_another_quantity_is_neither_read_nor_written(card):
    async with card(*[scale("21 16", "0B 42")] * 2) as channel:
        with pytest.raises(ParameterRefused, match="in rpm"):
            await channel.read(P130)
        with pytest.raises(ParameterRefused, match="in rpm"):
            await channel.write(P130, 1, persist=False)


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        ("B1 00 20 6C 05 00 00 02", NoAnswer),
        ("B1 00 20 6C 08 00 00 10", ParameterMissing),
    ],
)
async def test_an_error_code_is_no_value(card, answer, error):
    async with card(job("31 00 20 6C 00 00 00 00", answer)) as channel:
        with pytest.raises(error):
            await channel.read(parameter(8300))


@pytest.mark.parametrize("other", ["31 00 20 6D", "31 01 20 6C", "35 00 20 6C"])
async def test_another_job_is_no_value(card, other):
    async with card(*[job("31 00 20 6C 00 00 00 00", f"{other} 00 00 00 01")] * 2) as channel:
        with pytest.raises(NoAnswer, match="another job"):
            await channel.read(parameter(8300))


async def test_a_card_that_has_seen_this_handshake_is_asked_with_the_other(card):
    ignored = job("31 00 20 6C 00 00 00 00", "31 00 21 16 00 00 07 D0")
    done = job("31 00 20 6C 00 00 00 00", "31 00 20 6C 00 00 00 05")
    async with card(ignored, done) as channel:
        assert await channel.read(parameter(8300)) == 5


async def test_a_write_is_not_sent_again_for_its_handshake(card):
    async with card(job("33 00 21 9E 00 00 00 05", "31 00 21 16 00 00 07 D0")) as channel:
        with pytest.raises(NoAnswer, match="another job"):
            await channel.write(parameter(8606), 5, persist=False)


async def test_the_old_answer_is_no_value_while_the_card_is_still_working(card):
    old, new = "31 00 20 6C 00 00 00 05", "71 00 20 6C 00 00 00 06"
    jobs = job("31 00 20 6C 00 00 00 00", old), job("71 00 20 6C 00 00 00 00", old)
    async with card(*jobs, poll(old), poll(new), toggle=False) as channel:
        assert [await channel.read(parameter(8300)) for _ in range(2)] == [5, 6]


async def test_a_card_that_runs_every_job_need_not_echo_the_handshake(card):
    first = job("31 00 20 6C 00 00 00 00")
    later = [job("71 00 20 6D 00 00 00 00", f"31 00 20 6D 00 00 00 0{n}") for n in (1, 2)]
    async with card(first, *later, toggle=False) as channel:
        assert [await channel.read(parameter(index)) for index in (8300, 8301, 8301)] == [0, 1, 2]
