"""What one process shares between its axes: the database, the links and the guarded path."""

import getpass
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

from commission.drives.connect import Links
from commission.drives.drive import Drive
from commission.service.setup import Setup
from commission.sizing.design import Design
from commission.store.database import Database
from commission.store.folder import data_folder, lock_folder
from commission.writeback.path import Subject, Writeback


@dataclass(frozen=True)
class Site:
    folder: Path
    database: Database
    links: Links
    writeback: Writeback
    read_only: bool

    def drive(self, setup: Setup) -> Drive:
        return self.links.drive(setup.target)

    def subject(self, setup: Setup, as_built: Design | None = None) -> Subject:
        """With `as_built`, settings are derived from that machine in place of the design."""
        return Subject(as_built or setup.design, self.drive(setup), setup.digest)


@asynccontextmanager
async def open_site(folder: Path | None = None, *, read_only: bool = False) -> AsyncIterator[Site]:
    folder = folder or data_folder()
    async with Database(folder) as database, Links(lock_folder(), read_only=read_only) as links:
        yield Site(folder, database, links, Writeback(database, read_only=read_only), read_only)


def local_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown user"
