import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.drives.connect import Links
from commission.service.drive_limits import with_drive_limits
from commission.service.setup import load_setup
from tests.benches import bench

NOTHING = Recording(np.empty(0), np.empty(0), np.empty(0))


async def limits_of(axis, folder):
    setup = load_setup(axis.path)
    async with Links(folder, read_only=True) as links:
        return await with_drive_limits(NOTHING, setup.design, links.drive(setup.target))


async def test_the_lower_of_current_and_torque_limit_counts(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.rig.drive.set("p0640", 50)
        by_current = await limits_of(axis, tmp_path)
        axis.rig.drive.set("p1520", 144)
        by_torque = await limits_of(axis, tmp_path)
    assert by_current.current_limit == pytest.approx(50)
    assert by_torque.current_limit == pytest.approx(44)
    assert min(by_torque.torque_limits) == 144 < min(by_current.torque_limits)
    assert by_current.ramp_step == pytest.approx(0.001 * 1348 / 1500, rel=0.01)
    assert not axis.rig.log.process_data


async def test_a_drive_that_has_gone_costs_no_recording(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.rig.faults.always("disconnect")
        assert await limits_of(axis, tmp_path) is NOTHING
