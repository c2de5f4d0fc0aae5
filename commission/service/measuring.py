"""Reads a drive for a while, for `record` and for a live `check`."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from dataclasses import dataclass

from commission.analysis.live import whole_cycles
from commission.analysis.recording import Recording
from commission.drives.drive import Drive
from commission.drives.errors import NoAnswer
from commission.drives.sample import Quality, Sample
from commission.monitor.poller import poll
from commission.monitor.recordings import recording_of
from commission.service.drive_limits import with_drive_limits
from commission.sizing.design import Design

RATE = 20.0
# A machine on slow factory ramps takes much longer over a cycle than its design.
_MOST_CYCLES, _SPARE_SECONDS = 3, 40.0
_LOOK_EVERY = 0.5
_LONGEST_SILENCE = 10.0


@dataclass(frozen=True)
class Progress:
    seconds: float
    of_seconds: float
    """The most that it will take."""
    sample: Sample


OnProgress = Callable[[Progress], None]


async def samples_for(
    drive: Drive, seconds: float, rate: float, on_progress: OnProgress | None = None
) -> AsyncGenerator[Sample, None]:
    """Raises if the drive does not answer at first. Later failures are gaps."""
    first = await drive.look()
    if first.quality is not Quality.GOOD:
        raise NoAnswer(first.problem)
    async with aclosing(poll(drive, rate)) as samples:
        began = None
        async for sample in samples:
            began = sample.time if began is None else began
            yield sample
            elapsed = sample.time - began
            if on_progress:
                on_progress(Progress(elapsed, seconds, sample))
            if elapsed + 0.5 / rate >= seconds:
                return


def longest_measurement(design: Design) -> float:
    return _MOST_CYCLES * design.figures.cycle_time + _SPARE_SECONDS


async def measure_drive(
    design: Design,
    drive: Drive,
    seconds: float | None = None,
    on_progress: OnProgress | None = None,
) -> Recording:
    """Without `seconds`, until a whole cycle has been seen."""
    most = seconds or longest_measurement(design)
    taken: list[Sample] = []
    looked = heard = None
    async with aclosing(samples_for(drive, most, RATE, on_progress)) as samples:
        async for sample in samples:
            taken.append(sample)
            if heard is None or sample.quality is Quality.GOOD:
                heard = sample.time
            elif sample.time - heard > _LONGEST_SILENCE:
                raise NoAnswer(f"The drive stopped answering. {sample.problem}")
            if seconds is None and (looked is None or sample.time - looked >= _LOOK_EVERY):
                looked = sample.time
                so_far = recording_of(taken, drive.profile)
                if await asyncio.to_thread(whole_cycles, design, so_far):
                    break
    return await with_drive_limits(recording_of(taken, drive.profile), design, drive)
