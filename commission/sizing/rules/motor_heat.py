"""A motor's heat: over the cycle, over long runs, and by its duty type."""

from commission.axis.units import RPM
from commission.sizing import motor as curves
from commission.sizing.arrays import pick, said
from commission.sizing.criterion import BAUER, LENZE, Criterion, Findings
from commission.sizing.train import Train


def findings(train: Train) -> Findings:
    motor, job = train.motor, train.job
    own_curve = motor.where(lambda m: m.thermal_curve)
    heating = train.effort * pick(own_curve, 1.0, train.weakening)
    cooled = curves.thermal_torque_at(motor, train.mean_speed)
    yield Criterion(
        "motor.thermal",
        "Motor rms torque",
        demand=job.rms(heating),
        limit=cooled,
        unit="Nm",
        formula="sqrt(Σ (M × w)² t / T) ≤ continuous torque at the mean speed",
        inputs={"mean speed": (train.mean_speed / RPM, "rpm"), "T": (job.cycle_time, "s")},
        origin=f"{BAUER}; {LENZE}",
        advice="Lengthen the pauses, fit a forced fan or choose a larger motor.",
        assumption=said(
            motor.where(curves.cooled_by_own_fan) & (train.mean_speed < motor.rated_speed),
            "The motor's self-cooling follows a cautious default curve.",
        ),
    )
