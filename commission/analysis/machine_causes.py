"""Says in a fitter's words how the machine as built differs from its design."""

from commission.analysis.estimate import Estimate, Measured, rounded
from commission.analysis.expected import Expected
from commission.analysis.machine import FittedMachine
from commission.analysis.machine_terms import hoist_culprit, terms_of
from commission.analysis.result import Finding

_LOOK_FOR_DRAG = "Look for a rubbing brake, tight bearings or guides, misalignment or cold oil."
_RESIZE = "Correct the axis file and size it again, or plan with --as-built."


def allowances(expected: Expected) -> dict[str, float]:
    """How far each figure may differ. One that is designed as nothing still gets some room."""
    shaft, rated = expected.heaviest, expected.rated_torque
    weight, friction = abs(shaft.weight_torque), shaft.friction_torque
    at_speed = float(shaft.speed_load(expected.top_speed))
    return {
        "inertia": expected.tolerance("inertia") * shaft.inertia,
        "friction": expected.tolerance("friction") * max(friction, weight / 3, 0.07 * rated),
        "weight": expected.tolerance("weight") * max(weight, friction, 0.1 * rated),
        "speed_load": expected.tolerance("friction") * max(at_speed, friction, weight, 0.3 * rated),
    }


def machine_findings(expected: Expected, machine: FittedMachine) -> list[Finding]:
    words = _Words(expected, machine)
    friction, speed_load = words.friction(), words.speed_load()
    if not (friction or speed_load):
        friction = words.running_resistance()
    found = (words.inertia(), friction, words.weight(), speed_load)
    return [finding for finding in found if finding]


def _code(cause: str, way: int) -> str:
    return f"{cause}_{'high' if way > 0 else 'low'}"


class _Words:
    def __init__(self, expected: Expected, machine: FittedMachine) -> None:
        self.expected, self.machine, self.shaft = expected, machine, machine.heaviest
        self.terms, self.allowed = terms_of(expected), allowances(expected)
        self.kind = expected.design.axis.machine.kind
        self.linear = expected.design.travel_per_radian is not None

    def _differs(self, cause: str, measured: Measured, designed: float) -> tuple[int, float]:
        if not isinstance(measured, Estimate):
            return 0, designed
        return measured.differs(designed, self.allowed[cause]), measured.value

    def inertia(self) -> Finding | None:
        way, built = self._differs("inertia", self.machine.inertia, self.shaft.inertia)
        if not way:
            return None
        term = self.terms["inertia"]
        figures = f"{term.said(built, 2)}, designed {term.said(self.shaft.inertia)}"
        at_motor = f"{rounded(built)} against {rounded(self.shaft.inertia)} kg m² at the motor"
        evidence = f"{'Heavier' if way > 0 else 'Lighter'} than designed: "
        if not self.linear:
            evidence += f"the load's inertia is {figures} ({at_motor})."
        elif self.shaft.load_inertia > 0.5 * self.shaft.inertia:
            evidence += f"it moves {figures} ({at_motor})."
        else:
            evidence += f"{at_motor}. Most of that turns, so look at brake, coupling and drum."
        check = "Check what the machine carries." if way > 0 else "Was it run with its payload?"
        return Finding(_code("inertia", way), evidence, f"{check} {_RESIZE}")

    def friction(self) -> Finding | None:
        designed = self.shaft.friction_torque
        way, built = self._differs("friction", self.machine.friction, designed)
        if not way:
            return None
        term = self.terms["friction"]
        evidence = (
            f"{'Drags' if way > 0 else 'Runs more freely than designed'}: "
            f"{term.said(built)} resist the motion, designed {term.said(designed)}."
        )
        if self._mass_explains(built):
            evidence += " That is in step with the mass, so the running gear is as designed."
            return Finding(_code("friction", way), evidence, _RESIZE)
        if self.machine.one_way and self.linear:
            evidence += " It ran one way only, so a slope or a steady pull would look the same."
        elif self.kind == "hoist":
            evidence += " A poor efficiency, or more load up than down, would look the same."
        return Finding(_code("friction", way), evidence, _LOOK_FOR_DRAG if way > 0 else _RESIZE)

    def running_resistance(self) -> Finding | None:
        machine = self.machine
        designed = self.shaft.friction_torque + float(self.shaft.speed_load(machine.speed))
        allowed = max(self.allowed["friction"], self.allowed["speed_load"])
        one_way_weight = machine.one_way and isinstance(machine.weight, Estimate)
        if one_way_weight or machine.running_resistance.differs(designed, allowed) <= 0:
            return None
        term = self.terms["friction"]
        return Finding(
            "friction_high",
            f"Drags: {term.said(machine.running_resistance.value)} resist the motion at full "
            f"speed, designed {term.said(designed)}. Whether that is dry friction or grows with "
            "speed cannot be told apart.",
            _LOOK_FOR_DRAG,
        )

    def _mass_explains(self, friction: float) -> bool:
        inertia, shaft, term = self.machine.inertia, self.shaft, self.terms["inertia"]
        designed_mass = term.at_load(shaft.inertia)
        if not (self.kind == "travel" and isinstance(inertia, Estimate) and designed_mass):
            return False
        in_step = shaft.friction_torque * term.at_load(inertia.value) / designed_mass
        return abs(friction - in_step) < 0.5 * abs(friction - shaft.friction_torque)

    def weight(self) -> Finding | None:
        designed = self.shaft.weight_torque
        differs, built = self._differs("weight", self.machine.weight, designed)
        if not differs:
            return None
        term = self.terms["weight"]
        evidence = f"{term.title} is {term.said(built)}, designed {term.said(designed)}."
        remedy = "Check the slope of the track, and anything that pulls one way."
        if self.kind == "hoist":
            remedy = "Weigh the load."
        if getattr(self.expected.design.axis.machine, "counterweight", 0):
            culprit = hoist_culprit(self.expected, self.machine)
            load, counterweight = ("heavier", "lighter")[::differs]
            evidence += {
                "load": f" The inertia points to a {load} load.",
                "counterweight": f" The inertia points to a {counterweight} counterweight.",
                None: f" A {load} load and a {counterweight} counterweight cannot be told apart.",
            }[culprit]
            remedy = "Weigh the load and count the counterweight's plates."
        if self.machine.one_way:
            evidence += " It ran one way only, so friction would look the same."
        way = 1 if abs(built) > abs(designed) else -1
        return Finding(_code("weight", way), evidence, f"{remedy} {_RESIZE}")

    def speed_load(self) -> Finding | None:
        designed = float(self.shaft.speed_load(self.machine.speed))
        way, built = self._differs("speed_load", self.machine.speed_load, designed)
        if not way:
            return None
        return Finding(
            _code("speed_load", way),
            f"The load that grows with speed takes {rounded(built)} Nm at the motor at full "
            f"speed, designed {rounded(designed)} Nm.",
            "Look at oil level and temperature, fans, pumps and dampers." if way > 0 else _RESIZE,
        )
