"""A block like SinaPara, through which the PLC reads and writes up to 16 parameters a job."""

import time
from contextlib import suppress
from typing import NamedTuple

from simulators.drives.drive import Drive
from simulators.drives.g120.jobs import ERROR_NUMBERS
from simulators.drives.parameters import Refusal
from simulators.opcua.tags import Kind, Tag

_SLOTS = 16
_BAD_COUNT, _NO_DRIVE, _PARAMETER_FAILED = 1, 3, 0x10000


class _Slot(NamedTuple):
    number: Tag
    subindex: Tag
    value: Tag
    error: Tag


class JobBlock:
    """A job begins at a rising edge of Start. Done and Error last until its next edge."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self.tags: list[Tag] = []
        self.start = self._tag("Boolean", "Start", writable=True)
        self._writing = self._tag("Boolean", "ReadWrite", writable=True)
        self._saving = self._tag("Boolean", "Save", writable=True)
        self._count = self._tag("Int16", "ParaNo", writable=True)
        self.busy = self._tag("Boolean", "Busy")
        self._done = self._tag("Boolean", "Done")
        self._error = self._tag("Boolean", "Error")
        self._error_id = self._tag("UInt32", "ErrorId")
        self._slots = [self._slot(f"Parameter[{position}]") for position in range(_SLOTS)]
        self._was_started = False
        self._due = 0.0
        self._faults: frozenset[str] = frozenset()

    def would_write(self, pending: dict[Tag, float]) -> list[str]:
        """The parameters that are changed if the tags are given these values."""

        def value(tag: Tag) -> int:
            return int(pending.get(tag, tag.value))

        names = []
        if pending.get(self.start) and not self.start.value and value(self._writing):
            for slot in self._slots[: max(value(self._count), 0)]:
                with suppress(Refusal):
                    names.append(
                        self._drive.parameter_at(value(slot.number), value(slot.subindex))[0]
                    )
        return names

    def scan(self, *, reaches_drive: bool) -> None:
        started = bool(self.start.value)
        edge, self._was_started = started != self._was_started, started
        if self.busy.value:
            if time.monotonic() >= self._due:
                error = self._carry_out() if reaches_drive else _NO_DRIVE
                self.busy.value, self._done.value = False, not error
                self._error.value, self._error_id.value = bool(error), error
        elif edge:
            self.busy.value = started
            self._done.value = self._error.value = self._error_id.value = 0
            self._due = time.monotonic() + self._drive.faults.channel_delay
            self._faults = self.start.faults

    def _carry_out(self) -> int:
        """The high word of the error has a bit for each parameter that failed."""
        if not 1 <= self._count.value <= _SLOTS:
            return _BAD_COUNT
        failed = 0
        for position, slot in enumerate(self._slots[: int(self._count.value)]):
            slot.error.value = 0
            try:
                self._transfer(slot)
            except Refusal as refusal:
                slot.error.value = ERROR_NUMBERS[refusal.reason]
                failed |= _PARAMETER_FAILED << position
        return failed

    def _transfer(self, slot: _Slot) -> None:
        drive = self._drive
        name, element = drive.parameter_at(
            int(slot.number.value), int(slot.subindex.value) & 0xFFFF
        )
        if not self._writing.value:
            slot.value.value = drive.read(name, element)
            return
        with drive.sabotaged(self._faults):
            save = bool(self._saving.value) and drive.SAVES_SINGLY
            drive.write(name, element, slot.value.value, save=save)

    def _slot(self, name: str) -> _Slot:
        return _Slot(
            self._tag("Int16", name, "Number", writable=True),
            self._tag("Int16", name, "Index", writable=True),
            self._tag("Float", name, "Value", writable=True),
            self._tag("UInt16", name, "ErrorNo"),
        )

    def _tag(self, kind: Kind, *path: str, writable: bool = False) -> Tag:
        self.tags.append(Tag(("SinaPara", *path), kind, writable=writable))
        return self.tags[-1]
