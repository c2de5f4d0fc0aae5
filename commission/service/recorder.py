"""Records a drive to a CSV file, row by row, so that an interruption loses nothing."""

from contextlib import ExitStack, aclosing
from pathlib import Path
from typing import TextIO

from commission.drives.connect import Links
from commission.drives.sample import Quality, Sample
from commission.errors import InputError
from commission.service.measuring import OnProgress, samples_for
from commission.service.setup import Setup
from commission.store.folder import lock_folder

_FIRST_COLUMNS = ("speed_rpm", "current_a")


class Recorder:
    def __init__(self, setup: Setup, output: Path) -> None:
        self.samples = self.lost = 0
        self.seconds = 0.0
        self.last_problem = ""
        self._setup, self._output = setup, output
        polled = [s.name for s in setup.target.profile.signals.values() if not s.slow]
        self._columns = list(dict.fromkeys([*_FIRST_COLUMNS, *polled]))
        self._began = 0.0
        if output.exists() and output.samefile(setup.path):
            raise InputError(f"{output}: this is the axis file. Give --output another name.")

    @property
    def rate(self) -> float:
        return (self.samples - 1) / self.seconds if self.seconds else 0.0

    async def record(self, seconds: float, rate: float, on_progress: OnProgress) -> None:
        async with Links(lock_folder(), read_only=True) as links:
            drive = links.drive(self._setup.target)
            async with aclosing(samples_for(drive, seconds, rate, on_progress)) as samples:
                try:
                    with ExitStack() as stack:
                        file = None
                        async for sample in samples:
                            # Not opened before: an unreachable drive must not cost an older file.
                            file = file or stack.enter_context(self._open())
                            self._write(file, sample)
                except OSError as error:
                    raise InputError(
                        f"{self._output}: cannot be written ({error.strerror}) after "
                        f"{self.samples} samples. Check the folder and its free space."
                    ) from error

    def _open(self) -> TextIO:
        return self._output.open("w", encoding="ascii", newline="", buffering=1)

    def _write(self, file: TextIO, sample: Sample) -> None:
        if not self.samples:
            self._began = sample.time
            file.write(",".join(["time_s", *self._columns]) + "\n")
        self.seconds = sample.time - self._began
        cells = (f"{sample.values[c]:.10g}" if c in sample.values else "" for c in self._columns)
        file.write(f"{self.seconds:.4f},{','.join(cells)}\n")
        self.samples += 1
        if sample.quality is not Quality.GOOD:
            self.lost += 1
            self.last_problem = sample.problem
