"""A refused write says which guard refused, and leaves the drive unchanged."""

import asyncio
import shutil
import sqlite3

import pytest

from commission.drives.errors import ParameterRefused
from commission.drives.writer import Writer
from commission.errors import InputError
from commission.service import reading
from commission.service.site import open_site
from commission.store import journal
from commission.store.journal import Kind, Outcome
from commission.writeback.path import Consent, WriteRefused
from commission.writeback.plan import Request, parse_adjustments
from tests.benches import bench


@pytest.fixture
async def gantry(tmp_path):
    async with bench(tmp_path, "siemens-g120") as axis:
        yield axis


@pytest.fixture
async def hoist(tmp_path):
    async with bench(tmp_path, "siemens-g120", example="hoist") as axis:
        yield axis


async def refused(axis, attempt=None, **request):
    axis.rig.log.clear()
    with pytest.raises(WriteRefused, match="The drive is unchanged") as caught:
        await (attempt or axis.apply(**request))
    assert not [sent for sent in axis.rig.log.requests if sent.writes]
    return [refusal.guard for refusal in caught.value.refusals]


async def write(site, axis, plan_id, **request):
    consent, subject = Consent(plan_id, "a test"), site.subject(axis.setup())
    return await site.writeback.write(subject, Request(**request), consent, lambda *_: None)


async def test_a_moving_drive(gantry):
    gantry.rig.release()
    gantry.rig.advance(8)
    assert await refused(gantry) == ["standstill"]


async def test_a_design_that_fails_is_told_the_ramps_that_would_hold(gantry):
    gantry.edit('accelerate = "2 s"', 'accelerate = "0.8 s"')
    assert await refused(gantry) == ["design"]
    plan = await gantry.plan()
    assert not plan.changes
    start = plan.refusals[0].text.split("a start of ")[1].split()[0]
    gantry.edit('accelerate = "0.8 s"', f'accelerate = "{start} s"')
    assert (await gantry.apply()).succeeded


@pytest.mark.parametrize(
    ("old", "new", "guard"),
    [
        ('model = "6SL3224-0BE31-8AA0"', 'family = "PM240"', "axis"),
        ('[brake]\ntorque = "260 Nm"', "", "axis"),
        ('[resistor]\nmodel = "6SE6400-4BD21-2DA0"\nseries = 2\nparallel = 2', "", "axis"),
        ("0BE31-8AA0", "0BE33-7AA0", "nameplate"),
        ('"35.5 A"', '"32 A"', "nameplate"),
    ],
)
async def test_an_axis_file_that_does_not_fit(hoist, old, new, guard):
    hoist.edit(old, new)
    assert guard in await refused(hoist)


@pytest.mark.parametrize(
    ("request_", "guard"),
    [
        ({"adjust": {"p1520": 80}}, "load"),
        ({"adjust": {"p0640": 30}}, "load"),
        ({"adjust": {"p1120": 0.5}}, "load"),
        ({"adjust": {"p1082": 3000}}, "load"),
        ({"adjust": {"p1520": 5000}}, "load"),
        ({"adjust": {"p1135": 9999}}, "range"),
    ],
)
async def test_a_users_own_value_meets_the_same_guards(hoist, request_, guard):
    assert guard in await refused(hoist, **request_)


async def test_a_limit_that_could_not_hold_the_load_cannot_be_left_as_it_is(hoist):
    hoist.rig.drive.set("p1520", 50)
    assert await refused(hoist, leave_out=frozenset({"p1520"})) == ["load"]


async def test_ramps_are_derived_around_what_the_user_chose(gantry):
    await gantry.apply(leave_out=frozenset({"P1082"}), adjust={"p1121": 4})
    held = gantry.rig.drive.get
    assert (held("p1082"), held("p1121")) == (1500, 4)
    assert held("p1120") == pytest.approx(2 * 1500 / 1348.4, abs=0.002)


@pytest.mark.parametrize("name", ["p0970", "p2000", "p0971", "r0052", "save"])
async def test_nothing_but_a_setting_can_be_named(gantry, name):
    with pytest.raises(InputError, match="not a setting"):
        await gantry.apply(adjust={name: 1})


@pytest.mark.parametrize("pairs", [["p1120"], ["p1120=x"], ["p1082=1,450"], ["a=1", "a=2"]])
def test_a_value_that_is_unclear(pairs):
    with pytest.raises(InputError):
        parse_adjustments(pairs)
    assert parse_adjustments(["p1120 = 2,5"]) == {"p1120": 2.5}


@pytest.mark.parametrize("value", [float("nan"), float("inf"), -1.0])
async def test_a_value_that_is_no_size(gantry, value):
    with pytest.raises(InputError):
        await gantry.apply(adjust={"p1120": value})


async def test_a_plan_is_void_once_the_drive_or_the_file_has_changed(gantry):
    async with open_site() as site:
        plan = await gantry.plan()
        gantry.rig.drive.set("p1135", 3)
        assert await refused(gantry, write(site, gantry, plan.id)) == ["plan"]
        plan = await gantry.plan()
        gantry.edit('pause = "30 s"', 'pause = "31 s"')
        assert await refused(gantry, write(site, gantry, plan.id)) == ["plan"]
        trail = await reading.audit_trail(site, plan.axis, 10)
    assert [(line.who, line.outcome) for line in trail] == [("a test", Outcome.REFUSED)] * 2


async def test_the_first_write_binds_the_drive_against_its_twin(gantry, tmp_path):
    (tmp_path / "twin").mkdir()
    await gantry.apply()
    async with bench(tmp_path / "twin", "siemens-g120") as twin:
        assert await refused(twin) == ["binding"]
        assert await refused(twin, kind=Kind.UNDO) == ["binding"]
        assert (await twin.apply(rebind=True)).succeeded
        twin.edit("Gantry long travel", "Second gantry")
        assert await refused(twin) == ["binding"]


async def test_of_two_writers_one_wins_and_the_other_is_told(gantry):
    plan = await gantry.plan()
    async with open_site() as one, open_site() as other:
        attempts = (write(site, gantry, plan.id) for site in (one, other))
        won, lost = await asyncio.gather(*attempts, return_exceptions=True)
    assert won.succeeded
    assert [refusal.guard for refusal in lost.refusals] == ["writer"]
    assert len(gantry.rig.log.writes) == len(plan.changes)


async def test_a_full_disk(gantry, monkeypatch):
    full = shutil.disk_usage(".")._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    assert await refused(gantry) == ["journal"]


async def test_a_journal_that_cannot_be_written(gantry, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(journal, "begin", full)
    assert await refused(gantry) == ["journal"]


async def test_read_only_stops_a_write_in_the_path_and_again_at_the_link(gantry):
    plan = await gantry.plan()
    async with open_site(read_only=True) as site:
        assert await refused(gantry, write(site, gantry, plan.id)) == ["read-only"]
        writer = Writer(site.drive(gantry.setup()), 0)
        for attempt in (writer.write("p1120", 5), writer.save_all()):
            with pytest.raises(ParameterRefused, match="read-only"):
                await attempt
    assert not [sent for sent in gantry.rig.log.requests if sent.writes]


async def test_an_unfinished_write_blocks_the_next_until_it_is_undone(gantry):
    gantry.rig.faults.on_write("p1082", "start")
    result = await gantry.apply()
    assert result.outcome is Outcome.UNFINISHED
    assert await refused(gantry, kind=Kind.UNDO) == ["standstill"]
    gantry.rig.lock_out()
    assert len((await gantry.read()).unfinished) == 1
    gantry.edit("Gantry long travel", "Renamed meanwhile")
    assert await refused(gantry) == ["unfinished"]
    assert (await gantry.apply(kind=Kind.UNDO)).succeeded
    assert all(
        gantry.rig.drive.get(c.parameter) == pytest.approx(c.old) for c in result.plan.changes
    )
    assert (await gantry.apply()).succeeded


async def test_a_longer_stop_and_a_higher_speed_are_called_out(gantry):
    for name, value in {"p1121": 1, "p1082": 1400}.items():
        gantry.rig.drive.set(name, value)
    longer, higher = (await gantry.plan()).warnings[-2:]
    assert (
        "Longer stop (p1121): stop 2 s, was 0.963 s; stopping distance 1 m, was 0.482 m" in longer
    )
    assert higher.startswith("Higher speed (p1082)")


@pytest.mark.parametrize("p1082", [600, 1416, 1500, 3000, 4500])
async def test_the_start_is_as_designed_whatever_the_maximum_speed_was(gantry, p1082):
    rig = gantry.rig
    rig.drive.set("p1082", p1082)
    rig.drive.set("p1135", 3)
    await gantry.apply()
    assert rig.drive.get("p1082") / rig.drive.get("p1135") == pytest.approx(p1082 / 3, rel=0.002)
    rig.release()
    assert rig.run_move().start_time_s == pytest.approx(2, rel=0.03)
    assert not rig.log.process_data


async def test_without_a_rated_current_the_current_limit_is_left_alone(gantry):
    gantry.edit('rated_current = "11 A"\n', "")
    plan = await gantry.plan()
    assert "rated_current" in plan.skipped["p0640"]
    assert "p1120" in [change.parameter for change in plan.changes]


async def test_undo_does_not_warn_of_a_limit_that_has_no_effect(tmp_path):
    async with bench(tmp_path, "sew-movidrive-b") as axis:
        assert "P304" in (await axis.apply()).plan.skipped
        plan = await axis.plan(kind=Kind.UNDO)
    assert plan.changes
    assert not any("P304" in warning for warning in plan.warnings)


async def test_a_converter_named_by_its_family_is_refused_with_the_line_to_write(tmp_path):
    async with bench(tmp_path, "lenze-9300") as axis:
        line = f'model = "{axis.rig.drive.model}"'
        axis.edit(line, 'family = "9300"')
        (refusal,) = (await axis.plan()).refusals
    assert (refusal.guard, refusal.text.endswith(line)) == ("axis", True)
