"""An exported axis: one zip file with its axis file, the files that this names, and its runs."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from commission.analysis.recording import Recording, Smoothing
from commission.errors import InputError
from commission.importers.validation import validate

FORMAT, VERSION = "commission-axis", 1
MANIFEST, AXIS_FILE, OWN_FOLDER = "manifest.json", "axis.toml", "files/"
MOST_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_MEMBERS = 300
OWN_FILE = re.compile(OWN_FOLDER + r"[0-9]{1,3}-[a-z0-9-]{1,60}(\.[a-z0-9]{1,8})?")
"""Only a member with such a name is ever written to disk."""

_MOST_MANIFEST_BYTES = 2_000_000
_MEMBER_MARK = b"PK\x01\x02"
_CLUTTER = re.compile(r"/$|(^|/)(__MACOSX/|\._|\.DS_Store$)")
_FLOAT = np.dtype("<f8")
_LARGEST_VALUE = 1e12
_NEEDED = ("time", "speed", "current")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)

Column = Literal["time", "speed", "current", "torque", "winding_temperature", "ambient_temperature"]
Size = Annotated[float, Field(ge=0, le=1e6)]
Words = Annotated[str, Field(max_length=2000)]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class RunEntry(_Entry):
    """Its samples are the member `runs/N.f64`: column after column, little-endian, in SI units."""

    label: Words
    who: Words
    time: AwareDatetime
    notes: tuple[Words, ...] = Field(max_length=200)
    columns: tuple[Column, ...] = Field(max_length=6)
    samples: int = Field(ge=1)
    smoothing: tuple[Size, Size, Size]
    current_limit: Size | None
    torque_limits: tuple[Size, ...] = ()
    ramp_step: Size
    speed_error: Size


class Manifest(_Entry):
    format: str = FORMAT
    version: int = VERSION
    runs: tuple[RunEntry, ...] = ()
    """Oldest first."""


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Packer:
    """Refuses to make a file that `Unpacker` would refuse for its size."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._file = io.BytesIO()
        self._runs: list[RunEntry] = []
        self._unpacked = 0
        for name, content in files.items():
            self._add(name, content)

    def add_run(self, recording: Recording, **about: Any) -> None:
        known = {name: getattr(recording, name) for name in get_args(Column)}
        columns = {name: values for name, values in known.items() if values is not None}
        self._runs.append(
            RunEntry(
                **about,
                columns=tuple(columns),
                samples=len(recording.time),
                smoothing=astuple(recording.smoothing),
                current_limit=recording.current_limit,
                torque_limits=recording.torque_limits,
                ramp_step=recording.ramp_step,
                speed_error=recording.speed_error,
            )
        )
        self._add(_run_member(len(self._runs)), np.array([*columns.values()], _FLOAT).tobytes())

    def finish(self) -> bytes:
        self._add(MANIFEST, Manifest(runs=tuple(self._runs)).model_dump_json(indent=1).encode())
        return self._file.getvalue()

    def _add(self, name: str, content: bytes) -> None:
        with zipfile.ZipFile(self._file, "a", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)
        self._unpacked += len(content)
        if self._file.tell() > MOST_BYTES or self._unpacked > MOST_UNPACKED_BYTES:
            raise InputError(f"The runs are too long: {_size_limits()}. Remove some of them.")


class Unpacker:
    """Reads members into memory by name. No name in the file decides where anything is put."""

    def __init__(self, data: bytes, source: str) -> None:
        self._source = source
        # Counted before the directory is parsed, which takes seconds for a million members.
        if data.count(_MEMBER_MARK) > 4 * MOST_MEMBERS:
            raise self._too_many()
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise self._damaged("it is not a whole zip file") from error
        self._members = _members_of(self._archive)
        if MANIFEST not in self._members:
            if sum(name.endswith(f"/{MANIFEST}") for name in self._members) > 1:
                raise InputError(f"{source}: holds several exported axes. Zip each on its own.")
            raise self._foreign()
        members = self._members.values()
        self.runs = self._manifest().runs
        if len(members) > MOST_MEMBERS:
            raise self._too_many()
        if len(data) > MOST_BYTES or sum(m.file_size for m in members) > MOST_UNPACKED_BYTES:
            raise InputError(f"{source}: too large: {_size_limits()}.")

    def read(self, name: str, most_bytes: int) -> bytes:
        if (member := self._members.get(name)) is None:
            raise self._damaged(f"{name} is missing")
        if member.file_size > most_bytes:
            raise self._damaged(f"{name} is larger than {most_bytes:,} bytes")
        # The other methods unpack all at once, whatever size the member declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self._damaged(f"{name} is packed by another method than deflate")
        try:
            with self._archive.open(member) as file:
                return file.read(member.file_size + 1)
        except _DAMAGE as error:
            raise self._damaged(f"{name} cannot be unpacked") from error

    def recording(self, number: int) -> Recording:
        """Runs count from 1."""
        run, name = self.runs[number - 1], _run_member(number)
        size = len(run.columns) * run.samples * _FLOAT.itemsize
        content = self.read(name, size)
        if len(content) != size or not set(_NEEDED) <= set(run.columns):
            raise self._damaged(f"{name} does not hold the samples that {MANIFEST} lists")
        table = np.frombuffer(content, _FLOAT).reshape(-1, run.samples)
        columns: dict[str, Any] = dict(zip(run.columns, table, strict=True))
        if (np.abs(table) > _LARGEST_VALUE).any() or not _rises(columns["time"]):
            raise self._damaged(f"{name} holds impossible values, or its times do not rise")
        return Recording(
            **columns,
            smoothing=Smoothing(*run.smoothing),
            current_limit=run.current_limit,
            torque_limits=run.torque_limits,
            ramp_step=run.ramp_step,
            speed_error=run.speed_error,
        )

    def _manifest(self) -> Manifest:
        try:
            written = json.loads(self.read(MANIFEST, _MOST_MANIFEST_BYTES))
        except (ValueError, RecursionError) as error:
            raise self._damaged(f"{MANIFEST} is not JSON") from error
        if not isinstance(written, dict) or written.get("format") != FORMAT:
            raise self._foreign()
        version = written.get("version")
        if type(version) is not int or version < 1:
            raise self._damaged(f"{MANIFEST} states no version")
        if version > VERSION:
            raise InputError(
                f"{self._source}: exported by a newer Commission (version {version} of the format; "
                f"this one reads {VERSION}). Upgrade Commission."
            )
        return validate(Manifest, written, f"{self._source}: {MANIFEST}")

    def _damaged(self, how: str) -> InputError:
        return InputError(f"{self._source}: damaged: {how}. Export or copy it again.")

    def _foreign(self) -> InputError:
        return InputError(f"{self._source}: this is neither an exported axis nor an axis file.")

    def _too_many(self) -> InputError:
        return InputError(f"{self._source}: holds more than the limit of {MOST_MEMBERS} files.")


def _members_of(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By their names as exported, also once Windows or macOS has unpacked and zipped them again."""
    named = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
    files = {name: member for name, member in named.items() if not _CLUTTER.search(name)}
    tops = [name.removesuffix(MANIFEST) for name in files if name.split("/")[-1] == MANIFEST]
    top = tops[0] if len(tops) == 1 else ""
    return {name.removeprefix(top): m for name, m in files.items() if name.startswith(top)}


def _run_member(number: int) -> str:
    return f"runs/{number}.f64"


def _rises(time: Sequence[float]) -> bool:
    return bool(np.isfinite(time).all() and (np.diff(time) >= 0).all())


def _size_limits() -> str:
    return (
        f"an exported axis may have {MOST_BYTES // 10**6} MB, "
        f"and {MOST_UNPACKED_BYTES // 10**6} MB when unpacked"
    )
