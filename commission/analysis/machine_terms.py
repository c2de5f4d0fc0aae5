"""The machine as built in a fitter's terms: tonnes and newtons at the load."""

from dataclasses import dataclass, replace

from commission.analysis.estimate import Untold, rounded
from commission.analysis.expected import Expected
from commission.analysis.machine import FittedMachine
from commission.analysis.result import Quantity


@dataclass(frozen=True)
class Term:
    """A figure at the motor shaft, as `factor` × figure + `offset` at the load."""

    title: str
    unit: str
    factor: float
    offset: float = 0.0

    def at_load(self, figure: float) -> float:
        return self.factor * figure + self.offset

    def said(self, figure: float, digits: int = 3) -> str:
        return f"{rounded(self.at_load(figure), digits)} {self.unit}"

    def of(self, quantity: Quantity) -> Quantity:
        designed, measured = (
            None if figure is None else self.at_load(figure)
            for figure in (quantity.designed, quantity.measured)
        )
        return replace(
            quantity,
            title=self.title,
            unit=self.unit,
            designed=designed,
            measured=measured,
            uncertainty=quantity.uncertainty and quantity.uncertainty * self.factor,
        )


def terms_of(expected: Expected) -> dict[str, Term]:
    """For inertia, friction and weight."""
    design, shaft = expected.design, expected.heaviest
    lever, machine = design.load_per_radian, design.axis.machine
    force = "Nm" if design.travel_per_radian is None else "N"
    terms = {
        "inertia": Term("Inertia of the load", "kg m²", lever**-2, -shaft.rotor_inertia / lever**2),
        "friction": Term("Resistance at the load", force, 1 / lever),
        "weight": Term("Pull in one direction", force, 1 / lever),
    }
    counterweight = getattr(machine, "counterweight", 0.0)
    mass = getattr(machine, "mass", 0.0) + design.job.payload + counterweight
    unit, per_kg = ("t", 1e-3) if mass >= 1000 else ("kg", 1.0)
    if design.travel_per_radian and (moved := design.moved_mass(per_kg)):
        terms["inertia"] = Term("Moving mass", unit, moved, per_kg * mass - moved * shaft.inertia)
    if machine.kind == "hoist" and (lifted := design.lifted_mass(per_kg)):
        title = "Load less counterweight" if counterweight else "Hanging load"
        terms["weight"] = Term(title, unit, lifted)
    return terms


def hoist_culprit(expected: Expected, machine: FittedMachine) -> str | None:
    """The load or the counterweight, if the inertia tells which of them changed the balance."""
    inertia, weight, design = machine.inertia, machine.weight, expected.design
    if isinstance(inertia, Untold) or isinstance(weight, Untold):
        return None
    lifted = design.lifted_mass(weight.value - machine.heaviest.weight_torque) or 0.0
    moved = design.moved_mass(inertia.value - machine.heaviest.inertia) or 0.0
    doubt = design.moved_mass(inertia.uncertainty) or 0.0
    causes = (("load", lifted), ("counterweight", -lifted))
    fits = [name for name, kilograms in causes if abs(moved - kilograms) <= doubt]
    return fits[0] if len(fits) == 1 else None
