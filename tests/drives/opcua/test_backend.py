import asyncio
import itertools
from contextlib import aclosing, suppress

import pytest

from commission.drives.errors import NoAnswer, ParameterRefused
from commission.drives.opcua import heartbeat, job_block
from commission.drives.sample import Quality
from commission.drives.writer import Writer
from commission.errors import Unreachable
from commission.monitor.poller import poll
from commission.service.site import open_site
from commission.writeback.path import WriteRefused
from simulators import opcua
from tests.benches import bench

G120 = "siemens-g120"
TAGS_ONLY = """namespace = "http://www.siemens.com/simatic-s7-opcua"
[connection.nodes]
speed_rpm = "/PLC/Drive/Speed"
current_a = 'ns=3;s="Drive"."Current"'
C0150 = '"Drive"."StatusWord"'
C0011 = '"Actual"."C0011"'
C0012 = { node = '"Actual"."C0012"', write = '"Set"."C0012"' }
C0013 = { node = '"Actual"."C0013"', write = '"Set"."C0013"' }
C0022 = { node = '"Actual"."C0022"', write = '"Set"."C0022"' }
"""


async def next_with(samples, quality):
    async for sample in samples:
        if sample.quality is quality:
            return sample
    raise AssertionError("the subscription ended")


async def test_telegram_words_are_signed_and_refer_to_a_parameter_or_a_number(tmp_path):
    async with bench(tmp_path, G120, "opcua", example="hoist", locked_out=False) as axis:
        rig = axis.rig
        rig.run_until(lambda: rig.drive.readings.speed_rpm() < -1300)
        word = """{{ node = '"Telegram"."{}"', reference = {} }}"""
        axis.edit("""'"Drive"."Speed"'""", word.format("NIST_A", '"p2000"'))
        axis.edit("""'"Drive"."Current"'""", word.format("IAIST", round(rig.drive.get("p2002"), 2)))
        values = (await axis.sample()).values
        assert values["speed_rpm"] == pytest.approx(rig.drive.readings.speed_rpm(), abs=0.1)
        assert values["current_a"] == pytest.approx(rig.drive.readings.current_a(), abs=0.01)


async def test_settings_are_written_to_tags_where_there_is_no_job_block(tmp_path):
    async with bench(tmp_path, "lenze-9300", "opcua", connection=TAGS_ONLY) as axis:
        with pytest.raises(WriteRefused, match="no way to save"):
            await axis.apply(save=True)
        assert (await axis.apply()).succeeded
        axis.rig.release()
        assert axis.rig.run_move().start_time_s == pytest.approx(2, rel=0.03)
        axis.edit('"Actual"."C0012"', '"Set"."C0012"')
        assert any("only the PLC's memory" in text for text in (await axis.plan()).warnings)


async def test_a_job_block_saves_refuses_in_words_and_serves_one_job_at_a_time(tmp_path):
    async with bench(tmp_path, "sew-movidrive-b", "opcua") as axis, open_site() as site:
        drive, simulated = site.drive(axis.setup()), axis.rig.drive
        writer = Writer(drive, 0)
        await writer.write("P130", 3.5, persist=True)
        await writer.write("P131", 4.5)
        assert (simulated.saved("P130"), simulated.saved("P131")) == (3.5, 2)
        with pytest.raises(ParameterRefused, match="outside its range"):
            await writer.write("P130", 5000)
        other = site.drive(axis.setup())
        assert await asyncio.gather(drive.read("P130"), other.read("P131")) == [3.5, 4.5]


async def test_a_fault_at_any_request_of_a_job_changes_no_other_parameter(tmp_path, monkeypatch):
    async with bench(tmp_path, G120, "opcua") as axis, open_site() as site:
        drive, rig = site.drive(axis.setup()), axis.rig
        for nth, fault in itertools.product(range(1, 17), ("drop_write", "disconnect")):
            assert await drive.read("p1082") == 1500
            before, wanted = rig.drive.get("p1120"), rig.drive.get("p1120") + 1
            rig.log.clear()
            rig.faults.at(nth, fault)
            with monkeypatch.context() as impatient:
                impatient.setattr(job_block, "PATIENCE", 0.2)
                with suppress(Unreachable):
                    await Writer(drive, 0).write("p1120", wanted)
            rig.faults.clear()
            assert await drive.read("p1120") == rig.drive.get("p1120") in (before, wanted)
            assert [(w.parameter, w.new) for w in rig.log.writes] in ([], [("p1120", wanted)])


async def test_a_subscription_gives_samples_in_order_and_gaps_for_what_is_not_live(
    tmp_path, monkeypatch
):
    options = {"locked_out": False, "time_scale": 1}
    async with bench(tmp_path, G120, "opcua", **options) as axis, open_site() as site:
        plc = axis.server.plc
        axis.rig.advance(2)
        async with aclosing(poll(site.drive(axis.setup()), 10)) as samples:
            await next_with(samples, Quality.GOOD)
            asked = axis.rig.log.request_count
            good = [await next_with(samples, Quality.GOOD) for _ in range(8)]
            assert axis.rig.log.request_count - asked < 4
            for earlier, later in itertools.pairwise(good):
                assert later.time - earlier.time > 0.049
                assert later.values["speed_rpm"] >= earlier.values["speed_rpm"] > 0

            plc.reaches_drive = False
            while "connection to the drive" not in (await next_with(samples, Quality.LOST)).problem:
                pass
            plc.reaches_drive = True
            await next_with(samples, Quality.GOOD)

            monkeypatch.setattr(heartbeat, "STOPPED_AFTER", 0.3)
            plc.stopped = True
            assert "STOP" in (await next_with(samples, Quality.STALE)).problem


async def test_a_stopped_plc_is_stale_from_the_first_sample(tmp_path, monkeypatch):
    monkeypatch.setattr(heartbeat, "STOPPED_AFTER", 0.1)
    monkeypatch.setattr(job_block, "PATIENCE", 0.1)
    async with bench(tmp_path, G120, "opcua") as axis:
        axis.server.plc.stopped = True
        assert (await axis.sample()).quality is Quality.STALE
        with pytest.raises(NoAnswer, match="in RUN"):
            await axis.plan()


async def test_watching_goes_on_after_the_plc_restarts(tmp_path):
    async with open_site() as site:
        async with bench(tmp_path, G120, "opcua") as axis:
            samples = poll(site.drive(axis.setup()), 10)
            await next_with(samples, Quality.GOOD)
        async with aclosing(samples):
            lost = await next_with(samples, Quality.LOST)
            async with opcua.serve(axis.rig, axis.server.port):
                assert (await next_with(samples, Quality.GOOD)).time > lost.time


async def test_another_certificate_at_the_same_address_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("COMMISSION_OPCUA_PASSWORD", "secret")
    async with bench(tmp_path, G120, "opcua") as axis:
        axis.edit("opc.tcp://", "opc.tcp://anna@")
    secure = {"port": axis.server.port, "secure": True, "users": {"anna": "secret"}}
    async with opcua.serve(axis.rig, **secure):
        assert (await axis.sample()).quality is Quality.GOOD
    async with opcua.serve(axis.rig, **secure):
        with pytest.raises(Unreachable, match=r"certificate .* has changed"):
            await axis.sample()


def test_a_heartbeat_that_moved_long_ago_proves_nothing():
    heart = heartbeat.Heartbeat()
    assert [heart.moves(1, 0.0), heart.moves(2, 0.1)] == [False, True]
    heart.forget_if_old(600.0)
    assert not heart.moves(3, 600.0)
