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

from commission.store.database import Arguments, Result, StorageError

FILE_NAME = "history.db"
VERSION = 1
KEPT_TABLES = ("samples", "minutes", "hours", "captures", "wear")
"""They have the same columns, and are pruned from their oldest row on."""
RESERVE = 50_000_000
"""Bytes of the disk that are left to the journal and the alarms."""
_BUSY_TIMEOUT = 10.0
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
        self._connection: sqlite3.Connection | None = None

    async def write(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Runs the job as one transaction, which is on the disk when this returns."""

        def transaction() -> Result:
            with self._failures():
                if shutil.disk_usage(self.path.parent).free < RESERVE:
                    raise sqlite3.OperationalError("the disk is nearly full")
                try:
                    self._connection = self._connection or self._open()
                    with self._connection:
                        self._connection.execute("BEGIN IMMEDIATE")
                        return job(self._connection, *args, **kwargs)
                except sqlite3.Error:
                    self._disconnect()
                    raise

        return await asyncio.get_running_loop().run_in_executor(self._thread, transaction)

    async def read(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        def snapshot() -> Result:
            with self._failures(), closing(self._open()) as connection:
                connection.execute("BEGIN")
                return job(connection, *args, **kwargs)

        return await asyncio.to_thread(snapshot)

    async def close(self) -> None:
        await asyncio.get_running_loop().run_in_executor(self._thread, self._disconnect)
        self._thread.shutdown()

    def _open(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, _BUSY_TIMEOUT)
        try:
            prepare(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            advice = "Free some space, or check the folder's permissions."
            raise StorageError(f"{self.path}: {error}. {advice}") from error
        except (sqlite3.DatabaseError, zlib.error) as error:
            advice = "Move it away to start anew, or recover it from a backup."
            raise StorageError(f"{self.path}: {error}. {advice}") from error


def prepare(connection: sqlite3.Connection) -> None:
    def version() -> int:
        return int(connection.execute("PRAGMA user_version").fetchone()[0])

    if version() > VERSION:
        raise sqlite3.DatabaseError("written by a newer Commission, and left as it is")
    if version() == 0:
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_PAGES * _PAGE}")
    if version() == 0:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Asked again under the lock: another connection may have been first.
            for statement in _schema() if version() == 0 else ():
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {VERSION}")
