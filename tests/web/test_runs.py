import pytest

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
