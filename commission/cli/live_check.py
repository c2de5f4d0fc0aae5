"""The measurement of a `check` that is given no file."""

from pathlib import Path

from commission.analysis.recording import Recording
from commission.cli import terminal
from commission.cli.progress import recording_progress
from commission.drives.connect import Links
from commission.drives.drive import Drive
from commission.drives.errors import NoAnswer
from commission.drives.sample import Quality
from commission.errors import CommissionError
from commission.service.measuring import measure_drive
from commission.service.runs import Runs
from commission.service.setup import target_of
from commission.service.site import local_user, open_site
from commission.sizing.design import Design
from commission.store.folder import lock_folder


async def measure(design: Design, axis: Path, url: str | None, seconds: float | None) -> Recording:
    target = target_of(design, axis, url)
    async with Links(lock_folder(), read_only=True) as links:
        drive = links.drive(target)
        await _tell_of_a_fault(drive)
        with recording_progress() as progress:
            return await measure_drive(design, drive, seconds, progress)


async def keep(design: Design, recording: Recording, url: str | None) -> None:
    """As a run, for the report and the page. A check is of use even if that fails."""
    label = "Live check, at the address given by --url" if url else "Live check"
    try:
        async with open_site(read_only=True) as site:
            run = await Runs(site.database, design).keep(recording, label, local_user())
    except CommissionError as error:
        terminal.note(f"The recording was not kept for the report. {error}")
    else:
        terminal.note(f"Kept as run {run.id}, for the report.")


async def _tell_of_a_fault(drive: Drive) -> None:
    """Nobody should wait minutes for a tripped drive to move."""
    sample = await drive.look(slow=True)
    if sample.quality is not Quality.GOOD:
        raise NoAnswer(sample.problem)
    if fault := sample.values.get("fault"):
        words = drive.profile.fault_in_words(fault)
        terminal.note(f"The drive shows fault {fault:.0f}: {words}. It may not run until reset.")
