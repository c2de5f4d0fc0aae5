import asyncio

import httpx
import pytest

from commission.service import watcher
from tests.web.serving import serving


async def test_a_plan_is_written_once_and_enters_the_audit_trail(served):
    client, axis, rig = served.commissioner, served.axis, served.bench.rig
    plan = (await client.get(f"{axis}/plan", params={"set": "p1121=3"})).json()
    order = {"plan_id": plan["id"], "set": ["p1121=3"], "locked_out": True}
    result = (await client.post(f"{axis}/writes", json=order)).json()
    assert (result["succeeded"], result["holds"]["p1121"], rig.drive.get("p1121")) == (True, 3, 3)
    assert "p1121" in (await client.get(axis)).json()["unsaved"]

    again = await client.post(f"{axis}/writes", json=order)
    assert (again.status_code, again.json()["refusals"][0]["guard"]) == (409, "plan")
    assert len(rig.log.writes) == len(plan["changes"])
    trail = (await served.viewer.get(f"{axis}/writes")).json()
    assert [(line["who"], line["outcome"]) for line in trail] == [
        ("a commissioner", "refused"),
        ("a commissioner", "done"),
    ]
    assert (await served.apply(kind="undo")).json()["succeeded"]
    assert rig.drive.get("p1121") == 10


@pytest.mark.parametrize(
    "differing",
    [{"locked_out": False}, {"locked_out": None}, {"set": ["p1121=3"]}, {"kind": "undo"}],
)
async def test_an_order_must_be_the_very_plan_with_the_axis_locked_out(served, differing):
    plan = (await served.viewer.get(f"{served.axis}/plan")).json()
    order = {"plan_id": plan["id"], "locked_out": True, **differing}
    answer = await served.commissioner.post(f"{served.axis}/writes", json=order)
    assert answer.status_code in (409, 422)
    assert not served.bench.rig.log.writes


async def test_a_write_outlives_its_request_and_holds_off_a_second(served):
    rig, client = served.bench.rig, served.commissioner
    plan = (await client.get(f"{served.axis}/plan")).json()
    order = {"plan_id": plan["id"], "locked_out": True}
    rig.faults.delay = 1.0
    rig.faults.on_write("p1082", "delay_reply")
    first = asyncio.create_task(client.post(f"{served.axis}/writes", json=order))
    await served.until(lambda write: write and write["read_back"], f"{served.axis}/writes/latest")
    first.cancel()
    await asyncio.wait([first])
    assert (await client.post(f"{served.axis}/writes", json=order)).status_code == 409
    await served.until(lambda status: not status["writing"])
    assert rig.drive.get("p1121") == pytest.approx(2.101)
    assert len(rig.log.writes) == len(plan["changes"])


async def test_read_only_reads_parameters_and_writes_none(tmp_path):
    async with serving(tmp_path, read_only=True) as served:
        assert (await served.viewer.get(f"{served.axis}/reading")).json()["settings"][
            "p1082"
        ] == 1500
        refused = await served.apply(save=True)
        assert (refused.status_code, refused.json()["refusals"][0]["guard"]) == (409, "read-only")
        assert not [sent for sent in served.bench.rig.log.requests if sent.writes]


async def test_the_service_notices_drift_by_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(watcher, "SETTINGS_EVERY", 0.3)
    async with serving(tmp_path) as served:
        await served.apply()
        assert (await served.viewer.get(served.axis)).json()["drift"] == ""
        served.bench.rig.power_cycle()
        assert "power cycle" in (await served.until(lambda status: status["drift"]))["drift"]


async def test_an_unfinished_write_is_flagged_at_the_next_start(tmp_path):
    async with serving(tmp_path) as served:
        served.bench.rig.faults.on_write("p1082", "start")
        result = (await served.apply()).json()
        assert (result["outcome"], result["holds"]["p1120"]) == ("unfinished", 10)
    async with serving(tmp_path) as served:
        assert await served.until(lambda status: status["unfinished_write"])


async def test_confirmation_and_snapshots(tmp_path):
    async with serving(tmp_path, "sew-moviaxis") as served:
        client, axis = served.commissioner, served.axis
        assert (await served.apply()).json()["refusals"][0]["guard"] == "confirmation"
        shown = (await client.get(f"{axis}/confirmation")).json()
        assert (await client.post(f"{axis}/confirmation", json={"id": "other"})).status_code == 409
        await client.post(f"{axis}/confirmation", json={"id": shown["id"]})
        kept = (await client.post(f"{axis}/snapshots", json={"label": "before"})).json()
        changes = (await served.apply()).json()["changes"]
        tuned = (await client.post(f"{axis}/snapshots", json={"label": "after"})).json()
        differences = f"{axis}/snapshots/{kept['id']}/differences"
        assert len((await client.get(differences)).json()) == len(changes) > 0
        too_weak = await served.apply(kind="restore", snapshot=kept["id"])
        assert too_weak.json()["refusals"][0]["guard"] == "load"
        served.bench.rig.drive.set("9571.1", 100)
        assert (await served.apply(kind="restore", snapshot=tuned["id"])).json()["succeeded"]
        assert served.bench.rig.drive.get("9571.1") == pytest.approx(tuned["settings"]["9571.1"])


async def test_a_drive_that_is_gone_shows_no_values_and_is_no_server_error(tmp_path):
    async with serving(tmp_path, timeout=0.3) as served:
        await served.until(lambda status: status["link"] == "good")
        served.bench.rig.faults.always("lose_request")
        assert (await served.until(lambda status: status["link"] == "lost"))["sample"] == {}
        answer = await served.viewer.get(f"{served.axis}/plan")
        assert answer.status_code == httpx.codes.FAILED_DEPENDENCY
        assert (
            None
            in (await served.viewer.get(f"{served.axis}/trace")).json()["measured"]["speed_rpm"]
        )
