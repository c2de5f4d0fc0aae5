"""SEW-EURODRIVE's gearbox method: mean torques weighted by the revolutions made under each."""

import numpy as np

from commission.axis.units import RPM
from commission.sizing.arrays import missing, some
from commission.sizing.criterion import SEW, Criterion, Findings
from commission.sizing.train import Train

_RECALLED = "SEW's exponents and speed factor are recalled; its handbook prints them as pictures."


def mean_torque(train: Train, exponent: float) -> float:
    job = train.job
    torque, turns = train.output_torque[job.cycle], job.dt * np.abs(job.speed[job.cycle])
    largest = torque.max() or 1.0
    return float(largest * (turns @ (torque / largest) ** exponent / turns.sum()) ** (1 / exponent))


def findings(train: Train) -> Findings:
    gearbox = train.gearbox
    if not some(sew := gearbox.where(lambda g: g.method == "sew")):
        return
    speed = train.job.mean_speed / RPM
    yield Criterion(
        "gearbox.effective_torque",
        "Gearbox effective torque",
        demand=mean_torque(train, 8),
        limit=gearbox.rated_torque,
        unit="Nm",
        formula="(Σ n t M⁸ / Σ n t)^(1/8) ≤ Mamax",
        inputs={"mean output speed": (speed, "rpm")},
        origin=f"{SEW}, 4.3",
        advice="Lengthen the ramps or choose a larger gearbox.",
        needs="Give the gearbox's rated_torque.",
        assumption=_RECALLED,
        applies=sew,
    )
    factor = np.maximum(1.0, train.job.mean_speed / gearbox.breakpoint_speed) ** 0.3
    yield Criterion(
        "gearbox.cubic_torque",
        "Gearbox bearing torque",
        demand=mean_torque(train, 3),
        limit=gearbox.rated_torque / factor,
        unit="Nm",
        formula="(Σ n t M³ / Σ n t)^(1/3) ≤ Mamax / fk, fk = max(1, nam / nak)^0.3",
        inputs={"nam": (speed, "rpm"), "nak": (gearbox.breakpoint_speed / RPM, "rpm")},
        origin=f"{SEW}, 4.3",
        advice="Choose a larger gearbox.",
        needs="Give the gearbox's rated_torque and breakpoint_speed.",
        assumption=_RECALLED,
        applies=sew,
    )
    a0, a1, a2 = (
        gearbox.each(lambda g, n=n: g.thermal_constants[n] if g.thermal_constants else None)  # type: ignore[misc]
        for n in range(3)
    )
    yield Criterion(
        "gearbox.thermal_torque",
        "Gearbox thermal torque",
        demand=mean_torque(train, 1.2),
        limit=a0 + a1 * speed + a2 / speed**1.2,
        unit="Nm",
        formula="(Σ n t M^1.2 / Σ n t)^(1/1.2) ≤ a0 + a1 nam + a2 / nam^1.2",
        inputs={"nam": (speed, "rpm"), "a0": (a0, ""), "a1": (a1, ""), "a2": (a2, "")},
        origin=f"{SEW}, 4.3",
        advice="Lengthen the pauses or choose a larger gearbox.",
        needs="Give the gearbox's thermal_constants.",
        assumption=_RECALLED,
        # SEW publishes the constants for its planetary servo gearboxes only.
        applies=sew & (~missing(a0) | gearbox.where(lambda g: g.kind == "planetary")),
    )
