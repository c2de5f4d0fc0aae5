"""Joins a profile and an address into a drive."""

from collections.abc import Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from commission.drives.backend import Backend, Channel
from commission.drives.channels.ds47 import Ds47
from commission.drives.drive import Drive
from commission.drives.modbus_backend import ModbusBackend
from commission.drives.profile import Modbus, Profile
from commission.drives.read_only import ReadOnly
from commission.drives.registers import Registers
from commission.drives.turns import Turn
from commission.errors import InputError
from commission.fieldbus.modbus.lines import Lines
from commission.fieldbus.modbus.unit import Unit
from commission.fieldbus.url import ModbusAddress, OpcUaAddress


@dataclass(frozen=True)
class Target:
    """Which drive an axis has, and what the axis file knows that the drive does not tell."""

    profile_name: str
    profile: Profile
    address: ModbusAddress | OpcUaAddress
    axis_readings: Mapping[str, float]
    expected: Mapping[str, float]
    """The largest value that each signal can reach on this axis."""


class Links:
    """Every connection of one process. Nothing is sent until a drive is first read."""

    def __init__(self, lock_folder: Path, *, read_only: bool = False) -> None:
        self._read_only = read_only
        self._lock_folder = lock_folder
        self._open = AsyncExitStack()
        self._lines = Lines(lock_folder)

    async def __aenter__(self) -> Self:
        await self._open.enter_async_context(self._lines)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._open.aclose()

    def drive(self, target: Target) -> Drive:
        backend = self._backend(target)
        if self._read_only:
            backend = ReadOnly(backend)
        address = target.address.identity
        return Drive(target.profile, backend, address, target.axis_readings, target.expected)

    def _backend(self, target: Target) -> Backend:
        if not isinstance(target.address, ModbusAddress):
            raise InputError(f"{target.profile_name} is reached over Modbus. Give a Modbus URL.")
        modbus = target.profile.modbus
        unit = self._lines.unit(target.address, modbus.frame_gap_s)
        return ModbusBackend(target.profile, Registers(unit, modbus), self._channel(unit, modbus))

    def _channel(self, unit: Unit, modbus: Modbus) -> Channel | None:
        if modbus.channel is None:
            return None
        assert modbus.channel_register is not None
        turn = Turn(self._lock_folder, unit.address.identity)
        return Ds47(unit, modbus.channel_register - modbus.address_base, turn)
