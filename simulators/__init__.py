"""Simulated drives and machines. They share no code with the product, and are not hardware."""

from simulators.control.inverter import Trip
from simulators.control.plc import Move
from simulators.drives.g120.drive import G120
from simulators.faults import Fault
from simulators.plant.machines import Hoist, Machine, Rotary, Spindle, Travel
from simulators.plant.motor import Motor
from simulators.plant.train import DriveTrain, Gearbox, Resistor
from simulators.rig import Rig
from simulators.server import Link, Server, serve

__all__ = [
    "G120",
    "DriveTrain",
    "Fault",
    "Gearbox",
    "Hoist",
    "Link",
    "Machine",
    "Motor",
    "Move",
    "Resistor",
    "Rig",
    "Rotary",
    "Server",
    "Spindle",
    "Travel",
    "Trip",
    "serve",
]
