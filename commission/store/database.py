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

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

FILE_NAME = "commission.db"
_BUSY_TIMEOUT = 10.0


class StorageError(Refused):
    """The database could not be read or written, as on a full disk."""


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._thread = ThreadPoolExecutor(1, "database")
        self._connection: sqlite3.Connection | None = None

    async def __aenter__(self) -> Self:
        try:
            await self._in_thread(self._open)
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._connection is not None:
            await self._in_thread(self._connection.close)
        self._thread.shutdown()

    async def run(
        self,
        job: Callable[Concatenate[sqlite3.Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Runs the job as one transaction, which is on the disk when this returns."""

        def transaction() -> Result:
            assert self._connection is not None
            with self._connection:
                return job(self._connection, *args, **kwargs)

        return await self._in_thread(transaction)

    async def _in_thread(self, job: Callable[[], Result]) -> Result:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, job)
        except sqlite3.OperationalError as error:
            raise StorageError(
                f"{self.path}: {error}. Free some space, or check the folder's permissions."
            ) from error
        except sqlite3.DatabaseError as error:
            if type(error) is not sqlite3.DatabaseError:
                raise
            raise InputError(
                f"{self.path}: {error}. Restore it from a backup, or move it away to start anew."
            ) from error

    def _open(self) -> None:
        connection = sqlite3.connect(self.path, _BUSY_TIMEOUT, isolation_level="IMMEDIATE")
        self._connection = connection
        connection.row_factory = sqlite3.Row
        outdated = self._version(connection) < schema.VERSION
        # FULL, because the journal of a write must survive a power cut.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        if outdated:
            self._migrate(connection)

    def _migrate(self, connection: sqlite3.Connection) -> None:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Asked again under the lock: another process may have been first.
            for migration in schema.MIGRATIONS[self._version(connection) :]:
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {schema.VERSION}")

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > schema.VERSION:
            raise InputError(
                f"{self.path}: written by a newer Commission (schema {version}; this one knows "
                f"{schema.VERSION}), and left as it is. Upgrade Commission."
            )
        return version
