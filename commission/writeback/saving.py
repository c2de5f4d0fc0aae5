"""Copies settings from RAM to non-volatile memory."""

from functools import partial

from commission.drives.drive import Drive
from commission.drives.points import Command
from commission.drives.profile import Profile
from commission.drives.writer import Writer
from commission.errors import Refused
from commission.store.drives import Commissioned
from commission.writeback.quantities import same
from commission.writeback.transaction import patiently, require_rest


def save_warning(profile: Profile) -> str | None:
    if isinstance(profile.save, Command):
        return f"Saving with {profile.save.title} also saves what others have changed in the drive."
    return None


async def save(drive: Drive, state: Commissioned) -> None:
    """Raises unless all is known to be saved. A save that got no answer is not sent again."""
    writer = Writer(drive, state.data_set)
    if isinstance(drive.profile.save, Command):
        await require_rest(drive)
        await writer.save_all()
    else:
        for name in state.unsaved:
            await require_rest(drive)
            await writer.write(name, state.values[name], persist=True)
    for name, value in state.values.items():
        held = await patiently(partial(drive.read, name, state.data_set))
        if not same(drive.profile.settings[name], held, value):
            raise Refused(f"{name} reads {held:g} after saving, not {value:g}.")
