"""Another master reads from the simulators what Commission reads."""

import asyncio
import re
import shutil

import pytest

from tests.benches import bench

pytestmark = pytest.mark.skipif(not shutil.which("mbpoll"), reason="run tests/peers/install.sh")


@pytest.mark.parametrize(
    ("family", "link", "where", "rpm_per_digit"),
    [
        ("siemens-g120", "tcp", "-t 4 -r 340", 1),
        ("sew-movidrive-b", "tcp", "-t 4 -r 4 -c 2", 0.2),
        ("sew-moviaxis", "tcp", "-t 4 -r 4 -c 2", 1),
        ("lenze-9300", "mapped", "-t 3:int -B -r 0", 0.0001),
        ("plain", "tcp", "-t 3 -r 1", 1),
    ],
)
async def test_both_masters_read_the_same_speed(tmp_path, family, link, where, rpm_per_digit):
    async with bench(tmp_path, family, link, locked_out=False) as axis:
        axis.rig.advance(20)
        ours = (await axis.sample()).values["speed_rpm"]
        options = f"-0 -1 -o 10 {where} -p {axis.server.port} 127.0.0.1"
        process = await asyncio.create_subprocess_exec(
            "mbpoll", *options.split(), stdout=asyncio.subprocess.PIPE
        )
        output, _ = await process.communicate()
    raw = re.findall(r"\[\d+\]:\s+(\d+)", output.decode())[-1]
    assert int(raw) * rpm_per_digit == pytest.approx(ours, abs=0.5)
    assert ours == pytest.approx(1348, abs=1)
