import contextlib

import pytest

from commission.drives import patience
from commission.drives.errors import ParameterRefused
from commission.fieldbus.errors import ExceptionReply, NoReply

SILENCE = NoReply("unit", "silent")


@pytest.mark.parametrize(
    ("has_answered", "error", "tries"),
    [
        (False, SILENCE, 1),
        (True, SILENCE, 3),
        (False, ExceptionReply("function", "busy", 0x06), 3),
        (False, ExceptionReply("unit", "gateway", 0x0B), 1),
        (True, ExceptionReply("unit", "gateway", 0x0B), 3),
        (True, ExceptionReply("address", "no such register", 0x02), 1),
        (True, ParameterRefused("no"), 1),
    ],
)
async def test_only_what_may_pass_is_asked_again(monkeypatch, has_answered, error, tries):
    monkeypatch.setattr(patience, "PAUSES", (0, 0))
    asker, asked = patience.Patience(), []

    async def fail(error):
        asked.append(error)
        raise error

    if has_answered:
        with contextlib.suppress(ParameterRefused):
            await asker.ask(lambda: fail(ParameterRefused("an answer too")))
    with pytest.raises(type(error)):
        await asker.ask(lambda: fail(error))
    assert asked.count(error) == tries
