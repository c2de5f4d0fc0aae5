import os
import tomllib
from importlib import resources

import pytest

HOIST = (resources.files("commission") / "examples" / "hoist.toml").read_text("utf-8")


async def preview(served, text=HOIST, *edits):
    edits = [{"path": path, "value": value} for path, value in edits]
    return (await served.commissioner.post("/previews", json={"text": text, "edits": edits})).json()


async def test_an_edit_keeps_every_comment_and_changes_the_design(served):
    before = await preview(served)
    after = await preview(served, HOIST, (["machine", "inertia"], "160 kg m^2"))
    assert after["text"] == HOIST.replace('"16 kg m^2"', '"160 kg m^2"') != HOIST
    assert after["design"]["figures"]["inertia_kgm2"] > before["design"]["figures"]["inertia_kgm2"]


async def test_moves_and_tables_can_be_added_and_taken_away(served):
    move = tomllib.loads(HOIST)["cycle"][0] | {"speed": "0.1 m/s"}
    edits = (["cycle", 2], move), (["cycle", 0], None), (["brake"], None), (["start", "x"], 1)
    values = (await preview(served, HOIST, *edits))["values"]
    assert [entry["speed"] for entry in values["cycle"]] == ["-0.3 m/s", "0.1 m/s"]
    assert ("brake" in values, values["start"]) == (False, {"x": 1})


async def test_faults_come_with_their_fields(served):
    edits = (["cycle", 1, "speed"], "0.3 kg"), (["machine", "efficiency"], 90)
    found = await preview(served, HOIST, *edits)
    assert {tuple(f["path"]) for f in found["faults"]} == {tuple(path) for path, _ in edits}
    found = await preview(served, HOIST, (["connection", "url"], "modbus"))
    assert [fault["path"] for fault in found["faults"]] == [["connection", "url"]]
    assert found["design"]


@pytest.mark.parametrize("path", [["name", "x"], ["cycle", 9, "speed"], ["cycle", -1], [0]])
async def test_an_edit_that_cannot_be_made(served, path):
    assert "cannot be changed" in (await preview(served, HOIST, (path, "1")))["error"]


async def test_two_people_cannot_overwrite_each_other_unawares(served):
    client, path = served.commissioner, served.bench.path
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    opened = (await client.get(f"{served.axis}/file")).json()

    async def save(pause):
        text = opened["text"].replace('"30 s"', pause)
        body = {"text": text, "version": opened["version"]}
        return (await client.put(f"{served.axis}/file", json=body)).status_code

    assert [await save(pause) for pause in ('"-1 s"', '"40 s"', '"50 s"')] == [422, 200, 409]
    assert b'pause = "40 s"\r\n' in path.read_bytes()
    assert (await client.get(f"{served.axis}/design")).json()["figures"]["cycle_time_s"] == 70


async def test_an_axis_is_made_inside_the_data_folder_whatever_its_name(served, data_folder):
    client = served.commissioner
    text = (await preview(served, HOIST, (["name"], "../../<b>Hub</b>"), (["connection"], None)))[
        "text"
    ]
    made = (await client.post("/axes", json={"text": text})).json()
    assert (made["id"], made["name"]) == ("b-hub-b", "../../<b>Hub</b>")
    assert (data_folder / "axes" / "b-hub-b.toml").read_text("utf-8") == text
    assert (await client.post("/axes", json={"text": text})).status_code == 422
    assert (await client.delete(served.axis)).status_code == 409
    assert (await client.delete("/axes/b-hub-b")).status_code == 204
    assert (
        len((await client.get("/axes")).json()) == len(list((data_folder / "axes").iterdir())) == 1
    )


async def test_no_path_reaches_outside_the_data_folder(served, tmp_path, data_folder):
    secret = tmp_path / "secret.toml"
    secret.write_text("the secret line")
    names = [
        str(secret),
        "../../secret.toml",
        "sub/../../../secret.toml",
        "../tls/service.pem",
        "~/x",
    ]
    if os.name == "posix":
        (data_folder / "link.toml").symlink_to(secret)
        names.append("../link.toml")
    edits = [(["connection", "profile"], name) for name in names]
    names.append("..\\..\\secret.toml")
    edits += [
        (key, [name]) for key in (["catalogues"], ["converter", "shares_with"]) for name in names
    ]
    edits += [(["connection", "url"], f"modbus+rtu://{secret.as_posix()}")]
    for edit in edits:
        found = await preview(served, HOIST, edit)
        assert found["faults"], edit
        assert "secret line" not in str(found["faults"])
        assert "data folder" in str(found["faults"]) or "serial port" in str(found["faults"])
        for route in ("/axes", "/connection-tests", "/selections"):
            answer = await served.commissioner.post(route, json={"text": found["text"]})
            assert answer.status_code == 422
            assert "secret line" not in answer.text


async def test_a_file_beside_a_served_axis_is_out_of_reach_too(served, tmp_path):
    (tmp_path / "secret.toml").write_text("the secret line")
    opened = (await served.commissioner.get(f"{served.axis}/file")).json()
    text = opened["text"].replace('"siemens-g120"', '"secret.toml"')
    body = {"text": text, "version": opened["version"]}
    answer = await served.commissioner.put(f"{served.axis}/file", json=body)
    assert (answer.status_code, "data folder" in answer.text) == (422, True)


async def test_a_connection_test_shows_which_drive_answered(served):
    text = served.bench.path.read_text("utf-8")
    found = (await served.commissioner.post("/connection-tests", json={"text": text})).json()
    assert "60 A" in found["drive"]["nameplate"]
