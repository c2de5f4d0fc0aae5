"""The 8-byte MOVILINK parameter channel."""

import math
import struct
from collections.abc import Iterable
from dataclasses import dataclass

from simulators.drives.drive import Drive
from simulators.drives.parameters import Change, Parameter, Reason, Refusal

_JOB = struct.Struct(">BBHi")
_NONE, _READ, _WRITE, _WRITE_VOLATILE, _LOWEST, _HIGHEST, _DEFAULT, _SCALE, _ATTRIBUTE = range(9)
_FOUR_BYTES, _FAILED = 0x30, 0x80
_BAD_SERVICE, _BAD_LENGTH, _DRIVE_REFUSES = 0x0505_0000, 0x0608_0000, 0x0800_0000
_ADDITIONAL_CODES = {
    Reason.MISSING: 0x10,
    Reason.NO_ELEMENT: 0x10,
    Reason.READ_ONLY: 0x12,
    Reason.LOCKED: 0x13,
    Reason.TOO_HIGH: 0x15,
    Reason.BEYOND_POWER_UNIT: 0x15,
    Reason.TOO_LOW: 0x16,
    Reason.STATE: 0x1C,
    Reason.NOT_ALLOWED: 0x1D,
}


@dataclass(frozen=True)
class Scale:
    quantity: int
    conversion: int
    digits: float
    """Raw digits for one of the keypad's units."""


PLAIN = Scale(0xFF, 0, 1)
SECONDS = Scale(4, -3, 1000)
MINUTES = Scale(4, 70, 1)
SPEED = Scale(11, 66, 1000)
CELSIUS = Scale(17, 100, 1)
VOLTS = Scale(21, -3, 1000)
AMPERES = Scale(22, -3, 1000)
PERCENT = Scale(24, -3, 1000)
HERTZ = Scale(28, -3, 1000)


@dataclass(frozen=True, kw_only=True)
class SewParameter(Parameter):
    index: int
    subindex: int = 0
    scale: Scale = PLAIN


class Movilink:
    def __init__(self, drive: Drive, table: Iterable[Parameter]) -> None:
        self._drive = drive
        self._by_index = {(p.index, p.subindex): p for p in table if isinstance(p, SewParameter)}

    def find(self, index: int, subindex: int) -> SewParameter:
        if (index, subindex) not in self._by_index:
            raise Refusal(Reason.MISSING)
        parameter = self._by_index[index, subindex]
        self._drive.memory.find(parameter.name)
        return parameter

    def written_by(self, job: bytes) -> tuple[str, ...]:
        management, subindex, index, _ = _JOB.unpack(job)
        if management & 0xF not in (_WRITE, _WRITE_VOLATILE):
            return ()
        parameter = self._by_index.get((index, subindex))
        return (parameter.name if parameter else f"{index}.{subindex}",)

    def carry_out(self, job: bytes) -> bytes:
        """A refusal is an ordinary reply with bit 7 set, and an error code for its data."""
        management, subindex, index, data = _JOB.unpack(job)
        service, failed = management & 0xF, _FAILED
        if service == _NONE:
            return job
        if service > _ATTRIBUTE or management & _FAILED:
            data = _BAD_SERVICE
        elif management & _FOUR_BYTES != _FOUR_BYTES:
            data = _BAD_LENGTH
        else:
            try:
                data, failed = self._serve(service, self.find(index, subindex), data), 0
            except Refusal as refusal:
                data = _DRIVE_REFUSES | _ADDITIONAL_CODES[refusal.reason]
        return struct.pack(">BBHI", management | failed, subindex, index, data & 0xFFFF_FFFF)

    def _serve(self, service: int, parameter: SewParameter, data: int) -> int:
        scale = parameter.scale
        if service in (_WRITE, _WRITE_VOLATILE):
            self._drive.write(parameter.name, 0, data / scale.digits, save=service == _WRITE)
            return data
        if service == _SCALE:
            return scale.quantity << 8 | scale.conversion & 0xFF
        if service == _ATTRIBUTE:
            later = (index for index, _ in self._by_index if index > parameter.index)
            return min(later, default=0) << 16 | 0b11 * (parameter.change is not Change.NEVER)
        bounds = {
            _LOWEST: parameter.lowest,
            _HIGHEST: parameter.highest,
            _DEFAULT: parameter.default,
        }
        value = self._drive.read(parameter.name) if service == _READ else bounds[service]
        return round(
            value * scale.digits if math.isfinite(value) else math.copysign(2**31 - 1, value)
        )
