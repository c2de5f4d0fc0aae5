"""Lenze's codes through a CiA 309-2 gateway."""

import contextlib

import pytest

from commission.drives.channels.cia309 import Cia309
from commission.drives.errors import ParameterMissing, ParameterRefused
from commission.fieldbus.errors import LinkError
from tests.drives.channels.frames import entry, tcp

READ_C0051 = "2B 0D 00 00 01 5F CC 00 00 00 00 04"
SPEED = entry("lenze-9300", "speed_rpm")


@pytest.fixture
def gateway(transcript):
    @contextlib.asynccontextmanager
    async def play(request, reply):
        async with transcript("modbus+tcp", 1, (tcp(1, request), tcp(1, reply))) as unit:
            yield Cia309(unit, node=1, objects_down_from=0x5FFF)

    return play


async def test_a_read(gateway):
    async with gateway(READ_C0051, f"{READ_C0051} 40 1E 1B FF") as channel:
        assert await channel.read(SPEED) == -1500


async def test_a_write_carries_the_data_of_lenzes_example_telegram(gateway):
    request = "2B 0D 01 00 01 5F F3 00 00 00 00 04 40 0D 03 00"
    async with gateway(request, "2B 0D 01 00 01 5F F3 00 00 00 00 00") as channel:
        await channel.write(entry("lenze-9300", "C0012"), 20, persist=False)


@pytest.mark.parametrize("data", ["02 80 83", "04 80 83 00 00"])
async def test_the_status_word_has_no_factor_and_either_length(gateway, data):
    head = "2B 0D 00 00 01 5F 69 00 00 00 00"
    async with gateway(f"{head} 02", f"{head} {data}") as channel:
        assert await channel.read(entry("lenze-9300", "C0150")) == 0x8380


@pytest.mark.parametrize(
    ("reply", "error", "words"),
    [
        ("AB FF 00 06 0D CE 00 00 06 06", ParameterMissing, "no such code"),
        ("AB FF 00 06 0D CE 00 00 05 06", ParameterMissing, "no such subcode"),
        ("AB FF 00 06 0D CE 00 00 03 06", ParameterRefused, "access is denied"),
        ("AB FF 00 06 0D CE 31 00 09 06", ParameterRefused, "too high"),
        ("AB FF 00 06 0D CE 06 09 00 31", ParameterRefused, "too high"),
        ("AB FF 00 06 0D CE 00 00 04 05", LinkError, "unit step. Node 1 .* did not answer"),
        ("AB FF 00 03 0D AE 01", LinkError, "does not speak CiA 309-2"),
        ("AB 02", ParameterMissing, "no such object"),
        ("AB 03", ParameterRefused, "not allowed"),
        ("AB 04", ParameterRefused, "did not give it"),
        ("AB 0B", LinkError, "not answering"),
        ("AB 01", LinkError, r"function step.*\[connection.gateway\]"),
        ("2B 0D 00 00 01 5F CC 00 00 00 00 02 DC 05", ParameterRefused, "2 bytes"),
    ],
)
async def test_an_error_is_told_in_words(gateway, reply, error, words):
    async with gateway(READ_C0051, reply) as channel:
        with pytest.raises(error, match=words):
            await channel.read(SPEED)


@pytest.mark.parametrize("refusal", ["AB FF 00 06 0D CE 13 00 07 06", "AB 03"])
async def test_a_status_word_of_four_bytes_is_asked_for_as_such(transcript, refusal):
    head = "2B 0D 00 00 01 5F 69 00 00 00 00"
    pdus = (f"{head} 02", refusal), (f"{head} 04", f"{head} 04 80 83 00 00")
    async with transcript("modbus+tcp", 1, *[(tcp(1, a), tcp(1, b)) for a, b in pdus]) as unit:
        assert await Cia309(unit, 1, 0x5FFF).read(entry("lenze-9300", "C0150")) == 0x8380


async def test_a_write_that_failed_in_the_gateway_has_an_unknown_outcome(gateway):
    async with gateway("2B 0D 01 00 01 5F F3 00 00 00 00 04 40 0D 03 00", "AB 04") as channel:
        with pytest.raises(LinkError):
            await channel.write(entry("lenze-9300", "C0012"), 20, persist=False)
