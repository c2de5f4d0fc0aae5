import json

import pytest

from tests.cli.running import process


async def test_the_headless_demo_fails_writes_and_passes(data_folder):
    async with process("demo", "--headless", "--json") as child:
        out, err = await child.communicate()
    assert child.returncode == 0, err.decode()
    loop = json.loads(out)
    assert loop["before"]["verdict"] == "fail"
    assert "ramp_differs" in [finding["code"] for finding in loop["before"]["findings"]]
    assert {"p1120", "p1121"} <= {change["parameter"] for change in loop["changes"]}
    assert (loop["after"]["verdict"], loop["after"]["findings"]) == ("pass", [])
    start = loop["after"]["comparisons"]["start_time_s"]
    assert start["measured"] == pytest.approx(start["designed"], rel=0.03)
    assert not (data_folder / "commission.db").exists()
