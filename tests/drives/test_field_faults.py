"""Faults that users report from the field, each on a simulated drive."""

import pytest

from commission.drives import sampler
from commission.drives.channels import ds47
from commission.drives.errors import NoAnswer
from commission.drives.sample import Quality
from commission.service.site import open_site
from commission.store.journal import Outcome
from commission.writeback import transaction
from commission.writeback.quantities import on_grid
from tests.benches import FAMILIES, bench

OLD_FIRMWARE = {"r0018": 4_320_000}


async def test_speed_register_0xfa24_is_minus_1500_rpm(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        axis.rig.drive.memory.live["r0022"] = lambda: -1500
        assert axis.rig.drive.answer(bytes.fromhex("03 0154 0001"), None)[2:] == b"\xfa\x24"
        assert (await axis.sample()).values["speed_rpm"] == -1500


async def test_ramp_register_0x8ca0_is_360_s(tmp_path):
    async with bench(tmp_path, "siemens-g120", parameters={"p1120": 360, **OLD_FIRMWARE}) as axis:
        assert axis.rig.drive.answer(bytes.fromhex("03 0141 0001"), None)[2:] == b"\x8c\xa0"
        assert (await axis.read()).settings["p1120"] == 360


async def test_7999_6_on_a_grid_of_1_is_rounded_as_the_setting_demands(tmp_path):
    async with bench(tmp_path, "sew-moviaxis", parameters={"9716.1": 9000}) as axis:
        setting = axis.setup().target.profile.settings["9716.1"]
        assert on_grid(setting, 7999.6, up=False) == 7999
        await axis.confirm()
        result = await axis.apply(adjust={"9716.1": 7999.6})
        assert result.holds["9716.1"] == axis.rig.drive.get("9716.1") == 8000


async def test_swapped_words_are_named_and_can_be_declared(tmp_path):
    async with bench(tmp_path, "plain", locked_out=False) as axis:
        axis.rig.advance(20)
        right = (await axis.sample()).values
        axis.rig.drive.low_word_first = True
        with pytest.raises(NoAnswer, match="word_order"):
            await axis.sample()
        axis.edit("high-first", "low-first", "plain.toml")
        assert (await axis.sample()).values == right
        assert right["current_a"] == pytest.approx(axis.rig.drive.readings.current_a(), abs=0.001)


@pytest.mark.parametrize("function", [6, 16])
async def test_a_device_with_only_one_write_function(tmp_path, function):
    async with bench(tmp_path, "plain") as axis:
        axis.rig.drive.write_functions = [function]
        axis.edit("write_function = 6", f"write_function = {22 - function}", "plain.toml")
        assert "does not have this function" in (await axis.apply()).message
        axis.edit(f"function = {22 - function}", f"function = {function}", "plain.toml")
        assert (await axis.apply()).succeeded


@pytest.mark.parametrize(
    ("family", "link"), [*((family, "tcp") for family in FAMILIES), ("lenze-9300", "mapped")]
)
async def test_a_write_that_is_acknowledged_and_dropped(tmp_path, monkeypatch, family, link):
    monkeypatch.setattr(transaction, "SETTLE_PAUSES", (0,))
    async with bench(tmp_path, family, link) as axis:
        await axis.confirm()
        changes = (await axis.plan()).changes
        axis.rig.faults.on_write(changes[-1].parameter, "drop_write")
        result = await axis.apply()
        assert result.outcome is Outcome.PUT_BACK
        assert "acknowledged" in result.message
        for change in changes:
            assert axis.rig.drive.get(change.parameter) == pytest.approx(change.old)


async def test_a_device_that_needs_40_ms_of_silence(tmp_path):
    async with bench(tmp_path, "plain", "rtu+tcp") as axis:
        axis.rig.drive.frame_gap = 0.04
        axis.edit("frame_gap_s = 0", "frame_gap_s = 0.04", "plain.toml")
        assert (await axis.read()).settings["ramp_up"] == 10


async def test_a_device_that_needs_an_enter_command(tmp_path):
    async with bench(tmp_path, "plain") as axis:
        axis.rig.drive.needs_enter = True
        await axis.apply()
        axis.rig.release()
        assert axis.rig.run_move().start_time_s == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize(("family", "link"), [("siemens-g120", "tcp"), ("lenze-9300", "mapped")])
async def test_a_gateway_that_answers_from_its_cache(tmp_path, monkeypatch, family, link):
    monkeypatch.setattr(sampler, "_FROZEN_AFTER", 0)
    async with bench(tmp_path, family, link) as axis, open_site() as site:
        drive = site.drive(axis.setup())
        assert {(await drive.sample()).quality for _ in range(3)} == {Quality.GOOD}
        axis.rig.faults.always("cached")
        with monkeypatch.context() as impatient:
            impatient.setattr(ds47, "PATIENCE", 0)
            stale = await drive.sample()
        assert (stale.quality, stale.values) == (Quality.STALE, {})
        axis.rig.faults.clear()
        assert (await drive.sample()).quality is Quality.GOOD


async def test_a_plain_device_shows_a_cache_by_its_heartbeat(tmp_path, monkeypatch):
    monkeypatch.setattr(sampler, "_FROZEN_AFTER", 0)
    async with bench(tmp_path, "plain") as axis, open_site() as site:
        beat = "[readings]\nbeat = { register = 105 }"
        axis.edit("[readings]", beat, "plain.toml")
        axis.edit("format = 1", 'format = 1\nheartbeat = "beat"', "plain.toml")
        drive, qualities = site.drive(axis.setup()), []
        for count in (1, 2, 3, 3):
            axis.rig.drive.set("quick_stop", count)
            qualities.append((await drive.sample()).quality)
        assert qualities == [Quality.GOOD] * 3 + [Quality.STALE]


@pytest.mark.parametrize("family", FAMILIES)
async def test_the_same_settings_applied_twice_are_written_once(tmp_path, family):
    async with bench(tmp_path, family) as axis:
        await axis.confirm()
        assert (await axis.apply(save=True)).plan.changes
        axis.rig.log.clear()
        assert (await axis.apply(save=True)).plan.changes == ()
        assert not any(request.writes for request in axis.rig.log.requests)
        assert axis.rig.log.eeprom_writes == 0


async def test_a_cache_that_answers_from_the_start_is_found_out_at_once(tmp_path, monkeypatch):
    async with bench(tmp_path, "siemens-g120") as axis, open_site() as site:
        drive = site.drive(axis.setup())
        await drive.sample()
        axis.rig.faults.always("cached")
        monkeypatch.setattr(sampler, "_FROZEN_AFTER", 3600)
        monkeypatch.setattr(ds47, "PATIENCE", 0)
        assert (await drive.sample()).quality is Quality.STALE


@pytest.mark.parametrize("family", FAMILIES)
async def test_a_plan_outlasts_a_dropped_connection(tmp_path, family):
    async with bench(tmp_path, family) as axis:
        undisturbed = await axis.plan()
        axis.rig.faults.at(4, "disconnect")
        assert (await axis.plan()).changes == undisturbed.changes
