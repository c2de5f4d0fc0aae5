"""Takes turns at a drive with other tasks and other processes on this computer."""

import asyncio
import hashlib
import os
import sys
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


if sys.platform == "win32":
    _ChannelLock = FileLock
else:
    import fcntl

    class _ChannelLock:
        """The same lock as a `FileLock`, at a tenth of its cost, which each parameter job pays."""

        def __init__(self, path: str, **_: object) -> None:
            self._path, self._file = Path(path), -1

        def acquire(self) -> None:
            if not self._path.parent.exists():
                # A cleaner of temporary files has been there.
                self._path.parent.mkdir(mode=0o700, exist_ok=True)
            self._file = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.release()
                raise Timeout(str(self._path)) from None

        def release(self) -> None:
            os.close(self._file)


class Turn:
    """A drive has one buffer for parameter jobs, and the service and a command may both want it."""

    def __init__(self, folder: Path, drive: str) -> None:
        self._in_process = asyncio.Lock()
        path = lock_for(folder, "channel", drive).lock_file
        self._between_processes = _ChannelLock(path, timeout=0, thread_local=False)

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
