import asyncio
import os
import sqlite3
import zipfile
from contextlib import closing

import pytest

from commission.cli.main import main
from commission.service.access import Access
from commission.service.site import open_site
from commission.store import backup as module
from commission.store import connection, journal
from commission.store.credentials import Role
from commission.store.drives import Identity
from commission.store.history import reading, writing
from commission.store.history.file import HistoryFile, prepare
from simulators import Trip
from tests.benches import bench
from tests.watching import all_alarms, until, watching


async def command(*words):
    return await asyncio.to_thread(main, list(map(str, words)))


def rows(path, query):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(query).fetchall()


@pytest.fixture
async def backup(tmp_path):
    async with open_site() as site:
        await Access(site.database).add("old", Role.COMMISSIONER)
    assert await command("backup", "--output", tmp_path / "backup.zip") == 0
    return tmp_path / "backup.zip"


async def test_it_is_made_and_recovered_while_the_service_runs(tmp_path, data_folder):
    async def kept():
        return (await plant.history.read(reading.samples, "Gantry long travel", 0, 1e10))[:, 0]

    async with bench(tmp_path, "siemens-g120") as axis, watching(axis.path) as plant:
        axis.rig.inverter.fail(Trip.OVERVOLTAGE)
        (alarm,) = await until(lambda: plant.board.active(axis.path.stem))
        early = await kept()
        assert await command("backup", "--output", tmp_path / "backup.zip") == 0
        await plant.board.acknowledge(alarm.id, "since the backup", 1.0)
        await plant.history.write(
            lambda db: db.executescript("DELETE FROM fresh; DELETE FROM samples")
        )
        assert await command("recover", tmp_path / "backup.zip") == 0
        await until(lambda: plant.board.active(axis.path.stem) == [alarm])
        assert await all_alarms(plant) == [alarm]
        recovered = await kept()
        assert set(early) <= set(recovered)
        taken = plant.axis(axis.path.stem).watcher.good_samples
        await until(lambda: plant.axis(axis.path.stem).watcher.good_samples > taken + 5)
    assert len(list(data_folder.glob("before-recovery-*.zip"))) == 1
    assert rows(data_folder / "history.db", "PRAGMA integrity_check") == [("ok",)]
    assert rows(data_folder / "history.db", "SELECT count(*) > 0 FROM fresh") == [(1,)]


async def test_credentials_stay_with_the_computer(backup, data_folder, tmp_path, monkeypatch):
    async with open_site() as site:
        await Access(site.database).add("new", Role.VIEWER)
    (data_folder / "axes").mkdir()
    (data_folder / "axes" / "made.toml").write_text("format = 1")
    assert await command("recover", backup) == 0
    assert rows(data_folder / "commission.db", "SELECT name FROM credentials") == [
        ("old",),
        ("new",),
    ]
    assert await command("backup", "--output", backup) == 0
    monkeypatch.setenv("COMMISSION_DATA", str(tmp_path / "another"))
    assert await command("recover", backup) == 0
    assert rows(tmp_path / "another/commission.db", "SELECT * FROM credentials") == []
    assert (tmp_path / "another/axes/made.toml").read_text() == "format = 1"


async def test_a_damaged_database_is_put_aside_and_replaced(backup, data_folder):
    (data_folder / "commission.db").write_bytes(b"scrambled" * 1000)
    assert await command("recover", backup) == 0
    assert rows(data_folder / "commission.db", "SELECT * FROM alarms") == []
    assert next(data_folder.glob("damaged-*")).read_bytes() == b"scrambled" * 1000


async def test_an_unfinished_write_must_be_undone_first(backup, capsys):
    async with open_site() as site:
        await site.database.run(
            journal.begin, "Crane", journal.Kind.APPLY, "me", Identity("a", "b"), 0, {}, []
        )
    assert await command("recover", backup) == 1
    assert "Crane is unfinished" in capsys.readouterr().err


@pytest.mark.parametrize("fault", ["absent", "cut short", "other files", "no database", "newer"])
async def test_a_bad_backup_changes_nothing(backup, data_folder, tmp_path, capsys, fault):
    before, bad = (data_folder / "commission.db").read_bytes(), tmp_path / "bad.zip"
    members = {
        "other files": {"notes.txt": b"x"},
        "no database": {"commission.db": b"x" * 5000},
        "newer": {"commission.db": before[:60] + (99).to_bytes(4) + before[64:]},
    }
    if fault == "cut short":
        bad.write_bytes(backup.read_bytes()[:500])
    elif fault in members:
        with zipfile.ZipFile(bad, "w") as archive:
            archive.writestr(*next(iter(members[fault].items())))
    assert await command("recover", bad) == 2
    assert "bad.zip" in capsys.readouterr().err
    assert [path.read_bytes() for path in data_folder.iterdir()] == [before]


async def test_only_its_own_files_are_taken_from_a_backup(backup, data_folder):
    with zipfile.ZipFile(backup, "a") as archive:
        for name in ("../out.toml", "axes/../../out.toml", "axes/run.sh"):
            archive.writestr(name, "x")
    assert await command("recover", backup) == 0
    assert not [*data_folder.parent.rglob("out.toml"), *data_folder.rglob("run.sh")]


@pytest.mark.parametrize("output", ["absent/backup.zip", "data/commission.db"])
async def test_a_bad_place_for_the_backup_is_refused(backup, tmp_path, output):
    assert await command("backup", "--output", tmp_path / output) == 2


def damage(path):
    """In a table and not in the schema, so that the file still opens."""
    with path.open("r+b") as file:
        file.seek(3 * 4096)
        file.write(b"\xff" * 4096)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def history(data_folder, backup):
    with closing(sqlite3.connect(data_folder / "history.db")) as db:
        prepare(db)
    return data_folder / "history.db"


async def test_an_axis_comes_back_with_the_files_that_it_names(
    backup, data_folder, tmp_path, monkeypatch
):
    names = ["CRANE.TOML", "motors.csv", "files-0a1b2c3d/1-profile.toml", "files-0a1b2c3d/2-gears"]
    (data_folder / "axes/files-0a1b2c3d").mkdir(parents=True)
    for name in names:
        (data_folder / "axes" / name).write_text(name)
    assert await command("backup", "--output", backup) == 0
    monkeypatch.setenv("COMMISSION_DATA", str(tmp_path / "Süd #1 %41"))
    assert await command("recover", backup) == 0
    assert [(tmp_path / "Süd #1 %41/axes" / name).read_text() for name in names] == names


@pytest.mark.parametrize("file", ["commission.db", "history.db"])
async def test_data_of_a_newer_version_is_left_alone(backup, history, data_folder, capsys, file):
    rows(data_folder / file, "PRAGMA user_version = 99")
    before = contents(data_folder)
    assert await command("recover", backup) == 2
    assert await command("backup", "--output", backup) == 2
    assert capsys.readouterr().err.count(f"{file}: written by a newer Commission") == 2
    assert contents(data_folder) == before


@pytest.mark.parametrize("file", ["commission.db", "history.db"])
async def test_damaged_data_never_replaces_a_good_backup(
    backup, history, data_folder, capsys, file
):
    damage(data_folder / file)
    before = backup.read_bytes()
    assert await command("backup", "--output", backup) == 2
    assert f"{file}: it is damaged" in capsys.readouterr().err
    assert backup.read_bytes() == before


async def test_no_backup_is_made_that_could_not_be_recovered(backup, data_folder, monkeypatch):
    monkeypatch.setattr(module, "_MOST_FILES", 2)
    (data_folder / "axes").mkdir()
    for name in "ab":
        (data_folder / f"axes/{name}.toml").touch()
    assert await command("backup", "--output", backup) == 2


async def test_the_history_is_kept_when_the_journal_is_damaged(backup, history, data_folder):
    assert await command("backup", "--output", backup) == 0
    with closing(sqlite3.connect(history)) as db, db:
        writing.keep_wear(db, "since the backup", 1, 2, 3)
    damage(data_folder / "commission.db")
    assert await command("recover", backup) == 0
    assert rows(history, "SELECT axis FROM wear") == []
    assert await command("recover", next(data_folder.glob("before-recovery-*"))) == 0
    assert rows(history, "SELECT axis FROM wear") == [("since the backup",)]


async def test_a_refusal_puts_nothing_aside(backup, history, data_folder):
    async with open_site() as site:
        await site.database.run(
            journal.begin, "Crane", journal.Kind.APPLY, "me", Identity("a", "b"), 0, {}, []
        )
    damage(history)
    before = contents(data_folder)
    assert await command("recover", backup) == 1
    assert contents(data_folder) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows moves no open file")
async def test_a_running_service_turns_from_damaged_files_to_the_recovered_ones(
    backup, history, data_folder
):
    assert await command("backup", "--output", backup) == 0
    damage(history)
    damage(data_folder / "commission.db")
    async with open_site() as site:
        file = HistoryFile(data_folder)
        await file.write(writing.append, [])
        assert await command("recover", backup) == 0
        await file.write(writing.append, [writing.Fresh("afterwards", 0, b"")])
        await file.close()
        assert rows(history, "SELECT axis FROM fresh") == [("afterwards",)]
        await Access(site.database).add("afterwards", Role.VIEWER)
    assert rows(data_folder / "commission.db", "SELECT name FROM credentials") == [("afterwards",)]


async def test_a_locked_database_ends_the_wait(backup, data_folder, monkeypatch, capsys):
    monkeypatch.setattr(connection, "BUSY_TIMEOUT", 0.01)
    with closing(sqlite3.connect(data_folder / "commission.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert await command("recover", backup) == 1
    assert "Another program" in capsys.readouterr().err


async def test_a_backup_that_cannot_be_opened_is_named_as_bad_input(tmp_path, capsys):
    assert await command("recover", tmp_path / f"{'x' * 300}.zip") == 2
    assert "xx.zip:" in capsys.readouterr().err.replace("\n", "")
