"""Service factors and shock classes, as Siemens and Bauer size a gearbox."""

import numpy as np

from commission.axis.gearbox import Gearbox
from commission.sizing.arrays import Values, missing, otherwise, pick, said, some
from commission.sizing.criterion import FAIL, SIEMENS, WARN, Criterion, Findings
from commission.sizing.train import Train

CLASSES = ("I", "II", "III")
_CLASS_LIMITS = np.array([0.3, 3.0, 10.0])
_HOURS = (4, 8, 16, 24)
# By shock class, hours a day, and operations an hour: under 10, up to 200, and more.
_FS1 = np.array(
    [
        [[0.8, 0.9, 1.0], [0.9, 1.0, 1.1], [1.0, 1.1, 1.2], [1.2, 1.3, 1.5]],
        [[1.0, 1.1, 1.3], [1.1, 1.2, 1.3], [1.2, 1.4, 1.6], [1.4, 1.5, 1.6]],
        [[1.3, 1.4, 1.5], [1.4, 1.5, 1.6], [1.5, 1.6, 1.7], [1.6, 1.7, 1.8]],
    ]
)


def findings(train: Train) -> Findings:
    gearbox = train.gearbox
    siemens = gearbox.where(lambda g: g.method == "siemens")
    if not some(siemens):
        return
    stated = gearbox.each(_stated_class)
    by_inertia = np.minimum(np.searchsorted(_CLASS_LIMITS, train.inertia_ratio), 2)
    shock = np.asarray(otherwise(stated, by_inertia), dtype=int)
    yield Criterion(
        "gearbox.shock_class",
        "Shock class",
        demand=train.inertia_ratio,
        limit=_CLASS_LIMITS[shock],
        unit="",
        formula="load inertia / motor inertia ≤ 0.3, 3 or 10 for shock class I, II or III",
        inputs={"shock class": (shock + 1, "")},
        origin=f"{SIEMENS}, table 2-1",
        advice="The service factor is taken from beyond its table. Ask the gearbox's maker.",
        needs="Give the motor's inertia.",
        applies=siemens & missing(gearbox.service_factor),
        beyond=WARN,
    )
    yield _siemens(train, shock, siemens)


def _stated_class(gearbox: Gearbox) -> int | None:
    return CLASSES.index(gearbox.shock_class) if gearbox.shock_class else None


def _siemens(train: Train, shock: Values, applies: Values) -> Criterion:
    gearbox, hours = train.gearbox, train.axis.site.hours_per_day
    operations = 2 * train.job.starts_per_hour
    column = 0 if operations < 10 else 1 if operations <= 200 else 2
    row = next(place for place, most in enumerate(_HOURS) if (hours or 24) <= most)
    needed = otherwise(gearbox.service_factor, _FS1[shock, row, column])
    available = gearbox.rated_torque / (train.motor.rated_torque * gearbox.ratio)
    guessed = missing(gearbox.service_factor) & (hours is None)
    # With no hours given, it fails only if no working day would do and the load really uses it.
    least = _FS1[shock, 0, column]
    hopeless = (available < least) & (train.peak_output_torque * least > gearbox.rated_torque)
    return Criterion(
        "gearbox.service_factor",
        "Service factor",
        demand=needed,
        limit=available,
        unit="",
        formula="fs1 × fs2 × fs3 ≤ rated gearbox torque / (MN × i)",
        inputs={
            "shock class": (shock + 1, ""),
            "hours a day": (hours or 24, "h"),
            "operations": (operations, "1/h"),
            "MN": (train.motor.rated_torque, "Nm"),
            "i": (gearbox.ratio, ""),
        },
        origin=f"{SIEMENS}, table 2-2",
        advice="Choose a larger gearbox or a smaller motor."
        + said(guessed, " Give site.hours_per_day if it runs less than 24."),
        needs="Give the gearbox's rated_torque.",
        assumption=said(guessed, "The service factor is that for 24 hours a day."),
        applies=applies,
        beyond=pick(guessed & ~(hopeless & missing(gearbox.peak_torque)), WARN, FAIL),
        thin=False,
    )
