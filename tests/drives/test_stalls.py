"""The values of one sample are those of one moment."""

import time

import pytest

from commission.drives.errors import NoAnswer
from commission.service.site import open_site
from tests.benches import bench
from tests.virtual_time import run_in_virtual_time


def sampled_after(tmp_path, family, misbehave):
    """The next sample, the number of its requests over the usual, and its age."""

    async def sample():
        async with bench(tmp_path, family) as axis, open_site() as site:
            drive, log = site.drive(axis.setup()), axis.rig.log
            for _ in range(5):
                log.clear()
                await drive.sample()
            usual = log.request_count
            axis.rig.faults.delay = 1.5
            await misbehave(axis.rig.faults, drive)
            log.clear()
            taken = await drive.sample()
            return taken, log.request_count / usual, time.monotonic() - taken.time

    return run_in_virtual_time(sample())


@pytest.mark.parametrize("family", ["sew-movidrive-b", "lenze-9300"])
def test_a_stall_between_speed_and_current(tmp_path, family):
    async def stall(faults, _):
        faults.when(lambda request: request.number == 2, "delay_request", times=1)

    sample, rounds, age = sampled_after(tmp_path, family, stall)
    assert "current_a" in sample.values
    assert (rounds, age < 0.4) == (2, True)


def test_a_link_that_stays_slow_is_still_read(tmp_path):
    async def slow_down(faults, drive):
        faults.always("delay_request")
        with pytest.raises(NoAnswer, match="stalls"):
            await drive.sample()
        await drive.sample()

    sample, rounds, _ = sampled_after(tmp_path, "lenze-9300", slow_down)
    assert "current_a" in sample.values
    assert rounds == 1
