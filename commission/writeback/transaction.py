"""Writes changes one at a time, reads each back, and puts them back if one fails."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from commission.drives.drive import Drive
from commission.drives.writer import Writer
from commission.errors import CommissionError, Unreachable
from commission.store.journal import Outcome
from commission.writeback.plan import Change
from commission.writeback.quantities import same, step_at

Result = TypeVar("Result")
OnProgress = Callable[[Change, float], None]
"""Told of each change with the value that was read back."""

# Seconds between the tries of a read, and between looks at a write that may still arrive.
# Those outlast the 6 s that a G120 may take over a request (p2024).
RETRY_PAUSES = (0.2, 0.5, 1.0, 2.0)
SETTLE_PAUSES: tuple[float, ...] = (0.1, 0.4, 1.0, 2.0, 3.0)
_DRIVES_OWN_ROUNDING = 0.01


class DriveStarted(CommissionError):
    pass


class StepFailed(CommissionError):
    pass


@dataclass(frozen=True)
class Ending:
    outcome: Outcome
    message: str
    holds: dict[str, float | None]


async def patiently(read: Callable[[], Awaitable[Result]]) -> Result:
    """Only reads are ever tried again."""
    for pause in RETRY_PAUSES:
        try:
            return await read()
        except Unreachable:
            await asyncio.sleep(pause)
    return await read()


async def require_rest(drive: Drive) -> None:
    if reason := await patiently(drive.why_not_at_rest):
        raise DriveStarted(f"The drive has started: {reason}.")


class Transaction:
    def __init__(
        self, drive: Drive, data_set: int, changes: Sequence[Change], on_progress: OnProgress
    ) -> None:
        self._drive = drive
        self._settings = drive.profile.settings
        self._data_set = data_set
        self._writer = Writer(drive, data_set)
        self._changes = changes
        self._on_progress = on_progress
        self._holds: dict[str, float | None] = {c.parameter: c.old for c in changes}
        self._sent: list[Change] = []

    async def run(self) -> Ending:
        if not self._changes:
            return Ending(Outcome.DONE, "The drive already holds these settings.", {})
        try:
            for change in self._changes:
                await require_rest(self._drive)
                self._sent.append(change)
                self._on_progress(change, await self._write(change, change.old, change.new))
            # A drive that restarted on the way has lost what was read back before.
            await self._read_all()
            for change in self._changes:
                self._require(change, change.old, change.new, "it changed again")
        except DriveStarted as started:
            return await self._give_up(str(started))
        except CommissionError as failure:
            return await self._put_back(str(failure))
        said = ["Every value was written and read back.", *self._roundings()]
        with contextlib.suppress(CommissionError):
            if reason := await self._drive.why_not_at_rest():
                said.append(f"The drive has started meanwhile: {reason}. Was it locked out?")
        return Ending(Outcome.DONE, " ".join(said), self._holds)

    def _roundings(self) -> Iterator[str]:
        for change in self._changes:
            setting, held = self._settings[change.parameter], self._holds[change.parameter]
            if held is not None and not same(setting, held, change.new):
                yield f"The drive made {held:g} {change.unit} of {change.parameter}."

    async def _put_back(self, failure: str) -> Ending:
        try:
            await self._read_all()
            for change in reversed(self._sent):
                if not self._is_old(change):
                    await require_rest(self._drive)
                    await self._write(change, change.new, change.old)
            await self._read_all()
        except CommissionError as second:
            return await self._give_up(f"{failure} Putting back failed too. {second}")
        if not all(map(self._is_old, self._sent)):
            return await self._give_up(failure)
        outcome = Outcome.PUT_BACK if self._sent else Outcome.REFUSED
        return Ending(outcome, f"{failure} The drive holds its old values.", self._holds)

    async def _give_up(self, cause: str) -> Ending:
        if not self._sent:
            return Ending(Outcome.REFUSED, f"{cause} Nothing was written.", self._holds)
        advice = "Nothing more was written. With the axis at standstill and locked out, run undo."
        return Ending(Outcome.UNFINISHED, f"{cause} {advice}", self._holds)

    async def _write(self, change: Change, before: float, wanted: float) -> float:
        name = change.parameter
        self._holds[name] = None
        cause, pauses = "the drive acknowledged it", SETTLE_PAUSES
        try:
            await self._writer.write(name, wanted)
        except Unreachable as silence:
            cause = f"no answer came. {str(silence).rstrip('.')}"
        except CommissionError as refusal:
            cause, pauses = str(refusal).rstrip("."), ()
        if pauses:
            await self._writer.enter()
        held = await self._read(name)
        for pause in pauses:
            if self._arrived(change, before, wanted):
                break
            await asyncio.sleep(pause)
            held = await self._read(name)
        self._require(change, before, wanted, cause)
        return held

    def _arrived(self, change: Change, before: float, wanted: float) -> bool:
        """A drive may round to a grid of its own, but the value it had before is never that."""
        setting, held = self._settings[change.parameter], self._holds[change.parameter]
        if held is None or same(setting, held, before):
            return False
        # A whole step is allowed only the way that plans round: gentler, or higher.
        beyond = (abs(held) - abs(wanted)) * (-1 if setting.unit == "rpm/s" else 1)
        return held * wanted >= 0 and (
            same(setting, held, wanted)
            or abs(beyond) <= _DRIVES_OWN_ROUNDING * abs(wanted)
            or 0 <= beyond <= step_at(setting, wanted) * 1.000001
        )

    def _require(self, change: Change, before: float, wanted: float, cause: str) -> None:
        if not self._arrived(change, before, wanted):
            raise StepFailed(
                f"{change.parameter} reads {self._holds[change.parameter]:g} {change.unit} "
                f"after {wanted:g} was written: {cause}."
            )

    def _is_old(self, change: Change) -> bool:
        setting, held = self._settings[change.parameter], self._holds[change.parameter]
        return held is not None and same(setting, held, change.old)

    async def _read_all(self) -> None:
        for change in self._sent:
            await self._read(change.parameter)

    async def _read(self, name: str) -> float:
        held = await patiently(lambda: self._drive.read(name, self._data_set))
        self._holds[name] = held
        return held
