import json
import re
from importlib import resources

import pytest

from commission.cli.main import main
from commission.cli.simulation import rig_for
from commission.service.designs import load_design
from tests.report.paper import as_csv, recorded, words


@pytest.fixture
def axis(tmp_path):
    """It has no address, so no drive is looked for."""
    text = (resources.files("commission") / "examples" / "demo" / "feed.toml").read_text("utf-8")
    path = tmp_path / "feed.toml"
    path.write_text(re.sub(r"(?m)^url = .*", "", text), "utf-8")
    return path


def run(capsys, *arguments):
    status = main([*map(str, arguments), "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_the_report_agrees_with_check(axis, tmp_path, capsys):
    trace, output = tmp_path / "trace.csv", tmp_path / "report.pdf"
    recording = recorded(rig_for(load_design(axis), tuned=True, drag=2), 35)
    trace.write_text(as_csv(recording, "ch1,ch2,ch3"))
    columns = [
        "--time-column=ch1",
        "--speed-column=ch2",
        "--current-column=ch3",
        "--speed-unit=rpm",
    ]
    _, checked = run(capsys, "check", axis, trace, *columns)
    status, told = run(capsys, "report", axis, trace, "--output", output, *columns)
    assert (status, told["as_built_verdict"], len(told["missing"])) == (0, "fail", 2)
    assert checked["findings"][0]["text"] in words(output.read_bytes())


def test_a_report_needs_only_the_axis_file(axis, tmp_path, capsys):
    status, told = run(capsys, "report", axis, "--output", tmp_path / "report.pdf")
    assert (status, told["as_built_verdict"], len(told["missing"])) == (0, None, 3)
    assert "Saw feed" in words((tmp_path / "report.pdf").read_bytes())


@pytest.mark.parametrize("command", ["report", "export"])
@pytest.mark.parametrize("output", ["feed.toml", ".", "nowhere/out"])
def test_an_output_that_cannot_be_right_is_refused(axis, tmp_path, capsys, command, output):
    before = axis.read_bytes()
    assert run(capsys, command, axis, "--output", tmp_path / output)[0] == 2
    assert axis.read_bytes() == before


def test_a_bad_recording_leaves_the_earlier_report(axis, tmp_path, capsys):
    output = tmp_path / "report.pdf"
    output.write_bytes(b"earlier")
    assert run(capsys, "report", axis, tmp_path / "none.csv", "--output", output)[0] == 2
    assert output.read_bytes() == b"earlier"


def test_an_exported_axis_is_imported_once(axis, tmp_path, capsys, monkeypatch):
    packed = tmp_path / "feed.zip"
    assert run(capsys, "export", axis, "--output", packed) == (
        0,
        {"output": str(packed), "runs": 0},
    )
    monkeypatch.setenv("COMMISSION_DATA", str(tmp_path / "elsewhere"))
    status, arrived = run(capsys, "import", packed)
    assert status == 0
    assert run(capsys, "size", arrived["axis"]) == run(capsys, "size", axis)
    status, refused = run(capsys, "import", packed)
    assert status == 2
    assert '"Saw feed" already' in refused["error"]
