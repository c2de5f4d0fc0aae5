"""Backs the data folder up to one zip file and recovers it, also while a service runs on it."""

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
from commission.store.database import StorageError
from commission.store.history import file as history

_VERSIONS = {database.FILE_NAME: schema.VERSION, history.FILE_NAME: history.VERSION}
_CREDENTIALS = ("credentials", "sign_in_codes")
"""They stay with the computer: an old backup must not bring a revoked one back."""
_AXES = "axes"
_MARKER = "recovered"
_MOST_FILES = 10_000
_BUSY_TIMEOUT = 30.0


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
    with _failures(output), tempfile.TemporaryDirectory(dir=output.parent) as staging:
        whole = Path(staging, "backup")
        with zipfile.ZipFile(
            whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive:
            for name in [name for name in _VERSIONS if (folder / name).exists()]:
                copy = Path(staging, name)
                _copy(folder / name, copy)
                if name == database.FILE_NAME:
                    _replace_credentials(copy, None)
                archive.write(copy, name)
                copy.unlink()
            for path in sorted((folder / _AXES).glob("*.toml")):
                archive.write(path, f"{_AXES}/{path.name}")
            names = archive.namelist()
        whole.replace(output)
    return names


def recover(folder: Path, backup: Path) -> Path | None:
    """Gives the file in which it has kept what the folder held before, if that was anything."""
    present = folder / database.FILE_NAME
    with _failures(folder), tempfile.TemporaryDirectory(dir=folder) as name:
        staging = Path(name)
        _unpack(backup, staging)
        kept = _keep_present(folder)
        if present.exists():
            _replace_credentials(staging / database.FILE_NAME, present)
        for file in _VERSIONS:
            if (staging / file).exists():
                _copy(staging / file, folder / file)
        for path in (staging / _AXES).iterdir():
            (folder / _AXES).mkdir(exist_ok=True)
            path.replace(folder / _AXES / path.name)
        (folder / _MARKER).write_text(str(time.time_ns()), "ascii")
    return kept


def _keep_present(folder: Path) -> Path | None:
    stamp = time.strftime("%Y%m%d-%H%M%S")
    for file in _VERSIONS:
        if (folder / file).exists() and _fault_in(folder / file):
            for path in folder.glob(f"{file}*"):
                path.replace(folder / f"damaged-{stamp}-{path.name}")
    if not (folder / database.FILE_NAME).exists():
        return None
    with closing(sqlite3.connect(folder / database.FILE_NAME, _BUSY_TIMEOUT)) as db:
        db.row_factory = sqlite3.Row
        for write in journal.unfinished(db):
            raise Refused(
                f"A write to {write.axis} is unfinished, and only the present journal can put it "
                "back. Run `commission undo` for that axis first."
            )
    names = (folder / f"before-recovery-{stamp}-{number}.zip" for number in range(1, 1000))
    kept = next(path for path in names if not path.exists())
    back_up(folder, kept)
    return kept


def _unpack(backup: Path, staging: Path) -> None:
    (staging / _AXES).mkdir()
    if not backup.is_file():
        raise InputError(f"{backup}: no such file.")
    try:
        with zipfile.ZipFile(backup) as archive:
            members = [member for member in archive.infolist() if _belongs(member.filename)]
            if database.FILE_NAME not in archive.namelist():
                raise InputError(f"{backup}: this is not a backup of Commission's data.")
            if len(members) > _MOST_FILES:
                raise InputError(f"{backup}: holds more than the limit of {_MOST_FILES:,} files.")
            # Once unpacked, and once in its place.
            needed = 2 * sum(member.file_size for member in members) + history.RESERVE
            if needed > shutil.disk_usage(staging).free:
                raise StorageError(f"{staging.parent}: free {needed / 1e6:.0f} MB for this backup.")
            for member in members:
                archive.extract(member, staging)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{backup}: it is damaged or no backup ({error}).") from error
    for file, known in _VERSIONS.items():
        if (staging / file).exists() and (fault := _fault_in(staging / file, known)):
            raise InputError(f"{backup}: {file}: {fault}. Nothing was changed.")


def _belongs(name: str) -> bool:
    place, _, file = name.partition("/")
    return name in _VERSIONS or (
        place == _AXES and file.endswith(".toml") and not set(file) & set("/\\:")
    )


def _fault_in(path: Path, known: int | None = None) -> str:
    try:
        with closing(sqlite3.connect(path, _BUSY_TIMEOUT)) as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            (verdict,) = db.execute("PRAGMA quick_check(1)").fetchone()
            tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        return str(error)
    if known and version > known:
        return "it is from a newer Commission; upgrade this one"
    if known and not (version and tables & {"writes", "fresh"}):
        return "it is no database of Commission's"
    return "" if verdict == "ok" else "it is damaged"


def _copy(source: Path, target: Path) -> None:
    """Through SQLite, so that others who have either file open see all of it or none."""
    with (
        closing(sqlite3.connect(source, _BUSY_TIMEOUT)) as read,
        closing(sqlite3.connect(target, _BUSY_TIMEOUT)) as written,
    ):
        read.backup(written)
        written.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _replace_credentials(path: Path, source: Path | None) -> None:
    with closing(sqlite3.connect(path, _BUSY_TIMEOUT)) as db:
        db.execute("PRAGMA secure_delete = ON")
        db.execute("ATTACH ? AS present", (str(source or ":memory:"),))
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
        cause = getattr(error, "strerror", None) or error
        raise StorageError(
            f"{place}: {cause}. Check the free space and the permissions."
        ) from error
