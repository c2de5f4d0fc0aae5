"""The G120's parameter tunnel, with the frames of Siemens' manuals for unit 17."""

import contextlib

import pytest

from commission.drives.channels import ds47_frames
from commission.drives.channels.ds47 import Ds47
from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused
from tests.drives.channels.frames import entry, parameter, rtu

POLL = "11 03 02 58 00 07 86 F3"
READ_R0002 = (
    "11 10 02 58 00 07 0E 00 01 2F 0A 80 01 01 01 10 01 00 02 00 00 0E 23",
    rtu("11 10 02 58 00 07"),
)
R0002_IS_31 = (POLL, "11 03 0E 00 02 2F 08 80 01 01 01 03 01 00 1F 00 00 8D 18")
LEARN_THE_TYPE = [
    (rtu("11 10 02 58 00 07 0E 00 01 2F 0A 7F 01 01 01 10 01 04 61 00 00"), READ_R0002[1]),
    (POLL, rtu("11 03 0E 00 02 2F 0A 7F 01 01 01 08 01 41 20 00 00")),
]
WRITE_P1121 = (
    "11 10 02 58 00 0A 14 00 01 2F 10 80 02 01 01 10 01 04 61 00 00 08 01 41 42 66 66 D6 20",
    rtu("11 10 02 58 00 0A"),
)


@pytest.fixture
def tunnel(transcript):
    @contextlib.asynccontextmanager
    async def play(reference, *exchanges):
        async with transcript("modbus+rtu+tcp", 17, *exchanges) as unit:
            yield Ds47(unit, 600, contextlib.nullcontext(), reference)

    return play


async def test_a_read_polls_until_the_answer_is_ready(tunnel):
    not_ready = (POLL, "11 03 0E 00 01 2F 00 00 04 00 00 00 00 00 00 00 00 47 3A")
    async with tunnel(0x80, READ_R0002, not_ready, R0002_IS_31) as channel:
        assert await channel.read(parameter(2)) == 31


async def test_a_float_is_read(tunnel):
    async with tunnel(
        0x81,
        ("11 10 02 58 00 07 0E 00 01 2F 0A 81 01 01 01 10 01 04 3A 00 00 DF 1B", READ_R0002[1]),
        (POLL, "11 03 0E 00 02 2F 0A 81 01 01 01 08 01 44 BB 80 00 E2 CD"),
    ) as channel:
        assert await channel.read(entry("siemens-g120", "p1082")) == 1500.0


async def test_a_write_has_the_type_that_the_drive_reported(tunnel):
    written = (POLL, "11 03 0E 00 02 2F 04 80 02 01 01 00 00 00 00 00 00 AA 8D")
    async with tunnel(0x7F, *LEARN_THE_TYPE, WRITE_P1121, written) as channel:
        await channel.write(entry("siemens-g120", "p1121"), 12.15, persist=False)


async def test_a_refusal_is_told_in_words(tunnel):
    refused = (POLL, "11 03 0E 00 02 2F 0A 80 82 01 01 44 02 00 02 00 00 28 E7")
    async with tunnel(0x7F, *LEARN_THE_TYPE, WRITE_P1121, refused) as channel:
        with pytest.raises(ParameterRefused, match="outside its range"):
            await channel.write(entry("siemens-g120", "p1121"), 12.15, persist=False)


async def test_saving(tunnel):
    async with tunnel(
        0x82,
        (
            "11 10 02 58 00 09 12 00 01 2F 0E 82 02 01 01 10 01 03 CB 00 00 06 01 00 01 C6 0C",
            rtu("11 10 02 58 00 09"),
        ),
        (POLL, rtu("11 03 0E 00 02 2F 04 82 02 01 01 00 00 00 00 00 00")),
    ) as channel:
        await channel.run_job(ds47_frames.write_request(0x82, 971, 0, ds47_frames.Value(6, 1)))


async def test_the_answer_to_another_job_is_passed_over(tunnel):
    earlier = (POLL, rtu("11 03 0E 00 02 2F 08 7F 01 01 01 03 01 00 63 00 00"))
    async with tunnel(0x80, READ_R0002, earlier, R0002_IS_31) as channel:
        assert await channel.read(parameter(2)) == 31


@pytest.mark.parametrize(
    ("answer", "error", "words"),
    [
        ("00 02 2F 00 00 02 00 00 00 00 00 00 00 00", NoAnswer, "present state"),
        ("00 02 2F 08 80 81 01 01 44 01 00 00 00 00", ParameterMissing, "no such parameter"),
        ("00 02 2F 08 80 01 01 01 08 01 44 BB 00 00", NoAnswer, "no single number"),
    ],
)
async def test_a_failed_job_is_no_value(tunnel, answer, error, words):
    async with tunnel(0x80, READ_R0002, (POLL, rtu(f"11 03 0E {answer}"))) as channel:
        with pytest.raises(error, match=words):
            await channel.read(parameter(2))


@pytest.mark.parametrize("code", ["03", "04"])
async def test_firmware_that_cannot_show_the_register_has_no_tunnel(tunnel, code):
    refused = READ_R0002[0], rtu(f"11 90 {code}")
    async with tunnel(0x80, refused, (rtu("11 03 02 58 00 01"), rtu("11 83 02"))) as channel:
        with pytest.raises(ParameterMissing, match="no parameter tunnel"):
            await channel.read(parameter(2))
