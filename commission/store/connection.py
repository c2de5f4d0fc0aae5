"""What the databases share: how they are opened, and how their failures are told."""

import sqlite3
import zlib
from collections.abc import Callable
from pathlib import Path

BUSY_TIMEOUT = 10.0
DAMAGE_ADVICE = "Run `commission recover` with a backup, or move it away to start anew."

Prepare = Callable[[sqlite3.Connection], None]


class NewerVersion(sqlite3.DatabaseError):
    pass


class KeptOpen:
    """A connection that follows its path: a recovery puts a damaged file aside while it is open."""

    def __init__(self, path: Path, prepare: Prepare) -> None:
        self._path, self._prepare = path, prepare
        self._connection: sqlite3.Connection | None = None
        self._opened: int | None = None

    def connection(self) -> sqlite3.Connection:
        if self._connection is None or self._file_number() != self._opened:
            self.close()
            self._connection = connect(self._path, self._prepare)
            self._opened = self._file_number()
        return self._connection

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def _file_number(self) -> int | None:
        try:
            return self._path.stat().st_ino
        except OSError:
            return None


def connect(path: Path, prepare: Prepare = lambda _: None) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=BUSY_TIMEOUT)
    try:
        prepare(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def version_of(db: sqlite3.Connection, known: int) -> int:
    """Raises NewerVersion past the one that is known."""
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > known:
        raise NewerVersion(
            f"written by a newer Commission (schema {version}; this one knows {known}), "
            "and left as it is"
        )
    return version


def is_busy(error: BaseException) -> bool:
    return _code(error) == sqlite3.SQLITE_BUSY


def is_unusable(error: BaseException | None) -> bool:
    """The fault is in the file, and not in the disk or the moment."""
    damaged = _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return damaged or isinstance(error, NewerVersion | zlib.error)


def explained(place: Path, error: Exception) -> str:
    if isinstance(error, NewerVersion):
        advice = "Upgrade Commission."
    elif is_unusable(error):
        advice = DAMAGE_ADVICE
    elif is_busy(error):
        advice = "Another program is holding it. Close that, and try again."
    else:
        advice = "Free some space, or check the folder's permissions."
    return f"{place}: {getattr(error, 'strerror', None) or error}. {advice}"


def _code(error: BaseException | None) -> int:
    """The low byte of an extended result code is the primary one."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
