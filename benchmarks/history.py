"""Memory over a simulated week, and the time to draw a month of one axis."""

import argparse
import asyncio
import itertools
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from importlib import resources
from pathlib import Path

import numpy as np
import psutil

from commission.drives.sample import Quality, Sample
from commission.monitor.alarms import Moment
from commission.service.history import history_of
from commission.service.plant import Plant
from commission.service.site import open_site
from commission.store.history import reading, writing
from commission.store.history.file import FILE_NAME, HistoryFile, prepare
from commission.store.history.retention import Retention
from commission.store.history.rows import COLUMNS
from simulators import examples

DAY, RATE, BEGIN = 86_400, 10, 1_800_057_600
_ROUND = 30
"""s from one round to the next. The service's are a second apart, which a week has no time for."""


async def week(folder: Path, days: int) -> None:
    """Played-back samples go through the models, alarms and history. Each hour the link is lost."""
    rig = examples.gantry(ramps=(2, 2), noise=0.005)
    rig.run_cycle()
    seconds = 10 * rig.run_cycle().cycle_time_s
    played = itertools.cycle([sample._asdict() for sample in rig.record(seconds, RATE)])
    path = Path(str(resources.files("commission") / "examples" / "gantry.toml"))
    async with open_site(folder) as site:
        plant = Plant(site, [path], RATE, Retention())
        await plant.refresh()
        axis, rounds, began = plant.axis("gantry"), plant.rounds, time.monotonic()
        assert axis.task is not None
        axis.task.cancel()
        watcher = axis.require_watcher()
        for second in range(_ROUND, days * DAY + 1, _ROUND):
            lost = second % 3600 in (1800, 1830)
            for moment in np.arange(second - _ROUND, second, 1 / RATE).tolist():
                values, quality = next(played), Quality.LOST if lost else Quality.GOOD
                watcher.latest = Sample(began + moment, {} if lost else values, quality)
                watcher.recent.add(watcher.latest)
            watcher.good_samples += not lost
            now = Moment(began + second, BEGIN + second)
            await rounds.go_round(now)
            await rounds.board.save()
            await rounds.historian.write(now)
            if second % DAY == 0:
                alarms = len(await plant.board.latest(None, 1e12, 5000))
                memory, disk = psutil.Process().memory_info().rss, plant.history.path.stat().st_size
                sizes = f"{memory / 1e6:.1f} MB of memory, {disk / 1e6:.1f} MB on disk"
                print(f"Day {second // DAY}: {sizes}, {alarms} alarms", flush=True)
        await plant.close()
        await plant.history.close()


def fill(folder: Path, days: int, axes: int) -> None:
    """The axis that is drawn has every minute; the others have a sample each hour."""
    random = np.random.default_rng(1)
    with closing(sqlite3.connect(folder / FILE_NAME)) as db, db:
        prepare(db)
        for hour in range(BEGIN, BEGIN + days * DAY, 3600):
            samples = random.normal(50, 10, (360, COLUMNS)).round(1)
            samples[:, 0] = hour + 10 * np.arange(360)
            writing.append(db, writing.fresh_rows("drawn", samples))
            for other in range(axes - 1):
                writing.append(db, writing.fresh_rows(f"other {other}", samples[:1]))
            writing.pack(db, 0)


async def month(folder: Path) -> None:
    file = HistoryFile(folder)

    async def timed(job: Callable[[sqlite3.Connection], object]) -> str:
        times = []
        for _ in range(9):
            began = time.perf_counter()
            await file.read(job)
            times.append(1000 * (time.perf_counter() - began))
        return f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms"

    for days in (31, 7, 1):
        span = BEGIN, BEGIN + days * DAY
        drawn = await timed(
            lambda db, span=span: history_of(db, "drawn", *span, 1000).model_dump_json()
        )
        print(f"{days} days in up to 1000 points, as JSON: {drawn}")
    span = BEGIN, BEGIN + 31 * DAY
    plain = await timed(lambda db: reading.summaries(db, "drawn", "minute", *span, 3600))
    print(f"Baseline, 31 days from their minutes: {plain}")
    await file.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", nargs="?", choices=["week", "month"], help="both by default")
    what = parser.parse_args().what
    # The week first, since it measures this process's memory.
    if what != "month":
        with tempfile.TemporaryDirectory() as name:
            asyncio.run(week(Path(name), 7))
    if what != "week":
        with tempfile.TemporaryDirectory() as name:
            fill(Path(name), 31, 200)
            asyncio.run(month(Path(name)))


if __name__ == "__main__":
    main()
