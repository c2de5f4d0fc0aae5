"""The mechanical brake."""

from commission.sizing.arrays import or_nan
from commission.sizing.criterion import SIEMENS, Criterion, Findings
from commission.sizing.train import Train

_HOIST_SAFETY = 2.0


def findings(train: Train) -> Findings:
    brake, job = train.axis.brake, train.job
    hoist = job.test_load is not None
    weight = max(abs(job.load.weight.at(kg)) for kg in (0.0, job.full_load))
    if hoist or (brake and weight):
        share = 1 / (train.count * train.gearbox.ratio)
        tested = abs(job.load.weight.at(job.test_load or 0.0))
        safety = _HOIST_SAFETY if hoist else 1.0
        yield Criterion(
            "brake.hold",
            "Brake holding torque",
            demand=max(safety * weight, tested) * share,
            limit=or_nan(brake.torque if brake else None),
            unit="Nm",
            formula="safety × weight torque ≤ brake torque, empty and loaded, with no losses",
            inputs={"safety": (safety, ""), "weight torque": (weight * share, "Nm")},
            origin=f"{SIEMENS}, 13.2",
            advice="Choose a stronger brake.",
            needs="Give the [brake] and its torque.",
            thin=False,
        )
