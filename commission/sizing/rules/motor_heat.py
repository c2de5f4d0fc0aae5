"""A motor's heat: over the cycle, over long runs, and by its duty type."""

from functools import partial

import numpy as np

from commission.axis.units import RPM
from commission.sizing import duty
from commission.sizing import motor as curves
from commission.sizing.arrays import Values, missing, otherwise, pick, said
from commission.sizing.criterion import (
    BAUER,
    FAIL,
    LENZE,
    PASS,
    SIEMENS,
    UNKNOWN,
    WARN,
    Criterion,
    Findings,
)
from commission.sizing.derating import motor_derating
from commission.sizing.train import Train

_CLASS_B_UTILISATION = 0.85
_COOLER = "Lengthen the pauses, fit a forced fan or choose a larger motor."


def derating(train: Train) -> Values:
    """By the site, the temperature class that is used, and the nameplate's service factor."""
    motor = train.motor
    site = otherwise(motor.derating, motor_derating(train.axis.site)[0])
    by_class = pick(motor.where(lambda m: m.utilisation == "B"), _CLASS_B_UTILISATION, 1.0)
    return site * by_class * motor.service_factor


def findings(train: Train) -> Findings:
    motor, job, factor = train.motor, train.job, derating(train)
    gap = said(missing(motor.derating), motor_derating(train.axis.site)[1])
    heat = partial(
        Criterion,
        unit="Nm",
        advice=_COOLER,
        needs=gap or "The motor runs faster than thermal_curve goes; extend the curve.",
        within=pick(missing(motor.derating), UNKNOWN, PASS) if gap else PASS,
    )
    stated = motor.items[0].duty
    if train.axis.on_line:
        yield _by_duty(train, stated or "S1", train.effort, factor, heat)
        return
    own_curve = motor.where(lambda m: m.thermal_curve)
    heating = train.effort * pick(own_curve, 1.0, train.weakening)
    rms, assumed = job.rms(heating), motor.where(curves.cooled_by_own_fan)
    at_best = curves.thermal_torque_at(motor, train.mean_speed, lenient=True) * factor
    advice = _COOLER + said(assumed, " Or give its thermal_curve.")
    yield heat(
        "motor.thermal",
        "Motor rms torque",
        rating=True,
        demand=rms,
        advice=advice,
        beyond=pick(assumed & (rms <= at_best), WARN, FAIL),
        limit=curves.thermal_torque_at(motor, train.mean_speed) * factor,
        formula="sqrt(Σ (M × w)² t / T) ≤ continuous torque at the mean speed × derating",
        inputs={
            "mean speed": (train.mean_speed / RPM, "rpm"),
            "T": (job.cycle_time, "s"),
            "derating": (factor, ""),
        },
        origin=f"{BAUER}; {LENZE}; {SIEMENS}, table 2-4",
        assumption=said(
            assumed & (train.mean_speed < motor.rated_speed),
            "The motor's self-cooling follows a cautious default curve.",
        ),
    )
    if job.cycle_time > duty.LONGEST_PERIODIC_CYCLE:
        worst, at_best = (_worst_stretch(train, heating, lenient) for lenient in (False, True))
        yield heat(
            "motor.long_cycle",
            "Motor heat in a long cycle",
            rating=True,
            demand=worst,
            advice=advice,
            beyond=pick(assumed & (at_best <= motor.rated_torque * factor), WARN, FAIL),
            limit=motor.rated_torque * factor,
            formula="rms of M / cooling in the worst 10, 30, 60 and 90 min, "
            "/ 1.4, 1.2, 1.1 and 1 ≤ MN × derating",
            inputs={"T": (job.cycle_time, "s"), "derating": (factor, "")},
            origin=f"{SIEMENS}, table 2-5",
        )
    if stated in ("S1", "S2", "S3", "S6"):
        yield _by_duty(train, stated, heating, factor, heat)


def _worst_stretch(train: Train, heating: Values, lenient: bool) -> Values:
    """Over a long cycle the winding follows the load, so a mean over all of it hides the worst."""
    cooled = curves.thermal_torque_at(train.motor, train.speed, lenient=lenient)
    squared = (heating * train.motor.rated_torque / cooled) ** 2
    stretches = [
        np.sqrt(train.job.worst_sum(squared, 60 * minutes) / (60 * minutes)) / overload
        for minutes, overload in duty.SHORT_TIME
    ]
    return np.max(stretches, axis=0)


def _by_duty(
    train: Train, kind: str, heating: Values, factor: Values, heat: partial[Criterion]
) -> Criterion:
    job, rated = train.job, duty.duty_as(kind, train.job)
    lenze = train.gearbox.where(lambda g: g.method == "lenze")
    overload = pick(lenze, rated.overload(lenze=True), rated.overload(lenze=False))
    too_long = kind in ("S3", "S6") and job.cycle_time > duty.LONGEST_PERIODIC_CYCLE * (1 + 1e-9)
    criterion = heat(
        "motor.duty",
        f"Motor torque in duty {kind}",
        demand=job.rms(heating) * np.sqrt(job.cycle_time / rated.loaded_time),
        limit=train.motor.rated_torque * overload * factor,
        formula="rms torque while under load ≤ MN × overload for the duty × derating",
        inputs={
            "under load": (rated.extent, "min" if kind == "S2" else "%"),
            "overload": (overload, ""),
            "derating": (factor, ""),
        },
        origin=f"{SIEMENS}, table 2-5; {LENZE} (kL)",
        advice="Choose a larger motor, or state the duty under motor.duty if it is S2, S3 or S6.",
        assumption=rated.below_table,
    )
    if too_long:
        criterion.within = UNKNOWN
        criterion.needs = f"{kind} holds for cycles of up to 10 min. Shorten it, or state S1 or S2."
    return criterion
