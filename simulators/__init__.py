"""Simulated drives and machines. They share no code with the product, and are not hardware."""

from simulators.control.inverter import Trip
from simulators.control.plc import Move
from simulators.drives.drive import Drive
from simulators.drives.g120.drive import G120
from simulators.drives.lenze.drives import Ecs, Lenze9300
from simulators.drives.mapped_gateway import RegisterMap
from simulators.drives.plain import PlainConverter
from simulators.drives.sew.moviaxis import Moviaxis
from simulators.drives.sew.movidrive import Movidrive
from simulators.faults import Fault
from simulators.plant.machines import (
    Belt,
    Chain,
    Hoist,
    Machine,
    RollerConveyor,
    Rotary,
    Spindle,
    Travel,
    Turntable,
)
from simulators.plant.motor import Motor
from simulators.plant.train import DriveTrain, Gearbox, Resistor
from simulators.rig import Rig
from simulators.server import Link, Server, serve

__all__ = [
    "G120",
    "Belt",
    "Chain",
    "Drive",
    "DriveTrain",
    "Ecs",
    "Fault",
    "Gearbox",
    "Hoist",
    "Lenze9300",
    "Link",
    "Machine",
    "Motor",
    "Move",
    "Moviaxis",
    "Movidrive",
    "PlainConverter",
    "RegisterMap",
    "Resistor",
    "Rig",
    "RollerConveyor",
    "Rotary",
    "Server",
    "Spindle",
    "Travel",
    "Trip",
    "Turntable",
    "serve",
]
