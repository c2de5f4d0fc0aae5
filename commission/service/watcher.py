"""Watches one drive: polls it, compares it with its design, and notices drift."""

import asyncio
import contextlib
import logging
import math
import time
from collections.abc import Awaitable, Callable
from typing import Literal

from commission.analysis.compare import compare
from commission.analysis.live import whole_cycles
from commission.analysis.recording import Recording
from commission.analysis.result import Comparison
from commission.drives.sample import Quality, Sample
from commission.errors import CommissionError
from commission.monitor.pacing import Pacer
from commission.monitor.poller import Beat, poll
from commission.monitor.recent import Recent
from commission.monitor.recordings import smoothing_of
from commission.service import reading
from commission.service.drive_limits import with_limits
from commission.service.setup import Setup
from commission.service.site import Site
from commission.service.views import ResultView, WriteView
from commission.store.drives import Identity
from commission.thermal.duty import IRREGULAR_SECONDS
from commission.writeback.drift import Drift, drift_of
from commission.writeback.drive_guards import identity_of
from commission.writeback.quantities import State

Link = Literal["none", "connecting", "good", "lost", "stale"]
SETTINGS_EVERY, SLOW_EVERY = 60.0, 10.0
# Temperatures and faults take at most this share of a slow line's time from the samples.
_SLOW_SHARE = 0.1
_IDLE = 0.05
# A reading that no newer one has followed for this long, plus a period, is no longer live.
_LIVE_FOR = 1.2
_KEPT_CYCLES, _SPARE_SECONDS, _MOST_SAMPLES = 3, 60.0, 36_000
_FIRST_LOOK_EVERY, _LEAST_COMPARE_EVERY = 2.0, 10.0

log = logging.getLogger(__name__)


class Watcher:
    def __init__(self, site: Site, setup: Setup, rate: float, beat: Beat, pacer: Pacer) -> None:
        self.setup, self.rate = setup, rate
        self.drive = site.drive(setup)
        self.latest: Sample | None = None
        self.good_samples = 0
        self.slow: Sample | None = None
        """The latest with the fault and the temperatures too. None while the link is lost."""
        self.identity: Identity | None = None
        self.comparison: Comparison | None = None
        """Of whole cycles run with the settings that the drive has now."""
        self.compared: Recording | None = None
        """What `comparison` was made from."""
        self.drift: Drift | None = None
        self.unfinished: tuple[WriteView, ...] = ()
        self._compared_span = _KEPT_CYCLES * setup.design.figures.cycle_time + _SPARE_SECONDS
        capacity = min(math.ceil(max(self._compared_span, IRREGULAR_SECONDS) * rate), _MOST_SAMPLES)
        self.recent = Recent(capacity, smoothing_of(setup.target.profile))
        self._site, self._beat, self._pacer = site, beat, pacer
        self._held = State(self.drive.profile, {})
        self._settings: dict[str, float] | None = None
        self._settings_since = -math.inf
        self._link_is_back, self._went_idle = asyncio.Event(), asyncio.Event()

    async def run(self) -> None:
        self.unfinished = await reading.unfinished(self._site, self.setup.design.axis.name)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._poll())
            tasks.create_task(self._keep_comparing())
            tasks.create_task(self._keep_reading_settings())
            tasks.create_task(self._keep_reading_slow_signals())

    def link(self, now: float) -> Link:
        if self.latest is None:
            return "connecting"
        if self.latest.quality is Quality.GOOD:
            return "stale" if now - self.latest.time > _LIVE_FOR + 1 / self.rate else "good"
        return "lost" if self.latest.quality is Quality.LOST else "stale"

    async def read_settings(self) -> None:
        name, profile = self.setup.design.axis.name, self.drive.profile
        self.unfinished = await reading.unfinished(self._site, name)
        snapshot = await self.drive.snapshot()
        self.identity = identity_of(snapshot)
        self.drift = await self._site.database.run(drift_of, name, profile, snapshot)
        settings = reading.settings_in(profile, snapshot)
        if self._settings not in (None, settings):
            self.measure_anew()
        self._settings, self._held = settings, State(profile, snapshot.values)

    async def after_write(self, result: ResultView) -> None:
        if result.holds:
            self.measure_anew()
        await self._surviving(self.read_settings)

    def measure_anew(self) -> None:
        """What was measured with other settings says nothing of these."""
        self._settings, self._settings_since = None, time.monotonic()
        self.comparison = self.compared = None

    async def _poll(self) -> None:
        answered, was_idle = False, True
        idle_below = _IDLE * (self.setup.design.figures.current_rms or 1.0)
        async with contextlib.aclosing(poll(self.drive, self.rate, self._beat)) as samples:
            async for sample in samples:
                self.latest = sample
                self.recent.add(sample)
                good = sample.quality is Quality.GOOD
                if good and not answered:
                    # The drive may have been off, or be another one.
                    self._link_is_back.set()
                answered = good
                self.good_samples += good
                idle = sample.values.get("current_a", 0.0) < idle_below
                if idle and not was_idle:
                    # This may be a trip.
                    self._went_idle.set()
                was_idle = idle

    async def _keep_reading_settings(self) -> None:
        while True:
            await _wait(self._link_is_back, self._pacer.stretched(SETTINGS_EVERY))
            if self._answers():
                await self._surviving(self.read_settings)

    async def _keep_reading_slow_signals(self) -> None:
        while True:
            began, self.slow = time.monotonic(), self.slow if self._answers() else None
            if not self._answers():
                await asyncio.sleep(1)
                continue
            await self._surviving(self._read_slow_signals)
            await asyncio.sleep(max(SLOW_EVERY / 2, (time.monotonic() - began) / _SLOW_SHARE))
            await _wait(self._went_idle, self._pacer.stretched(SLOW_EVERY) - SLOW_EVERY / 2)

    async def _read_slow_signals(self) -> None:
        sample = self.latest
        try:
            if any(signal.slow for signal in self.drive.profile.signals.values()):
                sample = None
                sample = await self.drive.sample(slow=True)
        finally:
            self.slow = sample if sample and sample.quality is Quality.GOOD else None

    def _answers(self) -> bool:
        return self.latest is not None and self.latest.quality is Quality.GOOD

    async def _keep_comparing(self) -> None:
        cycle_time = self.setup.design.figures.cycle_time
        compared = -math.inf
        while True:
            await asyncio.sleep(self._pacer.stretched(_FIRST_LOOK_EVERY))
            now = time.monotonic()
            if self.comparison is None or now - compared >= max(cycle_time, _LEAST_COMPARE_EVERY):
                async with self._pacer:
                    compared = time.monotonic()
                    await self._surviving(self._compare)

    async def _compare(self) -> None:
        since = self._settings_since
        recording = self.recent.since(max(since, time.monotonic() - self._compared_span))
        recording = with_limits(recording, self.setup.design, self._held)
        found = await self._pacer.in_thread(lambda: self._compare_whole_cycles(recording))
        if found and since == self._settings_since:
            self.comparison, self.compared = found, recording

    def _compare_whole_cycles(self, recording: Recording) -> Comparison | None:
        design = self.setup.design
        return compare(design, recording) if whole_cycles(design, recording) else None

    async def _surviving(self, job: Callable[[], Awaitable[None]]) -> None:
        """Polling goes on, whatever becomes of a job beside it."""
        try:
            await job()
        except CommissionError as error:
            log.info("%s: %s", self.setup.path, error)
        except Exception:
            log.exception("%s", self.setup.path)


async def _wait(event: asyncio.Event, at_most: float) -> None:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(at_most):
            await event.wait()
    event.clear()
