"""Backs the data folder up to one zip file and recovers it, also while a service runs on it."""

import os
import re
import shutil
import sqlite3
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from commission.errors import InputError, Refused
from commission.store import database, journal, schema
from commission.store.connection import (
    DAMAGE_ADVICE,
    NewerVersion,
    connect,
    explained,
    is_unusable,
    version_of,
)
from commission.store.database import StorageError
from commission.store.history import file as history

_VERSIONS = {database.FILE_NAME: schema.VERSION, history.FILE_NAME: history.VERSION}
_OWN_TABLE = {database.FILE_NAME: "writes", history.FILE_NAME: "fresh"}
_CREDENTIALS = ("credentials", "sign_in_codes")
"""They stay with the computer: an old backup must not bring a revoked one back."""
_AXIS_FILE = re.compile(r"axes/(files-\w+/\w[\w.-]*|[^/\\:]+\.(?i:toml|csv|xlsx))")
"""What an imported axis has brought along, and axes, profiles and catalogues."""
_MARKER = "recovered"
_MOST_FILES = 10_000


def recovered_at(folder: Path) -> str:
    """Changes with each recovery, so that a running service knows to read its alarms anew."""
    try:
        return (folder / _MARKER).read_text("ascii")
    except (OSError, ValueError):
        return ""


def back_up(folder: Path, output: Path) -> list[str]:
    """The names of what it holds. An earlier file stays as it is until the new one is whole."""
    if not (folder / database.FILE_NAME).exists():
        raise InputError(f"{folder}: there is nothing to back up. Check COMMISSION_DATA.")
    if output.suffix.lower() != ".zip" or output.is_dir():
        raise InputError(f"{output}: name the backup's file, ending in .zip.")
    if not output.parent.is_dir():
        raise InputError(f"{output.parent}: no such folder.")
    for path in _damaged_in(folder):
        raise InputError(f"{path}: it is damaged, so no backup was made. {DAMAGE_ADVICE}")
    names = _names_in(folder)
    _pack(folder, names, output)
    return names


def recover(folder: Path, backup: Path) -> Path | None:
    """Gives the file in which it has kept what the folder held before, if that was anything."""
    present = folder / database.FILE_NAME
    with _failures(folder), tempfile.TemporaryDirectory(dir=folder) as temporary:
        staging = Path(temporary)
        names = _unpack(backup, staging)
        kept = _keep_present(folder)
        if database.FILE_NAME in names and present.exists():
            # Once more: a write may have begun while the present data was being kept.
            _require_no_write(present)
            _replace_credentials(staging / database.FILE_NAME, present)
        for name in names:
            if name in _VERSIONS:
                _copy(staging / name, folder / name)
            else:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (staging / name).replace(folder / name)
        (folder / _MARKER).write_text(str(time.time_ns()), "ascii")
    return kept


def _names_in(folder: Path) -> list[str]:
    """In the order of recovering, in which an axis comes after the files that it has brought."""
    paths = [folder / name for name in _VERSIONS]
    paths += [*sorted(folder.glob("axes/*/*")), *sorted(folder.glob("axes/*"))]
    names = (path.relative_to(folder).as_posix() for path in paths if path.is_file())
    return list(filter(_belongs, names))


def _belongs(name: str) -> bool:
    return name in _VERSIONS or _AXIS_FILE.fullmatch(name) is not None


def _require_few(place: Path, names: list[str]) -> None:
    if len(names) > _MOST_FILES:
        raise InputError(f"{place}: holds more than the limit of {_MOST_FILES:,} files.")


def _pack(folder: Path, names: list[str], output: Path) -> None:
    _require_few(folder, names)
    with _failures(output), tempfile.TemporaryDirectory(dir=output.parent) as staging:
        whole, copy = Path(staging, "backup"), Path(staging, "copy")
        with whole.open("wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                for name in names:
                    if name in _VERSIONS:
                        _copy(folder / name, copy)
                    if name == database.FILE_NAME:
                        _replace_credentials(copy, None)
                    archive.write(copy if name in _VERSIONS else folder / name, name)
                    copy.unlink(missing_ok=True)
            # Or a power cut could leave neither the earlier backup nor this one.
            file.flush()
            os.fsync(file.fileno())
        whole.replace(output)


def _keep_present(folder: Path) -> Path | None:
    stamp, damaged = time.strftime("%Y%m%d-%H%M%S"), _damaged_in(folder)
    present = folder / database.FILE_NAME
    if present.exists() and present not in damaged:
        _require_no_write(present)
    for path in [path for file in damaged for path in sorted(folder.glob(f"{file.name}*"))]:
        try:
            path.replace(folder / f"damaged-{stamp}-{path.name}")
        except PermissionError as error:
            # Windows moves no file that is open.
            raise StorageError(f"{path}: it is damaged and in use. Stop the service.") from error
    if not (names := _names_in(folder)):
        return None
    free = (folder / f"before-recovery-{stamp}-{number}.zip" for number in range(1, 1000))
    kept = next(path for path in free if not path.exists())
    _pack(folder, names, kept)
    return kept


def _require_no_write(path: Path) -> None:
    with closing(connect(path)) as db:
        db.row_factory = sqlite3.Row
        for write in journal.unfinished(db):
            raise Refused(
                f"A write to {write.axis} is unfinished, and only the present journal can put it "
                "back. Run `commission undo` for that axis first."
            )


def _unpack(backup: Path, staging: Path) -> list[str]:
    try:
        if not backup.is_file():
            raise InputError(f"{backup}: no such file.")
        backup.open("rb").close()
    except OSError as error:
        raise InputError(f"{backup}: cannot be read ({error.strerror}).") from error
    try:
        with zipfile.ZipFile(backup) as archive:
            names = list(filter(_belongs, archive.namelist()))
            if not names:
                raise InputError(f"{backup}: this is not a backup of Commission's data.")
            _require_few(backup, names)
            # Unpacked, in SQLite's log, and in its place.
            needed = 3 * sum(archive.getinfo(name).file_size for name in names) + history.RESERVE
            if needed > shutil.disk_usage(staging).free:
                raise StorageError(f"{staging.parent}: free {needed / 1e6:.0f} MB for this backup.")
            archive.extractall(staging, names)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{backup}: it is damaged or no backup ({error}).") from error
    for path in _databases_in(staging):
        if not _is_sound(path, Path(backup, path.name)):
            raise InputError(f"{backup}: its {path.name} is damaged. Nothing was changed.")
    return _names_in(staging)


def _databases_in(folder: Path) -> list[Path]:
    return [folder / name for name in _VERSIONS if (folder / name).exists()]


def _damaged_in(folder: Path) -> list[Path]:
    return [path for path in _databases_in(folder) if not _is_sound(path, path)]


def _is_sound(path: Path, shown_as: Path) -> bool:
    """Refuses a database from a newer version, which is no damage."""
    try:
        with closing(connect(path)) as db:
            version = version_of(db, _VERSIONS[path.name])
            tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
            ours = version > 0 and _OWN_TABLE[path.name] in tables
            return ours and db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"
    except NewerVersion as error:
        raise InputError(explained(shown_as, error)) from error
    except sqlite3.Error as error:
        if is_unusable(error):
            return False
        raise StorageError(explained(shown_as, error)) from error


def _copy(source: Path, target: Path) -> None:
    """Through SQLite, so that others who have either file open see all of it or none."""

    def give_up_if_locked(status: int, *_: int) -> None:
        """After the busy timeout Python would try again, and for ever."""
        if status == sqlite3.SQLITE_BUSY:
            error = sqlite3.OperationalError(f"{source.name} is locked")
            error.sqlite_errorcode = status
            raise error

    with closing(connect(source)) as read, closing(connect(target)) as written:
        read.backup(written, progress=give_up_if_locked)
        written.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _replace_credentials(path: Path, source: Path | None) -> None:
    with closing(connect(path)) as db:
        db.execute("PRAGMA secure_delete = ON")
        db.execute("ATTACH ? AS present", (os.fsencode(source or ":memory:"),))
        with db:
            for table in _CREDENTIALS:
                db.execute(f"DELETE FROM main.{table}")
                if source:
                    db.execute(f"INSERT INTO main.{table} SELECT * FROM present.{table}")


@contextmanager
def _failures(place: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise StorageError(explained(place, error)) from error
