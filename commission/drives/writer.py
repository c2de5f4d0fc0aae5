"""Sends changes to a drive. Only the guarded path in `commission.writeback` may import this."""

import asyncio
import time

from commission.drives.backend import Backend
from commission.drives.drive import Drive
from commission.drives.errors import NoAnswer, ParameterMissing
from commission.drives.points import Command
from commission.errors import Unreachable

_COMMAND_PATIENCE = 30.0
_POLL_PAUSE = 0.1


class Writer:
    """Takes names, not addresses, so nothing but the profile's settings can be reached."""

    def __init__(self, drive: Drive, data_set: int) -> None:
        self._drive = drive
        self._backend: Backend = drive._backend
        self._data_set = data_set

    async def write(self, name: str, value: float, *, persist: bool = False) -> None:
        setting = self._drive.locate(self._drive.profile.settings[name], self._data_set)
        try:
            await self._backend.write(setting, value, persist=persist)
        except ParameterMissing:
            fallback = setting.at_fallback()
            if fallback is None:
                raise
            await self._backend.write(fallback, value, persist=persist)

    async def enter(self) -> None:
        """Makes what was written take effect, on drives that need telling."""
        if self._drive.profile.enter:
            await self._run(self._drive.profile.enter)

    async def save_all(self) -> None:
        command = self._drive.profile.save
        assert isinstance(command, Command)
        await self._run(command)

    async def _run(self, command: Command) -> None:
        await self._backend.write(command, command.value, persist=False)
        if command.done is None:
            return
        deadline = time.monotonic() + _COMMAND_PATIENCE
        while time.monotonic() < deadline:
            try:
                if await self._backend.read(command) == command.done:
                    return
            except Unreachable:
                pass  # A drive may not answer while it writes its memory.
            await asyncio.sleep(_POLL_PAUSE)
        raise NoAnswer(f"{command.title} did not finish in {_COMMAND_PATIENCE:g} s.")
