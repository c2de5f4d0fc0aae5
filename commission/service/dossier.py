"""Gathers what a report tells of an axis. What cannot be had is named, and stops nothing."""

import asyncio
import contextlib
import hashlib
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from commission.analysis.recording import Recording
from commission.analysis.result import Comparison
from commission.drives.profile import Profile
from commission.errors import CommissionError, InputError
from commission.importers.axis_file import load_axis_file
from commission.importers.toml_file import parse_toml
from commission.service import reading
from commission.service.designs import design_for
from commission.service.parameters import History, Parameter, history_of, parameters_of
from commission.service.plant import PlantAxis
from commission.service.runs import Runs
from commission.service.setup import load_setup, profile_of
from commission.service.site import Site
from commission.service.views import Reading
from commission.sizing.design import Design
from commission.store.database import now
from commission.store.runs import Run

_PATIENCE = 20.0


@dataclass(frozen=True)
class Source:
    """An axis file, read once, so that all that is told of it belongs together."""

    path: Path
    written: dict[str, Any]
    fingerprint: str
    """SHA-256 of its text as UTF-8 with line feeds."""
    design: Design
    profile: Profile | None


@dataclass(frozen=True)
class Measurement:
    title: str
    recording: Recording
    comparison: Comparison
    notes: tuple[str, ...] = ()
    run: Run | None = None
    watched_until: str | None = None


@dataclass(frozen=True)
class Dossier:
    source: Source
    who: str
    time: str
    measurement: Measurement | None = None
    earlier: Measurement | None = None
    """From before the last change of the drive's parameters."""
    history: History = field(default_factory=History)
    reading: Reading | None = None
    unread: str = ""
    """Why there is no reading."""
    simulated: bool = False

    @property
    def design(self) -> Design:
        return self.source.design

    @cached_property
    def parameters(self) -> list[Parameter]:
        held = self.reading.settings if self.reading else {}
        return parameters_of(self.history, self.source.profile, held)

    @property
    def missing(self) -> list[str]:
        gaps = []
        if self.measurement is None:
            gaps.append("No recording was given or kept, so the machine as built is not shown.")
        elif self.measurement.run and _precedes(self.measurement.run, self.history):
            gaps.append(
                "The recording is from before the last write, so it does not prove the present "
                "settings. Measure again."
            )
        if self.design.axis.on_line:
            return gaps
        if not self.history.sent:
            gaps.append("The journal of this installation holds no write to this axis.")
        if self.reading is None:
            gaps.append(f"The drive was not read, so its present values are unknown. {self.unread}")
        return gaps


def read_source(path: Path) -> Source:
    file = load_axis_file(path)
    design, profile = design_for(file), None
    with contextlib.suppress(InputError):
        profile = profile_of(design, path)[1]
    fingerprint = hashlib.sha256(file.text.encode()).hexdigest()
    return Source(path, parse_toml(file.text, str(path)), fingerprint, design, profile)


async def gather(
    site: Site, source: Source, measurement: Measurement | None, who: str, url: str | None = None
) -> Dossier:
    history = await site.database.run(history_of, source.design.axis.name)
    read, unread = await _read_drive(site, source, url)
    earlier = await _earlier(Runs(site.database, source.design), measurement, history)
    return Dossier(source, who, now(), measurement, earlier, history, read, unread)


async def kept_measurement(runs: Runs, number: int | None = None) -> Measurement | None:
    """Without a number, the latest run."""
    run = next(iter(await runs.all()), None) if number is None else await runs.find(number)
    return await _of_run(runs, run) if run else None


async def measurement_of(axis: PlantAxis, number: int | None) -> Measurement | None:
    """Without a number, the cycles that are being watched, else the latest run."""
    watcher = axis.watcher
    if number is None and watcher and watcher.compared and watcher.comparison:
        # The link may have been down since.
        age = timedelta(seconds=time.monotonic() - float(watcher.compared.time[-1]))
        until = (datetime.now(UTC) - age).isoformat()
        return Measurement("Live values", watcher.compared, watcher.comparison, watched_until=until)
    return await kept_measurement(axis.require_runs(), number)


async def _of_run(runs: Runs, run: Run) -> Measurement:
    title = f"Run {run.id}: {run.label}" if run.label else f"Run {run.id}"
    return Measurement(title, await runs.recording(run), await runs.comparison(run), run.notes, run)


async def _earlier(runs: Runs, shown: Measurement | None, history: History) -> Measurement | None:
    if shown is None or (shown.run and _precedes(shown.run, history)):
        return None
    run = next((run for run in await runs.all() if _precedes(run, history)), None)
    return await _of_run(runs, run) if run else None


def _precedes(run: Run, history: History) -> bool:
    return history.last_change is not None and run.time <= history.last_change.started


async def _read_drive(site: Site, source: Source, url: str | None) -> tuple[Reading | None, str]:
    connection = source.design.axis.connection
    if not (url or (connection and connection.url)):
        return None, "The axis file gives no address."
    try:
        setup = await asyncio.to_thread(load_setup, source.path, url)
        async with asyncio.timeout(_PATIENCE):
            return await reading.read(site, setup), ""
    except TimeoutError:
        return None, f"It did not give them within {_PATIENCE:g} s."
    except CommissionError as error:
        if url and isinstance(error, InputError):
            raise
        return None, str(error).replace(str(source.path), source.path.name)
