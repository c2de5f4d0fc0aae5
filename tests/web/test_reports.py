import asyncio
import csv
import io
import time
import zipfile
from dataclasses import replace
from datetime import datetime
from importlib import resources

import openpyxl
import pytest

from commission.analysis.compare import compare
from commission.cli.simulation import rig_for
from commission.service.dossier import measurement_of
from tests.report.paper import as_csv, pages, recorded
from tests.web.serving import serving

SPINDLE = (resources.files("commission") / "examples" / "spindle.toml").read_text("utf-8")
UNCONNECTED = SPINDLE.partition("[connection]")[0]


async def upload_run(served, name):
    design = served.bench.setup().design
    trace = as_csv(recorded(rig_for(design, tuned=True), 2.2 * design.figures.cycle_time))
    path = f"{served.axis}/uploads"
    return (await served.commissioner.post(path, params={"name": name}, content=trace)).json()


async def table(served, name):
    answer = await served.viewer.get(f"{served.axis}/tables/{name}.csv")
    assert answer.headers["content-disposition"].startswith("attachment")
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


async def test_the_report_tells_of_the_write_and_of_the_chosen_run(served):
    first = await upload_run(served, "one.csv")
    await upload_run(served, "two.csv")
    await served.apply(save=True)
    path = f"{served.axis}/report.pdf"
    latest, chosen = await asyncio.gather(
        served.viewer.get(path), served.stranger.get(path, params={"run": first["id"]})
    )
    assert latest.headers["content-type"] == "application/pdf"
    assert latest.headers["content-disposition"].endswith('-report.pdf"')
    summary = pages(latest.content)[0]
    for wanted in ("two.csv", "Made by a viewer", "✓ saved", "written by a commissioner"):
        assert wanted in summary
    assert "one.csv" in pages(chosen.content)[0]
    assert (await served.viewer.get(path, params={"run": 99})).status_code == 422


async def test_the_live_comparison_comes_before_the_latest_run(tmp_path):
    async with serving(tmp_path, example="spindle") as served:
        await upload_run(served, "one.csv")
        axis = next(iter(served.plant.axes.values()))
        assert (await measurement_of(axis, None)).run.label == "one.csv"
        watched = await axis.runs.recording(await axis.runs.find(1))
        watched = replace(watched, time=watched.time - watched.time[-1] + time.monotonic() - 7200)
        axis.watcher.compared, axis.watcher.comparison = watched, compare(axis.design, watched)
        live = await measurement_of(axis, None)
        assert (await measurement_of(axis, 1)).run.label == "one.csv"
    assert live.run is None
    assert time.time() - datetime.fromisoformat(live.watched_until).timestamp() == pytest.approx(
        7200, abs=100
    )


async def test_the_tables_hold_what_the_api_tells(served):
    assert (await served.viewer.get(f"{served.axis}/tables/comparison.csv")).status_code == 409
    assert (await served.viewer.get(f"{served.axis}/tables/other.csv")).status_code == 422
    assert await table(served, "audit") == []
    run = await upload_run(served, "one.csv")
    changes = (await served.apply()).json()["changes"]
    checks = (await served.viewer.get(f"{served.axis}/design")).json()["checks"]
    opened = (await served.viewer.get(f"{served.axis}/runs/{run['id']}")).json()

    demands = {row["id"]: float(row["demand"]) for row in await table(served, "checks")}
    assert demands == pytest.approx({check["id"]: check["demand"] for check in checks})
    measured = {row["id"]: row["measured"] for row in await table(served, "comparison")}
    rms = opened["comparison"]["comparisons"]["current_rms_a"]["measured"]
    assert float(measured["current_rms_a"]) == pytest.approx(rms)
    written = pytest.approx({change["parameter"]: change["new"] for change in changes})
    unsaved = [row for row in await table(served, "parameters") if row["saved"] == "no"]
    assert {row["parameter"]: float(row["after"]) for row in unsaved} == written
    assert {r["parameter"]: float(r["read_back"]) for r in await table(served, "audit")} == written

    book = (await served.viewer.get(f"{served.axis}/tables/audit.xlsx")).content
    sheet = openpyxl.load_workbook(io.BytesIO(book)).active
    assert (sheet.max_row, sheet["C2"].value) == (1 + len(changes), "a commissioner")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
async def test_an_axis_file_is_uploaded_in_any_encoding(served, encoding):
    text = UNCONNECTED.replace("Inclined ball screw", "=Säge <b>").replace("\n", "\r\n")
    answer = await served.commissioner.post("/uploads", content=text.encode(encoding))
    assert (answer.status_code, answer.json()["name"]) == (201, "=Säge <b>")


async def test_an_upload_needs_a_commissioner_and_names_no_file_outside(served):
    assert (await served.viewer.post("/uploads", content=UNCONNECTED)).status_code == 403
    text = UNCONNECTED + '[connection]\nprofile = "../../mine.toml"\n'
    answer = await served.commissioner.post("/uploads?name=a.toml", content=text)
    assert answer.status_code == 422
    assert answer.json()["error"].startswith("a.toml: connection.profile")
    assert len(served.plant.axes) == 1


async def test_an_export_holds_no_journal_and_opens_once_its_name_is_free(served):
    await upload_run(served, "one.csv")
    await served.apply()
    exported = (await served.viewer.get(f"{served.axis}/export")).content
    with zipfile.ZipFile(io.BytesIO(exported)) as file:
        assert sorted(file.namelist()) == ["axis.toml", "manifest.json", "runs/1.f64"]
    assert "already" in (await served.commissioner.post("/uploads", content=exported)).text
    served.bench.edit('name = "', 'name = "Former ')
    await served.plant.refresh()
    status = (await served.commissioner.post("/uploads", content=exported)).json()
    runs = (await served.viewer.get(f"/axes/{status['id']}/runs")).json()
    assert [run["label"] for run in runs] == ["one.csv"]
