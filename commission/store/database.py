"""One SQLite file, used from one thread so that the event loop never waits for the disk."""

import asyncio
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import Concatenate, ParamSpec, Self, TypeVar

from commission.errors import InputError, Refused
from commission.store import schema
from commission.store.connection import KeptOpen, explained, is_busy, is_unusable, version_of

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

FILE_NAME = "commission.db"


class StorageError(Refused):
    """The database could not be read or written, as on a full disk."""


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._thread = ThreadPoolExecutor(1, "database")
        self._file = KeptOpen(self.path, _prepare)

    async def __aenter__(self) -> Self:
        try:
            await self._in_thread(self._file.connection)
        except BaseException as error:
            await self.__aexit__()
            if is_unusable(error.__cause__):
                raise InputError(str(error)) from error
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._in_thread(self._file.close)
        self._thread.shutdown()

    async def run(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Runs the job as one transaction, which is on the disk when this returns.

        It may be rolled back and run again, so it must change nothing but the database.
        """

        def transaction(begin: str) -> Result:
            with self._file.connection() as db:
                db.execute(begin)
                version_of(db, schema.VERSION)
                return job(db, *args, **kwargs)

        def in_turn() -> Result:
            try:
                return transaction("BEGIN")
            except sqlite3.OperationalError as error:
                if not is_busy(error):
                    raise
            # SQLite lets no reader wait to become a writer, since two of them would deadlock.
            return transaction("BEGIN IMMEDIATE")

        return await self._in_thread(in_turn)

    async def _in_thread(self, job: Callable[[], Result]) -> Result:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, job)
        except sqlite3.DatabaseError as error:
            if isinstance(error, sqlite3.OperationalError) or is_unusable(error):
                raise StorageError(explained(self.path, error)) from error
            raise


def _prepare(db: sqlite3.Connection) -> None:
    db.row_factory = sqlite3.Row
    outdated = version_of(db, schema.VERSION) < schema.VERSION
    # The journal of a write must survive a power cut. Deleting SQLite's rollback journal is what
    # commits, and only EXTRA syncs that. On macOS only a full sync empties the disk's own cache.
    db.execute("PRAGMA synchronous = EXTRA")
    db.execute("PRAGMA fullfsync = ON")
    db.execute("PRAGMA foreign_keys = ON")
    if outdated:
        with db:
            db.execute("BEGIN IMMEDIATE")
            # Asked again under the lock: another process may have been first.
            for migration in schema.MIGRATIONS[version_of(db, schema.VERSION) :]:
                for statement in migration:
                    db.execute(statement)
            db.execute(f"PRAGMA user_version = {schema.VERSION}")
