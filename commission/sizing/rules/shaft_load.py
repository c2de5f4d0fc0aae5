"""Radial and axial force on the gearbox's output shaft."""

import math

from commission.axis import shaft_constants
from commission.axis.gearbox import Gearbox, OutputShaft
from commission.sizing.arrays import missing, pick, said, some
from commission.sizing.criterion import BAUER, PASS, SEW, SIEMENS, UNKNOWN, Criterion, Findings
from commission.sizing.rules.sew import mean_torque
from commission.sizing.train import Train

# Where a vendor gives a range, its upper end. Toothed elements are in `_by_teeth`.
_FACTORS = {
    "siemens": {"toothed belt": 1.5, "v belt": 2.0, "flat belt": 2.5, "agitator": 2.0},
    "sew": {"toothed belt": 2.5, "v belt": 1.75, "flat belt": 2.5, "preloaded rack": 2.0},
    "bauer": {"v belt": 2.5, "flat belt": 3.0, "friction wheel": 4.0},
    "lenze": {"gear": 1.12, "rack": 1.12, "sprocket": 1.4, "crown gear": 1.5, "v belt": 2.0},
}
_ORIGIN = f"{SIEMENS}, table 2-3; {SEW}, 4.4; {BAUER}"
_STRONGER = "Fit a larger wheel nearer the shoulder, or choose reinforced bearings."


def element_factor(method: str, output: OutputShaft) -> float:
    """The vendor's own, or the largest of the others' if it has none for this element."""
    own = _FACTORS[method].get(output.element) or _by_teeth(method, output)
    return output.factor or own or max(t.get(output.element, 0.0) for t in _FACTORS.values())


def _by_teeth(method: str, output: OutputShaft) -> float | None:
    """With no number of teeth, the factor for the fewest."""
    teeth = output.teeth or 0
    if output.element in ("gear", "rack"):
        return 1.0 if teeth >= 17 else 1.15
    if output.element != "sprocket":
        return None
    if method == "bauer":
        return 1.0 if teeth >= 17 else 1.25
    return 1.0 if teeth >= 20 else 1.25 if teeth >= (13 if method == "sew" else 14) else 1.4


def at_distance(gearbox: Gearbox, force: float | None) -> float | None:
    """A force permitted at the middle of the shaft, moved to where the load acts."""
    output = gearbox.output
    if force is None or output is None:
        return force
    force *= output.mounting_factor
    if output.distance is None:
        return force
    x, size = 1000 * output.distance, gearbox.size or ""
    if size in shaft_constants.SEW:
        a, b, c, f, length = shaft_constants.SEW[size]
        return min(force * a / (b + x), c / (f + x)) if x <= length else None
    if size not in shaft_constants.BAUER:
        return None
    length, *bearings = shaft_constants.BAUER[size]
    place = x / length
    bearings.append(shaft_constants.BAUER_MISPRINTS.get(size, bearings[-1]))
    c = shaft_constants.BAUER_REINFORCED.get(size, 0.0) if gearbox.reinforced else 0.0
    strength = (gearbox.max_radial_force or force) * (0.5 + c) / (place + c)
    least = min(strength, *(force * (0.5 + k) / (place + k) for k in bearings))
    return least if place <= 1 else None


def findings(train: Train) -> Findings:
    gearbox = train.gearbox
    output = gearbox.items[0].output
    if output is None:
        return
    diameter = output.diameter or math.inf
    if output.pitch and output.teeth:
        diameter = output.pitch / math.sin(math.pi / output.teeth)
    factor = gearbox.each(lambda g: element_factor(g.method, output))
    torque = train.peak_output_torque if output.torque == "peak" else train.steady_output_torque
    radial = 2 * torque * factor / diameter + output.radial_force
    lasting = gearbox.each(lambda g: at_distance(g, g.radial_force))
    brief = gearbox.each(lambda g: at_distance(g, g.peak_radial_force))
    two_limits = ~missing(gearbox.peak_radial_force)
    needs = said(missing(gearbox.radial_force), "Give the gearbox's radial_force.") or (
        "Off centre, the force is known only along the shaft of a listed gearbox size."
    )
    inputs = {"C": (factor, ""), "d": (diameter, "m"), "x": (output.distance, "m")}
    misprint = gearbox.where(lambda g: g.size in shaft_constants.BAUER_MISPRINTS)
    yield Criterion(
        "gearbox.radial_force",
        "Radial force",
        demand=radial,
        limit=pick(two_limits, brief, lasting),
        unit="N",
        formula="2 M C / d + other radial force ≤ the permitted force at x",
        inputs={"M": (torque, "Nm")} | inputs,
        origin=_ORIGIN,
        advice=_STRONGER,
        needs=needs,
        assumption=said(
            misprint & (output.distance is not None),
            "Bauer's constant b for this size looks misprinted; the stricter reading is used.",
        ),
        applies=radial > 0,
    )
    if some(two_limits):
        cubic = mean_torque(train, 3)
        yield Criterion(
            "gearbox.lasting_radial_force",
            "Radial force on the bearings",
            demand=2 * cubic * factor / diameter + output.radial_force,
            limit=lasting,
            unit="N",
            formula="the same for the cubic mean torque ≤ the force for continuous duty at x",
            inputs={"M": (cubic, "Nm")} | inputs,
            origin=f"{SEW}, 4.3",
            advice=_STRONGER,
            needs=needs,
            applies=two_limits & (radial > 0),
        )
    combined = (radial > 0) & gearbox.where(lambda g: g.method != "bauer")
    allowed = gearbox.each(_axial_limit)
    yield Criterion(
        "gearbox.axial_force",
        "Axial force",
        demand=output.axial_force,
        limit=allowed,
        unit="N",
        formula="axial force ≤ the stated one, or else half the permitted radial force",
        inputs={"radial force": (radial, "N")},
        origin=_ORIGIN,
        advice="Take the thrust in a bearing of the machine, or choose a larger gearbox.",
        needs=said(missing(allowed), "Give the gearbox's axial_force.")
        or "The limit holds with no radial force. Ask the gearbox's maker about both together.",
        applies=output.axial_force > 0,
        within=pick(combined, UNKNOWN, PASS),
    )


def _axial_limit(gearbox: Gearbox) -> float | None:
    no_rule = gearbox.method == "lenze" or gearbox.size in ("R137", "R147", "R167", "F97")
    if gearbox.axial_force is not None or gearbox.radial_force is None or no_rule:
        return gearbox.axial_force
    return gearbox.radial_force / 2
