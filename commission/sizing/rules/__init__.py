"""The sizing methods. Each yields its criteria, and the details of its working."""

from commission.sizing.criterion import Findings
from commission.sizing.rules import (
    brake,
    converter,
    gearbox,
    motor,
    resistor,
    slip,
    starting,
    supply,
)
from commission.sizing.train import Train


def findings(train: Train) -> Findings:
    for method in (motor, starting, slip, gearbox, brake, converter, supply, resistor):
        yield from method.findings(train)
