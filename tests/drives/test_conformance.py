"""The whole loop on every family, over each link that it supports."""

import dataclasses

import pytest

from commission.analysis.compare import compare
from commission.monitor.recordings import recording_of
from commission.service.site import open_site
from commission.store.journal import Kind
from commission.writeback.path import WriteRefused
from tests.benches import FAMILIES, FAMILIES_AND_LINKS, FAN, bench


def held(axis):
    return {name: axis.rig.drive.get(name) for name in axis.setup().target.profile.settings}


async def record_a_cycle(axis):
    """The last move as it truly was, and a recording.

    Each sample crosses the link. The rig's time stands still meanwhile, and stamps it.
    """
    rig, setup, samples = axis.rig, axis.setup(), []
    figures = setup.design.figures
    rig.release()
    async with open_site(read_only=True) as site:
        drive, end = site.drive(setup), rig.truth.time + figures.cycle_time + 5
        while rig.truth.time < end:
            rig.advance(figures.start_time / 8)
            samples.append(dataclasses.replace(await drive.sample(), time=rig.truth.time))
    move = rig.truth.moves[-1]
    rig.lock_out()
    return move, recording_of(samples, drive.profile)


@pytest.mark.parametrize(("family", "link"), FAMILIES_AND_LINKS)
async def test_the_whole_loop(tmp_path, family, link):
    example = FAN.format(ramp=2, pause=10) if family == "lenze-ecs" else "gantry"
    async with bench(tmp_path, family, link, example=example) as axis:
        rig, design, factory = axis.rig, axis.setup().design, held(axis)

        reading = await axis.read()
        assert (reading.sample["speed_rpm"], reading.sample["current_a"]) == (0, 0)
        assert reading.settings == pytest.approx(factory)
        before = compare(design, (await record_a_cycle(axis))[1])
        assert {finding.code for finding in before.findings} & {"ramp_differs", "start_limited"}
        plan = await axis.plan()
        assert not rig.log.writes

        if axis.setup().target.profile.addresses == "recalled":
            with pytest.raises(WriteRefused, match="commission confirm"):
                await axis.apply()
            await axis.confirm()
        result = await axis.apply()
        assert result.succeeded, result.message
        assert held(axis) == pytest.approx(factory | {c.parameter: c.new for c in plan.changes})
        sent = [write.parameter for write in rig.log.writes if write.parameter != "enter"]
        assert sent == [change.parameter for change in plan.changes]
        assert rig.log.eeprom_writes == 0

        move, recording = await record_a_cycle(axis)
        after = compare(design, recording)
        assert after.findings == ()
        assert after.figures["current_rms_a"].verdict == "pass"
        assert after.figures["start_time_s"].measured == pytest.approx(
            design.figures.start_time, rel=0.05
        )
        assert move.start_time_s == pytest.approx(design.figures.start_time, rel=0.03)
        assert move.stop_time_s == pytest.approx(design.figures.stop_time, rel=0.03)

        assert (await axis.apply(kind=Kind.UNDO)).succeeded
        assert held(axis) == pytest.approx(factory)
        assert not rig.log.process_data
        assert rig.inverter.trip is None


@pytest.mark.parametrize("family", FAMILIES)
async def test_saving_later_survives_a_power_cycle_and_is_done_once(tmp_path, family):
    async with bench(tmp_path, family) as axis:
        await axis.confirm()
        await axis.apply()
        written = held(axis)
        assert (await axis.apply(save=True)).saved
        axis.rig.power_cycle()
        assert held(axis) == written
        axis.rig.log.clear()
        assert (await axis.apply(save=True)).succeeded
        assert (len(axis.rig.log.writes), axis.rig.log.eeprom_writes) == (0, 0)


@pytest.mark.parametrize(("family", "link"), FAMILIES_AND_LINKS)
async def test_a_drive_that_holds_its_load_at_zero_speed_is_not_written(tmp_path, family, link):
    async with bench(tmp_path, family, link, example="spindle") as axis:
        rig = axis.rig
        rig.plc.cycle = [dataclasses.replace(move, hold=True) for move in rig.plc.cycle]
        rig.release()
        rig.run_move()
        rig.advance(2)
        assert abs((await axis.sample()).values["speed_rpm"]) < 1
        assert "standstill" in [refusal.guard for refusal in (await axis.plan()).refusals]
