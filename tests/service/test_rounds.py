"""The whole service against the simulator's own heating, over Modbus."""

import asyncio
import contextlib
import shutil
import sqlite3
import time
from dataclasses import replace

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.monitor.alarms import SERVICE
from commission.service import history
from commission.service.margins import thermal_of
from commission.service.status import status_of
from commission.store.history import reading, writing
from tests.benches import EXAMPLES, bench
from tests.watching import all_alarms, quickly, until, watching

RUNNING = {"tuned": True, "locked_out": False, "time_scale": 1, "noise": 0.005}


@contextlib.asynccontextmanager
async def running(folder, family="siemens-g120", example="gantry", built=(), **options):
    """`built` is what differs on the machine from its axis file, as (designed, built) texts."""
    text = (EXAMPLES / f"{example}.toml").read_text("utf-8")
    for designed, real in built:
        text = text.replace(designed, real)
    async with bench(folder, family, example=text, **RUNNING | options) as axis:
        for designed, real in built:
            axis.edit(real, designed)
        yield axis


def only(plant):
    return next(iter(plant.axes.values()))


def kinds(plant, owner=None):
    return {alarm.kind for alarm in plant.board.active(only(plant).id if owner is None else owner)}


OVERLOADS = {
    "motor": {"extra_friction": 150, "built": [('pause = "30 s"', 'pause = "3.0 s"')]},
    "converter": {"example": "hoist", "heavier": 1.4, "built": [('"8 m"', '"90.0 m"')]},
    "resistor": {"example": "hoist", "built": [('"8 m"', '"60.0 m"')]},
}


# The plain converter tells no temperature or utilisation, so there the models are on their own.
@pytest.mark.parametrize("family", ["siemens-g120", "plain"])
@pytest.mark.parametrize("part", OVERLOADS)
def test_an_overloaded_part_raises_its_alarm_before_its_limit(tmp_path, part, family):
    async def story(_):
        async with running(tmp_path, family, **OVERLOADS[part]) as axis:
            heat = axis.rig.inverter.heat
            async with watching(axis.path, rate=4) as plant:
                await until(lambda: f"{part}_hot" in kinds(plant), 600, every=0.5)
                alarmed, used = axis.rig.truth.time, getattr(heat, part)
            assert used < 0.97
            assert axis.rig.inverter.trip is None
            axis.rig.run_until(lambda: getattr(heat, part) >= 1, limit=7200)
            print(f"{part}, {family}: at {used:.0%}, {axis.rig.truth.time - alarmed:.0f} s ahead")

    quickly(story)


@pytest.mark.parametrize("example", ["gantry", "hoist"])
def test_the_designed_duty_raises_nothing(tmp_path, example):
    async def story(_):
        async with running(tmp_path, example=example) as axis, watching(axis.path, rate=5) as plant:
            await asyncio.sleep(3 * only(plant).design.figures.cycle_time + 20)
            assert await all_alarms(plant) == []
            assert status_of(only(plant)).verdict is not None
            thermal = await thermal_of(only(plant).heat)
            designed = 3600 / only(plant).design.figures.cycle_time
            assert thermal.cycles_per_hour == pytest.approx(designed, rel=0.03)
            for gauge in thermal.parts:
                assert gauge.settles_pct == pytest.approx(gauge.designed_pct, rel=0.1)
            gearbox = thermal.gearbox
            assert gearbox.torque_nm == pytest.approx(gearbox.designed_torque_nm, rel=0.1)
            assert len((await plant.history.read(reading.wear, only(plant).name))[0]) == 1

    quickly(story)


def test_a_machine_that_differs_is_one_alarm_with_its_recording(tmp_path):
    async def story(_):
        async with running(tmp_path, drag=1.6) as axis, watching(axis.path) as plant:
            await asyncio.sleep(240)
            (alarm,) = await all_alarms(plant)
            assert alarm.kind == "deviation"
            assert len(await plant.history.read(reading.captured, alarm.id)) == pytest.approx(
                900, abs=9
            )
            around = await plant.history.read(history.curves_around, alarm)
            assert (around.time_s[0], around.time_s[-1]) == pytest.approx((-60, 30), abs=0.3)

    quickly(story)


def test_a_gearbox_that_works_far_harder_than_designed_is_an_alarm(tmp_path):
    async def story(_):
        busy = [('pause = "30 s"', 'pause = "3.0 s"')]
        async with running(tmp_path, built=busy) as axis, watching(axis.path, rate=2) as plant:
            await until(lambda: "gearbox_load" in kinds(plant), 900, every=5)

    quickly(story)


def test_a_setting_changed_at_the_keypad_is_an_alarm(tmp_path):
    async def story(_):
        async with bench(tmp_path, "siemens-g120") as axis:
            await axis.apply(save=True)
            async with watching(axis.path, rate=1) as plant:
                await asyncio.sleep(30)
                assert kinds(plant) == set()
                axis.rig.drive.set("p1120", 7.0)
                await until(lambda: kinds(plant) == {"drift"}, 900, every=1)

    quickly(story)


def test_rising_friction_is_an_alarm(tmp_path):
    def worn(db):
        for day in range(30):
            writing.keep_wear(
                db, "Gantry long travel", time.time() - 86_400 * (30 - day), 20 + day / 3, 2.6
            )

    async def story(_):
        async with bench(tmp_path, "plain") as axis, watching(axis.path, rate=1) as plant:
            await plant.history.write(worn)
            await until(lambda: kinds(plant) == {"wear"}, every=1)
            assert "Friction has risen by 4" in (await all_alarms(plant))[0].text

    quickly(story)


def test_a_lost_link_is_no_rest_and_a_short_one_no_alarm(tmp_path):
    async def story(_):
        overloaded = running(tmp_path, "plain", timeout=1, **OVERLOADS["motor"])
        async with overloaded as axis, watching(axis.path, rate=4) as plant:
            await asyncio.sleep(100)
            for seconds in (1, 1, 1, 120):
                assert "link_lost" not in kinds(plant)
                axis.rig.faults.always("lose_request")
                await asyncio.sleep(seconds)
                lost = status_of(only(plant))
                axis.rig.faults.clear()
                await asyncio.sleep(20)
            assert "link_lost" in {alarm.kind for alarm in lost.alarms}
            assert lost.thermal.estimated
            assert status_of(only(plant)).link == "good"
            assert only(plant).heat.utilisation["motor"] > axis.rig.inverter.heat.motor
            assert "hot side" in (await thermal_of(only(plant).heat)).notes[0]

    quickly(story)


@pytest.mark.parametrize("step", [0, -1e6, 1e6])
def test_the_heat_survives_a_restart_whatever_the_clock_does(tmp_path, step):
    async def story(clock):
        async with running(tmp_path, "plain", **OVERLOADS["motor"]) as axis:
            async with watching(axis.path, rate=2) as plant:
                await asyncio.sleep(150)
                before = only(plant).heat.utilisation["motor"]
                settles = only(plant).heat.forecast("motor").settles
            clock.offset += step
            await asyncio.sleep(5)
            async with watching(axis.path, rate=2) as plant:
                await asyncio.sleep(2)
                after = only(plant).heat.utilisation["motor"]
                assert "motor_hot" in kinds(plant)
        assert 0.6 < before < after + 0.005 < (settles + 0.02 if step else before + 0.03)

    quickly(story)


def test_a_clock_that_steps_while_it_runs_changes_no_model(tmp_path):
    def heat_after(steps, folder):
        async def story(clock):
            async with (
                running(tmp_path, "plain") as axis,
                watching(axis.path, folder=folder) as plant,
            ):
                for step in steps:
                    await asyncio.sleep(30)
                    clock.offset += step
                await asyncio.sleep(30)
                assert await all_alarms(plant) == []
                kept = await plant.history.read(reading.samples, only(plant).name, 0, 1e10)
                return [*only(plant).heat.utilisation.values(), len(kept) / 1000]

        folder.mkdir()
        return quickly(story)

    stepped = heat_after([-86_400, 3e8, -3e8], tmp_path / "stepped")
    assert stepped == pytest.approx(heat_after([0, 0, 0], tmp_path / "steady"), abs=0.02)


def test_an_edited_file_keeps_its_heat(tmp_path):
    async def story(_):
        overloaded = running(tmp_path, "plain", **OVERLOADS["motor"])
        async with overloaded as axis, watching(axis.path, rate=2) as plant:
            await asyncio.sleep(120)
            before = only(plant).heat
            axis.edit("format = 1", "format = 1 # edited")
            await until(lambda: only(plant).heat not in (None, before))
            assert before.utilisation["motor"] > 0.6
            assert only(plant).heat.utilisation["motor"] == pytest.approx(
                before.utilisation["motor"], abs=0.02
            )

    quickly(story)


def test_a_broken_file_and_a_dead_drive_are_shown_and_stop_nothing(tmp_path):
    async def story(_):
        async with running(tmp_path) as axis:
            text = axis.path.read_text("utf-8")
            async with bench(tmp_path, "plain", example=text.replace("Gantry", "Dead")) as dead:
                pass
            (tmp_path / "broken.toml").write_text("format = ")
            (tmp_path / "draft.toml").write_text(text.replace("Gantry", "Draft").split("[conn")[0])
            async with watching(tmp_path) as plant:
                await asyncio.sleep(20)
                shown = {name: status_of(one) for name, one in plant.axes.items()}
                assert {name: [a.kind for a in one.alarms] for name, one in shown.items()} == {
                    "broken": ["axis_file"],
                    "draft": [],
                    dead.path.stem: ["link_lost"],
                    axis.path.stem: [],
                }
                assert shown[axis.path.stem].link == "good"
                (tmp_path / "broken.toml").unlink()
                await asyncio.sleep(5)
                assert [a.kind for a in await all_alarms(plant) if not a.cleared] == ["link_lost"]

    quickly(story)


def test_the_alarms_of_an_axis_that_is_no_longer_served_are_cleared(tmp_path):
    async def story(_):
        (broken := tmp_path / "broken.toml").write_text("format = ")
        for places, active in (([broken], True), ([broken], True), ([], False)):
            async with watching(*places) as plant:
                await asyncio.sleep(10)
                assert [alarm.cleared is None for alarm in await all_alarms(plant)] == [active]

    quickly(story)


def test_an_axis_without_a_rated_current_has_history_and_no_model(tmp_path):
    async def story(_):
        async with running(tmp_path) as axis:
            axis.edit('rated_current = "11 A"', "")
            async with watching(axis.path) as plant:
                await asyncio.sleep(10)
                assert status_of(only(plant)).thermal is None
                assert "rated_current" in only(plant).ward.problem
                assert (
                    len(await plant.history.read(reading.samples, only(plant).name, 0, 1e10)) > 80
                )

    quickly(story)


@pytest.mark.parametrize("how", ["by SQLite", "by the free space"])
def test_a_full_disk_stops_history_and_not_watching(tmp_path, monkeypatch, how):
    def no_room(*_):
        raise sqlite3.OperationalError("database or disk is full")

    async def story(_):
        async with running(tmp_path) as axis, watching(axis.path) as plant:
            await asyncio.sleep(10)
            with monkeypatch.context() as patch:
                if how == "by SQLite":
                    patch.setattr(writing, "append", no_room)
                else:
                    usage = shutil.disk_usage(tmp_path)._replace(free=0)
                    patch.setattr(shutil, "disk_usage", lambda _: usage)
                await asyncio.sleep(70)
                assert kinds(plant, SERVICE) == {"history_stopped"}
                assert status_of(only(plant)).link == "good"
                assert only(plant).heat.forecast("motor") is not None
            await asyncio.sleep(45)
            assert kinds(plant, SERVICE) == set()
            kept = await plant.history.read(reading.samples, only(plant).name, 0, 1e10)
            assert np.diff(kept[:, 0]).max() < 0.5 < 120 < np.ptp(kept[:, 0])

    quickly(story)


def test_a_figure_that_fails_with_no_cause_is_a_deviation(tmp_path, monkeypatch):
    def causeless(design, recording):
        return replace(compare(design, recording), findings=())

    async def story(_):
        async with running(tmp_path, heavier=1.4) as axis, watching(axis.path, rate=5) as plant:
            await until(lambda: "deviation" in kinds(plant), 300, every=5)
            assert any("designed" in alarm.text for alarm in await all_alarms(plant))

    monkeypatch.setattr("commission.service.watcher.compare", causeless)
    quickly(story)


def test_a_forecast_that_fails_costs_no_saved_heat(tmp_path, monkeypatch):
    def failing(ward, now):
        raise ArithmeticError

    async def story(_):
        async with running(tmp_path) as axis, watching(axis.path, rate=2) as plant:
            await asyncio.sleep(25)
            ((taken, _),) = (await plant.history.read(reading.heat)).values()
            await asyncio.sleep(15)
            assert (await plant.history.read(reading.heat))[only(plant).name][0] > taken

    monkeypatch.setattr("commission.service.ward.Ward.review", failing)
    quickly(story)
