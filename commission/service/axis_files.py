"""Reads, saves, makes and removes the axis files of a plant, for the page."""

import asyncio
import hashlib
import os
import re
import shutil
import time
from collections.abc import Awaitable, Callable, Collection
from pathlib import Path

from pydantic import Field

from commission.errors import InputError, Refused
from commission.importers.text import encode_like, read_text
from commission.importers.toml_file import MOST_BYTES
from commission.service.drafts import Draft, Preview
from commission.service.plant import MOST_AXES, Plant, PlantAxis, slug

_RESERVED_BY_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


class AxisFile(Preview):
    version: str = Field(description="To be sent back when saving.")


class AxisFiles:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._changing = asyncio.Lock()

    def draft(self, text: str, axis: PlantAxis | None = None) -> Draft:
        path = axis.path if axis else self._plant.own_folder / ".new.toml"
        return Draft(text.replace("\r\n", "\n"), path, self._plant.site.folder)

    async def read(self, axis: PlantAxis) -> AxisFile:
        text = await asyncio.to_thread(read_text, axis.path, MOST_BYTES)
        preview = await asyncio.to_thread(self.draft(text, axis).preview)
        return AxisFile(**dict(preview), version=_version(text))

    async def save(self, axis: PlantAxis, text: str, version: str) -> AxisFile:
        async with self._changing:
            draft = self.draft(text, axis)
            design = await asyncio.to_thread(draft.require_sound)
            require_free(design.axis.name, self._names_beside(axis))
            await asyncio.to_thread(_replace, axis.path, draft.text, version)
            axis.stamp = None
            await self._plant.refresh()
            return await self.read(axis)

    async def create(self, text: str) -> PlantAxis:
        async def written(taken: Collection[str]) -> Path:
            draft = self.draft(text)
            name = (await asyncio.to_thread(draft.require_sound)).axis.name
            require_free(name, taken)
            folder = self._plant.own_folder
            return await asyncio.to_thread(create_file, folder, slug(name), draft.text)

        return await self.adopt(written)

    async def adopt(self, make: Callable[[Collection[str]], Awaitable[Path]]) -> PlantAxis:
        """`make` is given the names in use, and puts a new axis file into the plant's folder."""
        async with self._changing:
            if len(self._plant.axes) >= MOST_AXES:
                raise Refused(f"One service holds {MOST_AXES} axes at most.")
            path = await make(self._names_beside(None))
            await self._plant.refresh()
            return next(axis for axis in self._plant.axes.values() if axis.path == path)

    async def remove(self, axis: PlantAxis) -> None:
        """The file is set aside, and what was recorded of the axis stays."""
        if not axis.removable:
            raise Refused("This axis was given to `commission serve`. Take it away there.")
        async with self._changing:
            aside = axis.path.with_name(
                f"{axis.path.name}.removed-{time.strftime('%Y%m%d-%H%M%S')}"
            )
            try:
                axis.path.replace(aside)
            except OSError as error:
                raise _not_written(axis.path, error) from error
            await self._plant.refresh()

    def _names_beside(self, own: PlantAxis | None) -> set[str]:
        return {other.name for other in self._plant.axes.values() if other is not own}


def require_free(name: str, taken: Collection[str]) -> None:
    if name in taken:
        raise InputError(f'name: there is an axis "{name}" already; choose another name.')


def _version(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _replace(path: Path, text: str, version: str) -> None:
    """All or nothing, so that a power cut leaves no half of a file."""
    if _version(read_text(path, MOST_BYTES)) != version:
        raise Refused("Someone else has changed this axis since you opened it. Nothing was saved.")
    fresh = path.with_name(f".{path.name}.saving")
    try:
        with fresh.open("wb") as file:
            file.write(encode_like(path.read_bytes(), text))
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, fresh)
        fresh.replace(path)
    except OSError as error:
        raise _not_written(path, error) from error


def create_file(folder: Path, stem: str, text: str) -> Path:
    stem = f"axis-{stem}" if _RESERVED_BY_WINDOWS.fullmatch(stem) else stem
    path, number = folder / f"{stem}.toml", 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.toml"
    try:
        folder.mkdir(exist_ok=True)
        fresh = path.with_name(f".{path.name}.saving")
        fresh.write_text(text, encoding="utf-8")
        fresh.replace(path)
    except OSError as error:
        raise _not_written(path, error) from error
    return path


def _not_written(path: Path, error: OSError) -> Refused:
    return Refused(f"{path}: cannot be changed ({error.strerror}). It is as it was.")
