"""Carries an axis and its runs from one installation to another.

The journal, bindings, confirmations and credentials stay behind: they are of one installation's
drives and people, and an undo must never act on a journal from elsewhere.
"""

import asyncio
import contextlib
import secrets
import shutil
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path
from sqlite3 import Connection

from commission.errors import InputError, Refused
from commission.importers import archive
from commission.importers.archive import AXIS_FILE, Packer, Unpacker
from commission.importers.recording import Upload
from commission.importers.text import decode, read_bytes
from commission.importers.toml_file import MOST_BYTES, parse_toml, read_toml
from commission.service.axis_files import create_file, require_free
from commission.service.designs import load_design
from commission.service.drafts import Draft
from commission.service.own_files import laid_out, members_for
from commission.service.plant import own_folder, slug
from commission.service.runs import MOST_RUNS, MOST_SAMPLES, Runs
from commission.service.setup import profile_of, target_of
from commission.service.site import Site
from commission.sizing.design import Design
from commission.store import runs
from commission.store.runs import Run

PackedRun = tuple[Run, bytes]


@dataclass(frozen=True)
class Exported:
    content: bytes
    runs: int


@dataclass(frozen=True)
class Arrived:
    path: Path
    name: str
    runs: int


async def export_axis(site: Site, path: Path) -> Exported:
    design = await asyncio.to_thread(_sound_design, path)
    packer = await asyncio.to_thread(lambda: Packer(members_for(path)))
    kept = Runs(site.database, design)
    listed = await kept.all()
    for run in reversed(listed):
        about = {"label": run.label, "who": run.who, "time": run.time, "notes": run.notes}
        await asyncio.to_thread(packer.add_run, await kept.recording(run), **about)
    return Exported(await asyncio.to_thread(packer.finish), len(listed))


async def import_axis(site: Site, upload: Upload, taken: Collection[str]) -> Arrived:
    """An exported axis, or an axis file. `taken` are the names in use. Keeps all or nothing."""
    folder = own_folder(site)
    beside = folder / f"files-{secrets.token_hex(4)}"
    try:
        text, packed = await asyncio.to_thread(_unpack, upload, beside)
        name = await asyncio.to_thread(_name_of, Draft(text, folder / ".new", site.folder), upload)
        require_free(name, taken)
        added = await site.database.run(_add_runs, name, packed)
        try:
            # Last, because the axis exists from the moment that its file does.
            path = await asyncio.to_thread(create_file, folder, slug(name), text)
        except Exception:
            await site.database.run(_remove_runs, added)
            raise
    except Exception:
        await asyncio.to_thread(shutil.rmtree, beside, ignore_errors=True)
        raise
    return Arrived(path, name, len(packed))


def names_in(folder: Path) -> set[str]:
    names = set()
    for path in folder.glob("*.[tT][oO][mM][lL]"):
        with contextlib.suppress(InputError):
            names.add(str(read_toml(path).get("name")).strip())
    return names


def read_upload(path: Path) -> Upload:
    return Upload(str(path), read_bytes(path, archive.MOST_BYTES + 1))


def _sound_design(path: Path) -> Design:
    """Shows, too, that each named file is what it is named as, and that the URL has no password."""
    design = load_design(path)
    if connection := design.axis.connection:
        profile_of(design, path)
        if connection.url:
            target_of(design, path)
    return design


def _unpack(upload: Upload, beside: Path) -> tuple[str, list[PackedRun]]:
    """The axis file's text, which names its own files as they now lie in `beside`."""
    if not archive.is_archive(upload.data):
        if len(upload.data) > MOST_BYTES:
            raise InputError(
                f"{upload}: larger than the limit of {MOST_BYTES:,} bytes for an axis."
            )
        text = decode(upload.data, upload.name)
        parse_toml(text, upload.name)
        return text, []
    unpacker = Unpacker(upload.data, upload.name)
    return laid_out(unpacker, f"{upload}: {AXIS_FILE}", beside), _packed_runs(unpacker, upload)


def _packed_runs(unpacker: Unpacker, upload: Upload) -> list[PackedRun]:
    if len(unpacker.runs) > MOST_RUNS or any(r.samples > MOST_SAMPLES for r in unpacker.runs):
        raise InputError(f"{upload}: an axis holds {MOST_RUNS} runs of {MOST_SAMPLES:,} samples.")
    packed = []
    for number, entry in enumerate(unpacker.runs, start=1):
        recording = unpacker.recording(number)
        recording = replace(recording, time=recording.time - recording.time[0])
        time = entry.time.astimezone(UTC).isoformat(timespec="seconds")
        run = Run(0, entry.label, entry.who, time, float(recording.time[-1]), entry.notes)
        packed.append((run, runs.packed(recording)))
    return packed


def _name_of(draft: Draft, upload: Upload) -> str:
    """Faults are told of the file that was sent, not of the one that it would become."""
    try:
        return draft.require_sound().axis.name
    except InputError as error:
        own = (f"{draft.path}: ", f"{draft.path.name}: ", "the axis file: ")
        told = (
            next((f"{upload}: {p.removeprefix(o)}" for o in own if p.startswith(o)), p)
            for p in error.problems
        )
        raise InputError(*told) from error


def _add_runs(db: Connection, axis: str, packed: Sequence[PackedRun]) -> list[Run]:
    """An axis that was removed has left its runs behind. They are not kept twice."""
    present = [replace(run, id=0) for run in runs.of_axis(db, axis)]
    fresh = [(run, samples) for run, samples in packed if run not in present]
    if len(present) + len(fresh) > MOST_RUNS:
        raise Refused(f'With the runs kept here of "{axis}", there would be over {MOST_RUNS}.')
    return [runs.add(db, axis, run, samples) for run, samples in fresh]


def _remove_runs(db: Connection, added: Sequence[Run]) -> None:
    for run in added:
        runs.remove(db, run.id)
