import csv
import re
import signal
import socket
import sys

import httpx
import pytest

from tests.benches import bench
from tests.cli.running import commission, process


@pytest.fixture
async def moving(tmp_path):
    async with bench(tmp_path, "siemens-g120", tuned=True, locked_out=False) as axis:
        axis.rig.advance(10)
        yield axis


@pytest.fixture
def closed_port():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield f"modbus+tcp://127.0.0.1:{unused.getsockname()[1]}"


async def test_read_gives_a_sample_and_the_settings(moving):
    moving.rig.drive.remove("p1530")
    found = (await commission("read", moving.path, "--json")).json
    assert found["sample"]["speed_rpm"] == pytest.approx(1348, abs=2)
    assert found["sample"]["current_a"] == pytest.approx(
        moving.rig.inverter.motors.current, abs=0.1
    )
    assert found["settings"]["p1120"] == pytest.approx(moving.rig.drive.get("p1120"))
    assert found["settings"]["p1530"] is None
    assert re.search(r"Skipped\n.*p1530", (await commission("read", moving.path)).out)


async def test_a_lost_sample_is_recorded_as_empty_cells(moving, tmp_path):
    output = tmp_path / "run.csv"
    moving.rig.faults.at(4, "refuse")
    ran = await commission("record", moving.path, "--seconds", 2, "--output", output, "--json")
    rows = list(csv.reader(output.read_text().splitlines()))
    assert rows[0][:3] == ["time_s", "speed_rpm", "current_a"]
    assert (ran.status, ran.json["samples"], ran.json["lost"]) == (0, len(rows) - 1, 1)
    assert sorted({row[1] for row in rows[1:]}) == ["", "1348"]
    assert float(rows[-1][0]) >= 1.9
    assert not moving.rig.log.process_data
    assert not moving.rig.log.writes


@pytest.mark.parametrize("command", ["read", "plan", "apply", "undo", "confirm", "check"])
async def test_an_unreachable_drive_says_what_to_check(moving, closed_port, command):
    ran = await commission(command, moving.path, "--url", closed_port, "--json")
    assert ran.status == 3
    assert "heck" in ran.json["error"]


async def test_an_unreachable_drive_does_not_cost_an_older_recording(moving, closed_port, tmp_path):
    output = tmp_path / "run.csv"
    output.write_text("precious")
    words = ("record", moving.path, "--seconds", 1, "--output", output)
    assert (await commission(*words, "--url", closed_port)).status == 3
    assert output.read_text() == "precious"


@pytest.mark.parametrize(
    "words",
    [
        ("--seconds", "0", "--output", "run.csv"),
        ("--seconds", "nan", "--output", "run.csv"),
        ("--seconds", "1", "--output", "run.csv", "--rate", "1e6"),
        ("--seconds", "1", "--output", "no/such/folder.csv"),
        ("--seconds", "1", "--output", "."),
        ("--seconds", "1", "--output", "siemens-g120-axis.toml"),
        ("--seconds", "1", "--output", "run.csv", "--url", "http://127.0.0.1"),
    ],
)
async def test_bad_options_for_record(moving, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    assert (await commission("record", moving.path, *words)).status == 2
    assert moving.path.read_text().startswith(("#", "format"))


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGTERM")
async def test_serve_prints_a_link_that_signs_in_once_and_ends_cleanly(moving, tmp_path):
    (tmp_path / "broken.toml").write_text("format = ")
    async with process("serve", tmp_path, "--port", 0) as child:
        line = (await child.stdout.readline()).decode()
        address, code = re.fullmatch(r"Open (http://127\.0\.0\.1:\d+)/#code=(.+)\s*", line).groups()
        async with httpx.AsyncClient(base_url=address, trust_env=False, timeout=60) as client:
            tries = [await client.post("/api/v1/sign-in", json={"code": code}) for _ in range(2)]
            axes = (await client.get("/api/v1/axes")).json()
        child.send_signal(signal.SIGTERM)
        _, err = await child.communicate()
    assert [answer.status_code for answer in tries] == [200, 401]
    assert [axis["link"] == "none" for axis in axes] == [True, False]
    assert (child.returncode, b"broken.toml" in err, b"Traceback" in err) == (0, True, False)


async def test_credentials_from_the_command_line():
    added = (await commission("access", "add", "Prometheus", "--json")).json
    assert added["role"] == "viewer"
    assert added["token"] not in (listed := (await commission("access", "list")).out)
    assert "Prometheus" in listed
    assert (await commission("access", "revoke", added["id"])).status == 0
    assert (await commission("access", "revoke", added["id"])).status == 2
    assert (await commission("access", "list", "--json")).json == {"credentials": []}
