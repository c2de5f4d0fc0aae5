"""One writer to a drive at a time, across processes."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import Timeout

from commission.drives.turns import lock_for
from commission.store.folder import lock_folder


class Busy(Exception):
    """Someone else is writing."""


@contextmanager
def sole_writer(data_folder: Path, axis: str, address: str) -> Iterator[None]:
    """The axis's lock also holds between users, and for one drive under two addresses."""
    locks = (lock_for(lock_folder(), "write", address), lock_for(data_folder, "write", axis))
    with ExitStack() as held:
        try:
            for lock in locks:
                held.enter_context(lock)
        except Timeout:
            raise Busy from None
        yield
