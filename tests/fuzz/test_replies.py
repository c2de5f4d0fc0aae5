"""Whatever a drive, a gateway or a broker sends ends in a value or a message."""

import json
import math
from collections import Counter

import pytest

from commission.drives.sample import Quality
from commission.fieldbus.modbus import replies
from commission.service.others import Others
from commission.service.site import open_site
from tests.benches import FAMILIES, bench
from tests.fuzz.mangling import chances, refusals_counted, with_odd_bytes, with_odd_values
from tests.virtual_time import run_in_virtual_time

_EXCHANGES = [
    ("03 0000 0002", "03 04 0001 0002"),
    ("06 0001 0002", "06 0001 0002"),
    ("10 0001 0001 02 0002", "90 02"),
    ("2B 0D 00 00 01 5FCC 00 0000 0004", "2B 0D 00 00 01 5FCC 00 0000 0004 01020304"),
    ("2B 0D 00 00 01 5FCC 00 0000 0004", "AB FF 0006 0D CE 00000206"),
    ("2B 0E 01 00", "2B 0E 01 01 00 00 01 00 02 4142"),
]


def test_a_damaged_modbus_reply_passes_only_with_its_function_and_length():
    passed = 0
    for chance in chances(3000):
        request, good = map(bytes.fromhex, chance.choice(_EXCHANGES))
        reply = with_odd_bytes(good, chance)
        if replies.answers(request, reply):
            passed += 1
            if reply[0] == request[0] | replies.EXCEPTION_BIT:
                assert f"{reply[1]:02X}" in str(replies.exception_reply("It", request, reply))
            else:
                assert reply[0] == request[0]
                assert len(reply) == len(good) or request[0] == replies.ENCAPSULATED
    assert passed


@pytest.mark.parametrize("family", FAMILIES)
def test_a_drive_that_answers_nonsense_in_whole_frames(tmp_path, family):
    outcomes = Counter()

    def spoiling(answer, chance):
        def spoilt(request, client):
            reply = bytearray(answer(request, client))
            if chance.random() < 0.15:
                at = chance.randrange(2, len(reply))
                odd = chance.choice([chance.randbytes(1), b"\0\0", b"\xff\xff", b"\x7f\x80"])
                reply[at : at + len(odd)] = odd[: len(reply) - at]
            return bytes(reply)

        return spoilt

    async def read():
        async with bench(tmp_path, family, timeout=0.2) as axis, open_site() as site:
            setup, answer = axis.setup(), axis.rig.drive.answer
            drive = site.drive(setup)
            for number, chance in enumerate(chances(12)):
                axis.rig.drive.answer = spoiling(answer, chance)
                with refusals_counted(outcomes, number):
                    sample = await drive.sample(slow=True)
                    assert sample.quality is Quality.GOOD or not sample.values
                    assert all(map(math.isfinite, sample.values.values()))
                with refusals_counted(outcomes, number):
                    assert all(map(math.isfinite, (await drive.snapshot()).values.values()))

    run_in_virtual_time(read())
    assert outcomes["taken"]


def test_messages_of_other_services():
    status = {"online": True, "axes": ["a"], "alarms": []}
    axis = {"id": "a", "name": "A", "time": 1.0, "link": "good", "verdict": "pass"}
    axis |= {"design_verdict": None, "thermal": None, "margins": [], "alarms": []}
    shown = Counter()
    for chance in chances(300):
        others, payloads = Others(), [json.dumps(status).encode(), json.dumps(axis).encode()]
        which = chance.randrange(2)
        odd_values = json.dumps(with_odd_values([status, axis][which], chance)).encode()
        payloads[which] = chance.choice([odd_values, with_odd_bytes(payloads[which], chance)])
        others.take_status("hall", payloads[0])
        others.take_axis("hall", "a", payloads[1])
        for service in others.shown():
            shown[len(json.loads(service.model_dump_json())["axes"])] += 1
    assert set(shown) == {0, 1}
