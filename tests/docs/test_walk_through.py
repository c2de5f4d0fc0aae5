"""The steps of a first commissioning, as they are printed, on a clock that jumps."""

import asyncio
import contextlib
import io
import re
from pathlib import Path
from unittest import mock

import pytest

from commission.cli import simulation
from commission.cli.commands import simulate
from commission.cli.main import COMMANDS, _parser, main
from tests.docs.manual import text_of, words_of
from tests.virtual_time import virtual_runner

_STEP = re.compile(
    r"(?m)^(?P<command>commission .*)|The verdict is `(?P<verdict>\w+)`"
    r"|(?P<switch>Lock|Release) the (?:simulated )?drive"
    r"|the start takes (?P<start>\d+) s"
)


class Yes(io.StringIO):
    def isatty(self):
        return True

    def readline(self, *_):
        return "yes\n"


def simulated_by(words):
    """The rig and the port that `commission simulate` would serve."""
    with mock.patch.object(simulate, "_simulate", mock.AsyncMock()) as served:
        assert main(words) == 0
    rig, args, _ = served.call_args.args
    return rig, args.port


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Commands and the simulator share one loop, and with it one clock."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", Yes())
    for name in COMMANDS:
        _parser([name])
    with virtual_runner() as runner, mock.patch.object(asyncio, "run", runner.run):
        stack = contextlib.AsyncExitStack()
        yield lambda context: runner.run(stack.enter_async_context(context))
        runner.run(stack.aclose())


def test_a_first_commissioning(run, capsys):
    first, *steps = _STEP.finditer(text_of("docs/first-commissioning.md"))
    rig, usual_port = simulated_by(words_of(first["command"]))
    url = run(simulation.serving(rig))
    verdicts, said, status = [], "", 0
    for step in steps:
        if step["command"]:
            assert status == 0, said
            status, said = main(words_of(step["command"])), "".join(capsys.readouterr())
            axis = Path("gantry.toml")
            text = axis.read_text(encoding="utf-8")
            text = text.replace(f"modbus+tcp://127.0.0.1:{usual_port}?unit=1", url)
            assert url in text
            axis.write_text(text, encoding="utf-8")
        elif step["verdict"]:
            verdicts.append(step["verdict"])
            assert re.search(rf"(?i)verdict\W+{step['verdict']}", said), said
            assert status == (step["verdict"] == "fail")
            status = 0
        elif step["start"]:
            assert round(rig.truth.moves[-1].start_time_s) == int(step["start"])
        elif step["switch"] == "Lock":
            assert rig.log.eeprom_writes == 0
            rig.lock_out()
        else:
            rig.release()
    assert (status, verdicts) == (0, ["fail", "pass"])
    assert rig.drive.saved("p1120") == rig.drive.get("p1120") < 10
    assert Path("gantry.pdf").read_bytes().startswith(b"%PDF")
