import asyncio
import contextlib
import sqlite3
from pathlib import Path

import pytest

from commission.errors import InputError
from commission.store import connection, schema
from commission.store.database import FILE_NAME, Database, StorageError


def version(db):
    return db.execute("PRAGMA user_version").fetchone()[0]


async def test_a_new_database_has_the_present_schema(tmp_path):
    for _ in range(2):
        async with Database(tmp_path) as database:
            assert await database.run(version) == schema.VERSION


async def test_a_failed_job_leaves_nothing(tmp_path):
    def half(db):
        db.execute("INSERT INTO bindings VALUES ('a', 'b', 'c')")
        raise KeyError

    async with Database(tmp_path) as database:
        with pytest.raises(KeyError):
            await database.run(half)
        assert not await database.run(lambda db: db.execute("SELECT * FROM bindings").fetchall())


@pytest.mark.parametrize("kind", ["newer", "garbage"])
async def test_a_database_that_cannot_be_used_is_refused_and_left_as_it_is(tmp_path, kind):
    path = tmp_path / FILE_NAME
    if kind == "newer":
        with contextlib.closing(sqlite3.connect(path)) as db:
            db.execute(f"PRAGMA user_version = {schema.VERSION + 1}")
    else:
        path.write_bytes(b"something else" * 500)
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer Commission" if kind == "newer" else "backup"):
        async with Database(tmp_path):
            pass
    assert path.read_bytes() == before


def bind(db, axis="a"):
    db.execute("INSERT INTO bindings VALUES (?, 'b', 'c')", (axis,))


def bound(db):
    return [row[0] for row in db.execute("SELECT axis FROM bindings")]


def another_program(folder):
    return contextlib.closing(sqlite3.connect(folder / FILE_NAME, 0, isolation_level=None))


async def test_a_commit_outlasts_a_power_cut(tmp_path):
    def settings(db):
        return [db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("synchronous", "fullfsync")]

    async with Database(tmp_path) as database:
        assert await database.run(settings) == [3, 1]


async def test_nobody_changes_what_a_job_has_read(tmp_path):
    def job(db):
        bound(db)
        with another_program(tmp_path) as other, pytest.raises(sqlite3.OperationalError):
            bind(other)

    async with Database(tmp_path) as database:
        await database.run(job)


async def test_two_processes_that_read_and_then_write_take_turns(tmp_path):
    def add_next(db):
        bind(db, str(len(bound(db))))

    async with Database(tmp_path) as one, Database(tmp_path) as other:
        await asyncio.gather(*(each.run(add_next) for each in [one, other] * 20))
        assert len(await one.run(bound)) == 40


async def test_a_locked_database_is_still_read_and_the_lock_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_TIMEOUT", 0.01)
    async with Database(tmp_path) as database:
        with another_program(tmp_path) as other:
            other.execute("BEGIN IMMEDIATE")
            assert await database.run(bound) == []
            with pytest.raises(StorageError, match="Another program"):
                await database.run(bind)
        await database.run(bind)


async def test_a_full_disk_is_named_and_loses_nothing(tmp_path):
    async with Database(tmp_path) as database:
        await database.run(bind)
        await database.run(lambda db: db.execute("PRAGMA max_page_count = 1").fetchall())
        with pytest.raises(StorageError, match="Free some space"):
            await database.run(bind, "x" * 100_000)
        assert await database.run(bound) == ["a"]


async def test_an_open_database_that_a_newer_version_takes_over_is_left_alone(tmp_path):
    async with Database(tmp_path) as database:
        with another_program(tmp_path) as other:
            other.execute(f"PRAGMA user_version = {schema.VERSION + 1}")
            with pytest.raises(StorageError, match="Upgrade"):
                await database.run(bind)
            assert bound(other) == []


async def test_damage_to_an_open_database_is_a_failure_of_storage(tmp_path):
    async with Database(tmp_path) as database:
        database.path.write_bytes(b"scrambled" * 1000)
        with pytest.raises(StorageError, match="commission recover"):
            await database.run(bind)


async def test_the_folder_may_have_any_name(tmp_path):
    folder = tmp_path / "Süd 工場 #1 %41 'a' &mode=ro"
    folder.mkdir()
    async with Database(folder) as database:
        await database.run(bind)
    assert [path.name for path in folder.iterdir()] == [FILE_NAME]


def test_no_statement_needs_a_recent_sqlite():
    """RETURNING came with 3.35. Python 3.11 on RHEL 8 and 9 has 3.26 and 3.34."""
    sources = Path(schema.__file__).parents[1].rglob("*.py")
    assert not [path for path in sources if b"RETURNING" in path.read_bytes()]
