import contextlib
import sqlite3

import pytest

from commission.errors import InputError
from commission.store import schema
from commission.store.database import FILE_NAME, Database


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
