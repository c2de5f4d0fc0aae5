"""Takes turns at a drive with other tasks and other processes on this computer."""

import asyncio
import hashlib
import time
from pathlib import Path

from filelock import FileLock, Timeout

from commission.drives.errors import NoAnswer

_PATIENCE = 10.0
_RETRY_PAUSE = 0.005


def lock_for(folder: Path, purpose: str, key: str) -> FileLock:
    """The operating system frees it when its holder dies."""
    digest = hashlib.sha256(key.encode()).hexdigest()[:16]
    return FileLock(folder / f"{purpose}-{digest}.lock", timeout=0, thread_local=False)


class Turn:
    """A drive has one buffer for parameter jobs, and the service and a command may both want it."""

    def __init__(self, folder: Path, drive: str) -> None:
        self._in_process = asyncio.Lock()
        self._between_processes = lock_for(folder, "channel", drive)

    async def __aenter__(self) -> None:
        await self._in_process.acquire()
        try:
            await self._wait_for_other_processes()
        except BaseException:
            self._in_process.release()
            raise

    async def __aexit__(self, *_: object) -> None:
        self._between_processes.release()
        self._in_process.release()

    async def _wait_for_other_processes(self) -> None:
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            try:
                self._between_processes.acquire()
                return
            except Timeout:
                await asyncio.sleep(_RETRY_PAUSE)
        raise NoAnswer("Another Commission process keeps the drive's parameter channel. End it.")
