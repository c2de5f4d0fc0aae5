import json
import subprocess
import sys

import pytest

from commission.cli.main import main
from commission.service.designs import parse_design
from commission.service.templates import KINDS, template
from tests.axes import EXAMPLES, edited

HOIST = str(EXAMPLES / "hoist.toml")


def test_size_shows_tables_and_on_request_its_working(capsys):
    assert main(["size", HOIST]) == 0
    brief = capsys.readouterr().out
    assert "131.2" in brief
    assert "Verdict: pass" in brief
    assert "\x1b" not in brief
    assert "0.77 × breakdown" not in brief
    main(["size", HOIST, "--working"])
    working = capsys.readouterr().out
    assert all(text in working for text in ("0.77 × breakdown", "MN = 121 Nm", "From: Siemens"))


@pytest.mark.parametrize("command", ["size", "select"])
@pytest.mark.parametrize(("torque", "status"), [("260 Nm", 0), ("1 Nm", 1), ("1 kg", 2)])
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_exit_status(tmp_path, capsys, command, torque, status, flags):
    path = tmp_path / "axis.toml"
    path.write_text(edited("hoist", brake={"torque": torque}), "utf-8")
    keep = ["--keep", "motor"] if command == "select" else []
    assert main([command, str(path), *flags, *keep]) == status
    out, err = capsys.readouterr()
    assert ("axis.toml: brake.torque" in err) == (status == 2)
    if flags:
        assert ("verdict" in json.loads(out)) == (status < 2)


def test_new_writes_a_file_that_sizes_and_never_overwrites(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "hoist"]) == 0
    assert "# Rope speed over load speed." in (tmp_path / "hoist.toml").read_text("utf-8")
    assert main(["size", "hoist.toml"]) == 0
    assert main(["new", "belt", "--output", "hoist.toml"]) == 2
    assert main(["new", "hoits"]) == 2
    assert 'did you mean "hoist"' in capsys.readouterr().err
    assert 'kind = "hoist"' in (tmp_path / "hoist.toml").read_text("utf-8")


def test_schema_prints_json(capsys):
    assert main(["schema"]) == 0
    assert "machine" in json.loads(capsys.readouterr().out)["required"]


def test_size_loads_no_server_fieldbus_or_drawing_library():
    code = (
        f"import sys; from commission.cli.main import main; main(['size', {HOIST!r}]);"
        "heavy = {'fastapi', 'uvicorn', 'pymodbus', 'asyncua', 'matplotlib', 'openpyxl'};"
        "sys.exit(' '.join(heavy & sys.modules.keys()) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=False)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_on_the_line_tells_the_way_to_a_converter(kind):
    text = template(kind)
    assert ("remove [start]" in text) == parse_design(text, "axis.toml").axis.on_line
