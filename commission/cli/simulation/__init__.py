"""Simulated drives for the `demo` and `simulate` commands.

Only an axis file's raw quantities cross over, so the simulator works out its own physics.
"""

from commission.cli.simulation.links import LINKS, Link, serving
from commission.cli.simulation.rigs import FAMILIES, rig_for
from simulators import Rig

__all__ = ["FAMILIES", "LINKS", "Link", "Rig", "rig_for", "serving"]
