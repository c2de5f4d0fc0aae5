"""The history's file: one thread writes it, and readers never wait for that one."""

import asyncio
import shutil
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Concatenate

from commission.store.connection import KeptOpen, connect, explained, version_of
from commission.store.database import Arguments, Result, StorageError

FILE_NAME = "history.db"
VERSION = 1
KEPT_TABLES = ("samples", "minutes", "hours", "captures", "wear")
"""They have the same columns, and are pruned from their oldest row on."""
RESERVE = 50_000_000
"""Bytes of the disk that are left to the journal and the alarms."""
_LOG_PAGES, _PAGE = 500, 4096


def _schema() -> Iterator[str]:
    # Only appended to and without an index, so that a second of a whole plant is a few pages.
    yield "CREATE TABLE fresh (axis TEXT NOT NULL, begins REAL NOT NULL, data BLOB NOT NULL)"
    yield "CREATE TABLE heat (axis TEXT PRIMARY KEY, time REAL NOT NULL, data BLOB NOT NULL)"
    yield "CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL)"
    yield "INSERT INTO counters VALUES ('age', 0)"
    for table in KEPT_TABLES:
        yield f"""CREATE TABLE {table} (
            id INTEGER PRIMARY KEY,
            axis TEXT NOT NULL,
            begins REAL NOT NULL,
            age INTEGER NOT NULL,
            data BLOB NOT NULL
        )"""
        yield f"CREATE INDEX {table}_by_time ON {table} (axis, begins)"
        yield f"INSERT INTO counters VALUES ('{table}', 0)"
        for event, change in (("INSERT", "+ (50 + length(new"), ("DELETE", "- (50 + length(old")):
            yield f"""CREATE TRIGGER {table}_{event.lower()} AFTER {event} ON {table} BEGIN
                UPDATE counters SET value = value {change}.data)) WHERE name = '{table}';
            END"""


class HistoryFile:
    """It is opened anew after a failure, so it recovers once the cause is gone."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._thread = ThreadPoolExecutor(1, "history")
        self._file = KeptOpen(self.path, prepare)

    async def write(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Runs the job as one transaction, which is on the disk when this returns."""
        return await self._change(lambda db: job(db, *args, **kwargs), RESERVE)

    async def free(self, job: Callable[[sqlite3.Connection], None]) -> None:
        """As `write`, for a job that makes room: it may use the reserve."""
        await self._change(job, 0)

    async def read(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        def snapshot() -> Result:
            with self._failures(), closing(connect(self.path, prepare)) as db:
                db.execute("BEGIN")
                return job(db, *args, **kwargs)

        return await asyncio.to_thread(snapshot)

    async def close(self) -> None:
        await asyncio.get_running_loop().run_in_executor(self._thread, self._file.close)
        self._thread.shutdown()

    async def _change(self, job: Callable[[sqlite3.Connection], Result], reserve: int) -> Result:
        def transaction() -> Result:
            with self._failures():
                try:
                    if shutil.disk_usage(self.path.parent).free < reserve:
                        raise sqlite3.OperationalError("the disk is nearly full")
                    with self._file.connection() as db:
                        db.execute("BEGIN IMMEDIATE")
                        version_of(db, VERSION)
                        return job(db)
                except sqlite3.Error:
                    # Closing also hands the log's space back.
                    self._file.close()
                    raise

        return await asyncio.get_running_loop().run_in_executor(self._thread, transaction)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError, zlib.error) as error:
            raise StorageError(explained(self.path, error)) from error


def prepare(db: sqlite3.Connection) -> None:
    new = version_of(db, VERSION) == 0
    if new:
        db.execute("PRAGMA auto_vacuum = INCREMENTAL")
    db.execute("PRAGMA journal_mode = WAL")
    db.execute("PRAGMA synchronous = FULL")
    db.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
    db.execute(f"PRAGMA journal_size_limit = {_LOG_PAGES * _PAGE}")
    if new:
        with db:
            db.execute("BEGIN IMMEDIATE")
            # Asked again under the lock: another connection may have been first.
            for statement in _schema() if version_of(db, VERSION) == 0 else ():
                db.execute(statement)
            db.execute(f"PRAGMA user_version = {VERSION}")
