"""Applies, undos, saves and restores one after the other, on drives with ways of their own."""

import dataclasses

import pytest

from commission.service import reading
from commission.service.site import open_site
from commission.store.journal import Kind, Outcome
from commission.writeback.path import WriteRefused
from tests.benches import bench
from tests.virtual_time import run_in_virtual_time

CFC = {"P700": 11}


def keep_only(rig, parameter, step):
    table = rig.drive.memory.table
    table[parameter] = dataclasses.replace(table[parameter], step=step)


async def test_undo_after_a_power_cycle_puts_ramps_back_with_their_reference(tmp_path):
    async with bench(tmp_path, "siemens-g120", example="hoist", parameters={"p1082": 3000}) as axis:
        await axis.apply()
        await axis.apply(adjust={"p1120": 3})
        axis.rig.power_cycle()
        result = await axis.apply(kind=Kind.UNDO)
        held = axis.rig.drive.get
        assert (held("p1082"), held("p1120"), held("p1121")) == pytest.approx((1452, 2.101, 2.101))
        assert "power cycle" in result.plan.warnings[0]


async def test_undo_is_refused_when_a_reference_that_is_never_written_has_risen(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        await axis.apply()
        await axis.apply(adjust={"C0012": 9})
        axis.rig.drive.set("C0011", 2 * axis.rig.drive.get("C0011"))
        with pytest.raises(WriteRefused, match="C0011 has changed"):
            await axis.apply(kind=Kind.UNDO)


async def test_another_drives_snapshot_meets_every_guard(tmp_path):
    (tmp_path / "other").mkdir()
    wild = {"p1120": 0.2, "p1082": 3000, "p1520": 1500, "p1521": -1500, "p0640": 56}
    async with (
        bench(tmp_path, "siemens-g120", example="hoist") as axis,
        bench(tmp_path / "other", "siemens-g120", example="hoist", parameters=wild) as other,
        open_site() as site,
    ):
        kept = await reading.keep_snapshot(site, other.setup(), "", "a test")
        with pytest.raises(WriteRefused, match="ramps harder than designed"):
            await axis.apply(kind=Kind.RESTORE, snapshot=kept.id)


async def test_a_drive_that_rounds_is_written_once_and_reported_truly(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        keep_only(axis.rig, "p1120", 0.01)
        result = await axis.apply()
        assert (result.succeeded, result.holds["p1120"]) == (True, 2.1)
        assert "made 2.1 s of p1120" in result.message
        assert not (await axis.plan()).changes
        assert (await axis.read()).drift.cause == ""


def test_a_drive_that_rounds_a_ramp_much_harder_is_put_back(tmp_path):
    async def attempt():
        async with bench(tmp_path, "siemens-g120") as axis:
            keep_only(axis.rig, "p1121", 1)
            return await axis.apply()

    assert run_in_virtual_time(attempt()).outcome is Outcome.PUT_BACK


def test_a_write_that_arrives_late_is_waited_for(tmp_path):
    async def attempt():
        async with bench(tmp_path, "plain", timeout=1) as axis:
            axis.rig.faults.delay = 5
            axis.rig.faults.on_write("maximum_speed", "delay_request")
            return await axis.apply(), axis.rig.drive.get("maximum_speed")

    result, held = run_in_virtual_time(attempt())
    assert (result.succeeded, result.holds["maximum_speed"]) == (True, held)


async def test_only_what_commission_changed_is_saved_one_by_one_and_in_the_safe_order(tmp_path):
    async with bench(tmp_path, "sew-movidrive-b", parameters={**CFC, "P304": 20}) as axis:
        changed = [change.parameter for change in (await axis.apply()).plan.changes]
        axis.rig.drive.set("P137", 0.3)
        axis.rig.log.clear()
        assert (await axis.apply(save=True, leave_out=frozenset({"P303", "P304"}))).saved
        assert [write.parameter for write in axis.rig.log.writes] == changed
        assert changed.index("P304") < changed.index("P130")
        assert axis.rig.drive.saved("P137") != 0.3


async def test_a_limit_with_the_wrong_sign_is_put_right_first(tmp_path):
    async with bench(tmp_path, "siemens-g120", example="hoist") as axis:
        axis.rig.drive.set("p1521", 250)
        with pytest.raises(WriteRefused, match="could not hold"):
            await axis.apply(leave_out=frozenset({"p1521"}))
        changed = [change.parameter for change in (await axis.apply()).plan.changes]
        assert changed.index("p1521") < changed.index("p1120")
        assert axis.rig.drive.get("p1521") < -190


@pytest.mark.parametrize("ramp", ["p1121", "p1135"])
async def test_a_stop_longer_than_the_whole_move_is_refused(tmp_path, ramp):
    async with bench(tmp_path, "siemens-g120", example="hoist") as axis:
        with pytest.raises(WriteRefused, match="more travel"):
            await axis.apply(adjust={ramp: 600})


async def test_a_start_during_the_last_write_is_told(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.rig.faults.on_write((await axis.plan()).changes[-1].parameter, "start")
        assert "started meanwhile" in (await axis.apply()).message
