import pytest

from commission.errors import InputError
from commission.service import reading
from commission.service.site import open_site
from commission.store.journal import Kind
from commission.writeback.path import WriteRefused
from tests.benches import FAMILIES, bench


@pytest.mark.parametrize("family", FAMILIES)
async def test_a_power_cycle_without_saving(tmp_path, family):
    async with bench(tmp_path, family) as axis:
        assert (await axis.read()).drift is None
        await axis.confirm()
        changed = {change.parameter for change in (await axis.apply()).plan.changes}
        drift = (await axis.read()).drift
        assert (drift.cause, set(drift.unsaved)) == ("", changed)
        axis.rig.power_cycle()
        drift = (await axis.read()).drift
        assert {difference.parameter for difference in drift.differences} == changed
        assert "power cycle" in drift.cause


async def test_a_keypad_change_and_a_swapped_unit(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        await axis.apply(save=True)
        axis.rig.drive.set("p1121", 7)
        drift = (await axis.read()).drift
        assert [(d.parameter, d.found) for d in drift.differences] == [("p1121", 7)]
        assert ("keypad" in drift.cause, drift.unsaved) == (True, ())
        axis.rig.swap_unit("6SL3224-0BE33-7AA0")
        assert "Another drive answers" in (await axis.read()).drift.cause


async def test_a_snapshot_is_compared_and_restored_through_the_guards(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis, open_site() as site:
        factory = await reading.keep_snapshot(site, axis.setup(), "as delivered", "a test")
        await axis.apply()
        tuned = await reading.keep_snapshot(site, axis.setup(), "tuned", "a test")
        axis.rig.drive.set("p1120", 9)
        differences = await reading.changed_since(site, axis.setup(), tuned.id)
        assert [(d.parameter, d.expected, d.found) for d in differences] == [("p1120", 2.101, 9)]

        axis.rig.release()
        axis.rig.advance(5)
        with pytest.raises(WriteRefused, match="standstill guard"):
            await axis.apply(kind=Kind.RESTORE, snapshot=tuned.id)
        axis.rig.lock_out()
        assert (await axis.apply(kind=Kind.RESTORE, snapshot=tuned.id)).succeeded
        assert not await reading.changed_since(site, axis.setup(), tuned.id)
        assert (await axis.apply(kind=Kind.RESTORE, snapshot=factory.id)).succeeded
        assert axis.rig.drive.get("p1120") == 10
        with pytest.raises(InputError, match="no snapshot 7"):
            await axis.plan(kind=Kind.RESTORE, snapshot=7)


async def test_a_keypad_change_is_saved_where_the_drive_saves_everything(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        await axis.apply(save=True)
        axis.rig.drive.set("C0105", 0.01)
        plan = await axis.plan()
        assert (plan.changes, plan.holds_after.unsaved) == ((), ["C0105"])
        assert (await axis.apply(save=True)).saved
        axis.rig.power_cycle()
        assert axis.rig.drive.get("C0105") == 0.01


async def test_a_power_cycle_is_named_when_it_also_loses_a_keypad_change(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        axis.rig.drive.set("C0105", 0.01)
        await axis.apply()
        axis.rig.power_cycle()
        cause = (await axis.read()).drift.cause
    assert "C0105, C0022 changed, and C0012, C0013, C0022 had not been saved: a power" in cause


async def test_a_first_save_keeps_what_another_computer_left_in_ram(tmp_path, monkeypatch):
    async with bench(tmp_path, "sew-movidrive-b") as axis:
        await axis.apply(leave_out=frozenset(["P303"]))
        monkeypatch.setenv("COMMISSION_DATA", str(tmp_path / "another computer"))
        result = await axis.apply(save=True)
        assert ([change.parameter for change in result.plan.changes], result.saved) == (
            ["P303"],
            True,
        )
        axis.rig.power_cycle()
        assert (await axis.plan()).changes == ()
