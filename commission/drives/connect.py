"""Joins a profile and an address into a drive."""

import dataclasses
from collections.abc import Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from commission.drives import fitting
from commission.drives.backend import Backend, Channel
from commission.drives.channels.cia309 import Cia309
from commission.drives.channels.ds47 import Ds47
from commission.drives.channels.movilink import Movilink
from commission.drives.drive import Drive
from commission.drives.link_options import LinkOptions
from commission.drives.mapped_gateway import MappedGateway
from commission.drives.modbus_backend import ModbusBackend
from commission.drives.opcua.backend import OpcUaBackend
from commission.drives.opcua.job_block import JobBlock
from commission.drives.opcua.no_nodes import NoNodes
from commission.drives.profile import Modbus, Profile
from commission.drives.read_only import ReadOnly
from commission.drives.turns import Turn
from commission.errors import InputError
from commission.fieldbus.modbus.lines import Lines
from commission.fieldbus.modbus.unit import Unit
from commission.fieldbus.opcua.sessions import Sessions
from commission.fieldbus.url import ModbusAddress, OpcUaAddress

_FACTORY_NODE = 1

_Joined = tuple[Profile, Backend, str]
"""The profile as the link carries it, the backend, and the address of this very drive."""


@dataclass(frozen=True)
class Target:
    """Which drive an axis has, and what the axis file knows that the drive does not tell."""

    profile_name: str
    profile: Profile
    address: ModbusAddress | OpcUaAddress
    axis_readings: Mapping[str, float]
    expected: Mapping[str, float]
    """The largest value that each signal can reach on this axis."""
    options: LinkOptions = field(default_factory=LinkOptions)
    data_folder: Path | None = None
    """OPC UA keeps its certificates there."""


class Links:
    """Every connection of one process. Nothing is sent until a drive is first read."""

    def __init__(self, lock_folder: Path, *, read_only: bool = False) -> None:
        self._read_only = read_only
        self._lock_folder = lock_folder
        self._open = AsyncExitStack()
        self._lines = Lines(lock_folder)
        self._sessions = Sessions()
        self._turns: dict[str, Turn] = {}

    async def __aenter__(self) -> Self:
        await self._open.enter_async_context(self._lines)
        await self._open.enter_async_context(self._sessions)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._open.aclose()

    def drive(self, target: Target) -> Drive:
        if isinstance(target.address, OpcUaAddress):
            profile, backend, address = self._behind_plc(target, target.address)
        else:
            profile, backend, address = self._on_modbus(target, target.address)
        if self._read_only:
            backend = ReadOnly(backend)
        names_pulses = float(fitting.PULSES in profile.readings)
        readings = {**target.axis_readings, "axis.names_pulses": names_pulses}
        return Drive(profile, backend, address, readings, target.expected)

    def _on_modbus(self, target: Target, address: ModbusAddress) -> _Joined:
        profile, options = target.profile, target.options
        modbus = profile.modbus
        if options.gateway:
            gateway = MappedGateway(profile, self._lines.unit(address), options.gateway)
            return gateway.profile, gateway, f"{address.identity} {gateway.drive}"
        if modbus.channel == "cia309" and address.node is None:
            address = dataclasses.replace(address, node=_FACTORY_NODE)
        elif modbus.channel != "cia309" and address.node is not None:
            raise InputError(f'A {profile.title} is not on CANopen. Take "node" out of the URL.')
        if options.pulses_on and options.pulses_on.address is not None:
            profile = fitting.with_pulses(profile, options.pulses_on)
        unit = self._lines.unit(address, modbus.frame_gap_s)
        return profile, ModbusBackend(profile, unit, self._channel(unit, modbus)), address.identity

    def _channel(self, unit: Unit, modbus: Modbus) -> Channel | None:
        if modbus.channel is None:
            return None
        if modbus.channel == "cia309":
            assert unit.address.node is not None
            return Cia309(unit, unit.address.node, modbus.objects_down_from)
        assert modbus.channel_register is not None
        register = modbus.channel_register - modbus.address_base
        if modbus.channel == "movilink":
            return Movilink(unit, register)
        return Ds47(unit, register, self._turn(unit.address.identity))

    def _behind_plc(self, target: Target, address: OpcUaAddress) -> _Joined:
        profile, options = target.profile, target.options
        if options.pulses_on and options.pulses_on.node:
            profile = fitting.with_pulses(profile, options.pulses_on)
        assert target.data_folder is not None
        session, job = self._sessions.session(address, trust_folder(target.data_folder)), None
        if not options.nodes:
            return profile, NoNodes(session), address.identity
        if options.job:
            turn = self._turn(f"{address.identity} {options.qualified(options.job.start)}")
            job = JobBlock(session, options.job, options.qualified, turn)
        backend = OpcUaBackend(profile, session, options, job)
        return backend.profile, backend, f"{address.identity} {backend.drive}"

    def _turn(self, channel: str) -> Turn:
        if channel not in self._turns:
            self._turns[channel] = Turn(self._lock_folder, channel)
        return self._turns[channel]


def trust_folder(data_folder: Path) -> Path:
    return data_folder / "opcua"
