"""What users stored with a release opens, whole, in every later one. The samples never change."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest

from commission.service import reading
from commission.service.access import Access
from commission.service.history import history_of
from commission.service.runs import Runs
from commission.service.setup import load_setup
from commission.service.site import open_site
from commission.store import alarms, drives
from commission.store.history.file import HistoryFile
from tests.cli.running import commission

AXIS, RECORDED_AT = "Gantry long travel", 1797872160


@pytest.fixture
def samples(tmp_path):
    return Path(shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "samples"))


def lay_out(samples, folder):
    folder.mkdir()
    for name in ("commission", "history"):
        with contextlib.closing(sqlite3.connect(folder / f"{name}.db")) as db:
            db.executescript((samples / f"{name}.sql").read_text(encoding="utf-8"))


async def test_an_axis_file_with_its_profile_catalogue_and_recording(samples):
    axis = samples / "axis.toml"
    sized = (await commission("size", axis, "--json")).json
    assert sized["figures"]["motor_speed_rpm"] == pytest.approx(1348.4, abs=0.1)
    assert load_setup(axis).target.profile.settings["ramp_up"].reference == "maximum_speed"
    checked = (await commission("check", axis, samples / "recording.csv", "--json")).json
    assert checked["comparisons"]["start_time_s"]["measured"] == pytest.approx(2, rel=0.1)

    text = axis.read_text(encoding="utf-8")
    motor = text[text.index("[motor]") : text.index("\n\n", text.index("[motor]"))]
    text = text.replace(motor, '[motor]\nmodel = "AB-132S"\ncount = 4')
    axis.write_text(f'catalogues = ["catalogue.csv"]\n{text}', encoding="utf-8")
    assert (await commission("size", axis, "--json")).json["parts"]["motor"][
        "rated_power_w"
    ] == 5500


@pytest.mark.parametrize("stored_as", ["databases", "backup"])
async def test_a_data_folder(samples, data_folder, stored_as):
    if stored_as == "backup":
        assert (await commission("recover", samples / "backup.zip")).status == 0
    else:
        lay_out(samples, data_folder)
    async with open_site() as site:
        run = site.database.run
        (write,) = await reading.audit_trail(site, AXIS, 10)
        assert (write.who, write.saved, write.steps[3].old, write.steps[3].holds) == (
            "a commissioner",
            True,
            10,
            2.11,
        )
        assert (await run(drives.bindings))[AXIS] == write.drive
        assert await run(drives.is_confirmed, "Plain converter", write.drive)
        assert (await run(drives.commissioned, AXIS)).values["maximum_speed"] == 1416
        assert (await reading.kept_snapshots(site, AXIS))[0].settings["ramp_up"] == 10
        assert (await run(alarms.find, "d3be665d5bb57981")).kind == "motor_hot"
        if stored_as == "databases":
            assert (await Access(site.database).holder("a sample token")).role == "viewer"
        runs = Runs(site.database, load_setup(samples / "axis.toml").design)
        assert len((await runs.recording(await runs.find(1))).time) == 46
    history = HistoryFile(data_folder)
    drawn = await history.read(history_of, AXIS, RECORDED_AT, RECORDED_AT + 60, 60)
    await history.close()
    assert max(filter(None, drawn.signals["speed_rpm"].max)) == 1348


async def test_an_exported_axis(samples, data_folder):
    assert (await commission("import", samples / "exported.zip")).status == 0
    setup = load_setup(next((data_folder / "axes").glob("*.toml")))
    async with open_site() as site:
        kept = await Runs(site.database, setup.design).all()
    assert (setup.target.profile.title, [run.label for run in kept]) == (
        "Plain converter",
        ["first start"],
    )


@pytest.mark.parametrize("file", ["axis.toml", "plain.toml"])
async def test_a_newer_format_is_refused_for_that_alone_and_left_untouched(samples, file):
    text = (samples / file).read_text(encoding="utf-8")
    newer = text.replace("format = 1", "format = 2\nfrom_the_future = true")
    (samples / file).write_text(newer, encoding="utf-8")
    ran = await commission("read", samples / "axis.toml", "--json")
    assert (ran.status, len(ran.json["problems"])) == (2, 1)
    assert f"{file}: format: written for a newer Commission" in ran.err
    assert (samples / file).read_text(encoding="utf-8") == newer
