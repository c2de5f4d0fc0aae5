import subprocess
import sys

import pytest

import commission
from tests.benches import EXAMPLES, bench
from tests.cli.running import commission as command


async def test_results_are_those_of_the_command_line():
    path = EXAMPLES / "hoist.toml"
    axis = commission.load(str(path))
    assert commission.size(axis) == (await command("size", path, "--json")).json
    assert commission.select(axis) == (await command("select", path, "--json")).json


async def test_the_whole_loop(tmp_path):
    async with bench(tmp_path, "siemens-g120") as simulated:
        axis, rig = commission.load(simulated.path), simulated.rig
        async with commission.connect(axis) as drive:
            assert (await drive.read())["settings"]["p1120"] == 10
            plan = await commission.plan(drive, leave_out="p1082")
            with pytest.raises(commission.Refused, match="Lock the axis out"):
                await commission.apply(drive, plan, locked_out="no")
            with pytest.raises(commission.Refused, match="edited"):
                await commission.apply(drive, plan | {"changes": []}, locked_out=True)
            assert not rig.log.writes
            assert (await commission.apply(drive, plan, locked_out=True))["succeeded"]

            rig.release()
            rows = [",".join(map(str, sample[:3])) for sample in rig.record(125)]
            (tmp_path / "run.csv").write_text("\n".join(["t,one,two", *rows]))
            columns = {"time": 1, "speed": "one", "current": "two"}
            found = commission.check(axis, tmp_path / "run.csv", columns=columns)
            assert found["comparisons"]["start_time_s"]["measured"] == pytest.approx(2, rel=0.03)
            assert (await drive.check(seconds=0.3))["verdict"] == "unknown"

            rig.lock_out()
            await commission.apply(drive, await commission.plan(drive, undo=True), locked_out=True)
        assert rig.drive.get("p1120") == 10


def test_sizing_imports_no_server_or_fieldbus_library():
    program = (
        "import sys, commission; from commission.cli.main import main;"
        f"path = {str(EXAMPLES / 'gantry.toml')!r};"
        "commission.size(commission.load(path)); main(['size', path]);"
        "heavy = {'asyncua', 'fastapi', 'matplotlib', 'pymodbus', 'reportlab', 'uvicorn'};"
        "sys.exit(', '.join(heavy & sys.modules.keys()) or 0)"
    )
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
