"""The axes of one service. Each follows its file, and a broken one leaves the others running."""

import asyncio
import contextlib
import logging
import re
import time
import unicodedata
from collections.abc import AsyncIterator, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from commission.errors import CommissionError, InputError
from commission.importers.toml_file import read_toml
from commission.monitor.alarms import AlarmBoard
from commission.monitor.heat import HeatWatch
from commission.monitor.pacing import Pacer
from commission.monitor.poller import Beat
from commission.service.designs import load_design
from commission.service.others import Others
from commission.service.rounds import Rounds
from commission.service.runs import Runs
from commission.service.setup import Setup, load_setup
from commission.service.site import Site
from commission.service.ward import Ward
from commission.service.watcher import Watcher
from commission.service.writing import Desk
from commission.sizing.design import Design
from commission.store.history.retention import Retention

MOST_AXES = 2000
RATE = 10.0
RETENTION = Retention()
_LOOK_EVERY, _LOOK_AT_LEAST_EVERY = 2.0, 10.0

Stamp = tuple[int, int]
log = logging.getLogger(__name__)


class UnknownAxis(InputError):
    pass


@dataclass
class PlantAxis:
    id: str
    """Its file's name, made safe for a URL."""
    path: Path
    desk: Desk
    board: AlarmBoard
    removable: bool
    """Made on the page."""
    design: Design | None = None
    runs: Runs | None = None
    watcher: Watcher | None = None
    ward: Ward | None = None
    problem: str = ""
    """Why it has no design, or is not watched."""
    stamp: Stamp | None = None
    task: asyncio.Task[None] | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return self.design.axis.name if self.design else self.path.name

    @property
    def heat(self) -> HeatWatch | None:
        return self.ward.heat if self.ward and self.watcher else None

    def require_heat(self) -> HeatWatch:
        if self.heat is None:
            raise InputError(self.problem or (self.ward.problem if self.ward else ""))
        return self.heat

    def require_design(self) -> Design:
        if self.design is None:
            raise InputError(self.problem)
        return self.design

    def require_runs(self) -> Runs:
        if self.runs is None:
            raise InputError(self.problem)
        return self.runs

    def require_watcher(self) -> Watcher:
        if self.watcher is None:
            raise InputError(self.problem)
        return self.watcher


class Plant:
    def __init__(
        self, site: Site, places: Sequence[Path], rate: float, retention: Retention
    ) -> None:
        self.site = site
        self.rate = rate
        self.axes: dict[str, PlantAxis] = {}
        self.rounds = Rounds(site, self.axes, retention)
        self.board, self.history = self.rounds.board, self.rounds.historian.file
        self.others = Others()
        self.own_folder = own_folder(site)
        self._places = [*places, self.own_folder]
        self._profiles: dict[Path, Stamp] = {}
        self._beat, self._pacer = Beat(), Pacer()
        self._refreshing = asyncio.Lock()

    def axis(self, axis_id: str) -> PlantAxis:
        if axis_id not in self.axes:
            raise UnknownAxis("The service has no such axis.")
        return self.axes[axis_id]

    async def refresh(self) -> None:
        """Takes up files that are new, changed or gone."""
        async with self._refreshing:
            stamps = await asyncio.to_thread(lambda: dict(self._files()))
            for axis in [axis for axis in self.axes.values() if axis.path not in stamps]:
                await self._stop(axis)
                await axis.desk.finish()
                del self.axes[axis.id]
            by_path = {axis.path: axis for axis in self.axes.values()}
            changed = [p for p in stamps if p not in by_path or by_path[p].stamp != stamps[p]]
            # All are read before any is polled, which would slow the reading down.
            room = MOST_AXES - len(by_path)
            beyond = dict.fromkeys([path for path in changed if path not in by_path][room:])
            self.rounds.left_out = _left_out(list(beyond))
            read = {p: await asyncio.to_thread(_read, p) for p in changed if p not in beyond}
            self._pacer.axes = len(by_path.keys() | read.keys())
            for path, found in read.items():
                await self._load(by_path.get(path) or self._new_axis(path), stamps[path], *found)
                await asyncio.sleep(0)
            self.rounds.has_all_axes = True

    async def keep_refreshing(self) -> None:
        while True:
            await asyncio.sleep(min(self._pacer.stretched(_LOOK_EVERY), _LOOK_AT_LEAST_EVERY))
            await self.refresh()

    async def close(self) -> None:
        for axis in self.axes.values():
            await axis.desk.finish()
            await self._stop(axis)

    def _files(self) -> Iterator[tuple[Path, Stamp]]:
        known = {axis.path: axis.stamp for axis in list(self.axes.values())}
        for place in self._places:
            listed = place.is_dir()
            for path in sorted(place.glob("*.[tT][oO][mM][lL]")) if listed else [place]:
                stamp = _stamp(path)
                if stamp is None or (listed and path.name.startswith(".")):
                    continue
                if listed and known.get(path) != stamp and self._is_profile(path, stamp):
                    continue
                yield path, stamp

    def _is_profile(self, path: Path, stamp: Stamp) -> bool:
        """Users keep their own profiles beside their axis files."""
        if self._profiles.get(path) != stamp:
            with contextlib.suppress(InputError):
                if "signals" in read_toml(path):
                    self._profiles[path] = stamp
        return self._profiles.get(path) == stamp

    def _new_axis(self, path: Path) -> PlantAxis:
        stem = slug(path.stem)
        names = (stem, *(f"{stem}-{number}" for number in range(2, len(self.axes) + 3)))
        free = next(name for name in names if name not in self.axes)
        return PlantAxis(
            free, path, Desk(self.site, path), self.board, path.parent == self.own_folder
        )

    async def _load(
        self,
        axis: PlantAxis,
        stamp: Stamp,
        design: Design | None,
        setup: Setup | None,
        problem: str,
    ) -> None:
        await self._stop(axis)
        axis.design, axis.problem, axis.stamp = design, problem, stamp
        axis.runs = Runs(self.site.database, design) if design else None
        self.axes[axis.id] = axis
        if setup is None:
            return
        # The journal and the history know an axis by its name.
        for twin in self.axes.values():
            if twin.watcher and twin.name == axis.name:
                axis.problem = f"{axis.path}: name: {twin.path} has the same one; change either."
                axis.stamp = None
                return
        try:
            axis.watcher = Watcher(self.site, setup, self.rate, self._beat, self._pacer)
        except CommissionError as error:
            axis.problem = f"{axis.path}: {error}"
            return
        self.rounds.admit(axis, time.monotonic())
        axis.task = asyncio.create_task(self._watch(axis, axis.watcher))

    async def _watch(self, axis: PlantAxis, watcher: Watcher) -> None:
        try:
            await watcher.run()
        except Exception:
            log.exception("%s", axis.path)
            axis.watcher, axis.stamp = None, None
            axis.problem = "Watching failed, and starts again. The service's log says why."

    async def _stop(self, axis: PlantAxis) -> None:
        if axis.runs:
            await axis.runs.disarm("The axis file has changed.")
        task, axis.task, axis.watcher = axis.task, None, None
        if task is not None:
            task.cancel()
            await asyncio.wait([task])


@contextlib.asynccontextmanager
async def watch(
    site: Site, places: Sequence[Path], rate: float = RATE, retention: Retention = RETENTION
) -> AsyncIterator[Plant]:
    """`places` are axis files, and folders of them."""
    if missing := [place for place in places if _stamp(place) is None]:
        raise InputError(*(f"{place}: no such file or folder." for place in missing))
    plant = Plant(site, [place.resolve() for place in places], rate, retention)
    async with plant.rounds.running():
        task = asyncio.create_task(plant.keep_refreshing())
        try:
            await plant.refresh()
            yield plant
        finally:
            task.cancel()
            await asyncio.wait([task])
            await plant.close()


def own_folder(site: Site) -> Path:
    """Where axes that are made on the page, or imported, are kept."""
    return site.folder.resolve() / "axes"


def slug(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain)[:60].strip("-") or "axis"


def _left_out(beyond: list[Path]) -> str:
    if not beyond:
        return ""
    return (
        f"One service holds {MOST_AXES:,} axes at most, so {len(beyond):,} more are not watched, "
        f"beginning with {beyond[0]}. Give them to another service."
    )


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _read(path: Path) -> tuple[Design | None, Setup | None, str]:
    try:
        setup = load_setup(path)
    except InputError as error:
        with contextlib.suppress(InputError):
            return load_design(path), None, str(error)
        return None, None, str(error)
    return setup.design, setup, ""
