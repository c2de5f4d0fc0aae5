"""Shows how a recording is going, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from commission.cli import terminal
from commission.drives.sample import Quality
from commission.service.measuring import OnProgress, Progress


@contextmanager
def recording_progress() -> Iterator[OnProgress]:
    """Silent unless it is a terminal."""
    bar = Bar(
        TextColumn("Recording"),
        BarColumn(),
        TextColumn("{task.description}", markup=False),
        console=terminal.console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
    )
    task = bar.add_task("connecting", total=None)

    def show(progress: Progress) -> None:
        text = f"{progress.seconds:5.1f} s  {_reading(progress)}"
        bar.update(task, completed=progress.seconds, total=progress.of_seconds, description=text)

    if bar.disable:
        yield show
    else:
        with bar:
            yield show


def _reading(progress: Progress) -> str:
    sample = progress.sample
    if sample.quality is not Quality.GOOD:
        return "no answer"
    speed, current = (terminal.number(sample.values.get(n)) for n in ("speed_rpm", "current_a"))
    return f"{speed:>6} rpm {current:>6} A"
