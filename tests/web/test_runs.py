import asyncio

import numpy as np
import pytest

from commission.analysis.recording import Recording
from commission.axis.units import RPM
from commission.service import runs
from commission.service.csv_text import recording_csv
from tests.web.serving import serving


def recording_of(rig, seconds):
    rig.release()
    rows = (";".join(map(str, sample)).replace(".", ",") for sample in rig.record(seconds))
    rig.lock_out()
    return "\n".join(["Zeit [s];A;Strom [A];Moment [Nm]", *rows]).encode("cp1252")


async def test_an_upload_becomes_a_run_once_its_columns_are_picked(served):
    client, axis = served.commissioner, served.axis
    body = recording_of(served.bench.rig, 170)
    assert (await client.post(f"{axis}/uploads", content=body)).status_code == 422
    columns = (await client.post(f"{axis}/uploads/columns", content=body)).json()["columns"]
    assert columns[1]["name"] == "A"
    picked = {"name": "../=run.csv", "speed": "2", "speed_unit": "rpm", "current": "3"}
    run = (await client.post(f"{axis}/uploads", content=body, params=picked)).json()
    assert (run["label"], run["verdict"]) == ("../=run.csv", "fail")

    opened = (await client.get(f"{axis}/runs/{run['id']}")).json()
    start = opened["comparison"]["comparisons"]["start_time_s"]["measured"]
    assert start == pytest.approx(8.99, rel=0.03)
    assert len(opened["measured"]["time_s"]) == 1700
    exported = await client.get(f"{axis}/runs/{run['id']}/recording.csv")
    again = (await client.post(f"{axis}/uploads", content=exported.content)).json()
    assert again["seconds"] == pytest.approx(run["seconds"])
    assert (await client.get(f"{axis}/plan", params={"as_built_run": run["id"]})).json()["changes"]

    await client.delete(f"{axis}/runs/{run['id']}")
    assert [kept["id"] for kept in (await client.get(f"{axis}/runs")).json()] == [again["id"]]


async def test_uploads_at_one_time_keep_to_the_limit_of_runs(served, monkeypatch):
    monkeypatch.setattr(runs, "MOST_RUNS", 2)
    body = "time_s,speed_rpm,current_a\n" + "".join(f"{n / 10},{n},5\n" for n in range(100))
    uploads = (served.commissioner.post(f"{served.axis}/uploads", content=body) for _ in range(6))
    answers = await asyncio.gather(*uploads)
    assert sorted(answer.status_code for answer in answers) == [201] * 2 + [409] * 4


async def test_a_long_run_is_exported_whole_with_its_gaps():
    count = np.arange(25_001.0)
    recording = Recording(count / 10, count * RPM, np.where(count == 1, np.nan, 0), None)
    lines = "".join([piece async for piece in recording_csv(recording)]).splitlines()
    assert lines[:3] == ["time_s,speed_rpm,current_a", "0,0,0", "0.1,1,"]
    assert [line.split(",")[1] for line in lines[1:]] == list(map(str, range(25_001)))


async def test_a_capture_starts_with_the_next_move_and_can_be_ended_early(tmp_path):
    async with serving(tmp_path, time_scale=1, tuned=True) as served:
        client, axis = served.commissioner, served.axis
        await served.until(lambda status: status["link"] == "good")
        assert (await client.post(f"{axis}/capture", json={"label": "x"})).json()[
            "state"
        ] == "armed"
        assert (await client.post(f"{axis}/capture", json={})).status_code == 409
        served.bench.rig.release()
        await served.until(lambda status: status["capture"]["seconds"] > 1)
        run = (await client.post(f"{axis}/capture/finish")).json()["run"]
        speeds = (await client.get(f"{axis}/runs/{run['id']}")).json()["measured"]["speed_rpm"]
        assert (speeds[0], speeds[-1] > 300) == (0, True)
        assert (await client.get(axis)).json()["latest_run"] == run["id"]
