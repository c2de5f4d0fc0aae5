"""Service factors and shock classes, as Siemens and Bauer size a gearbox."""

import numpy as np

from commission.axis.applications import shock_class_of
from commission.axis.gearbox import Gearbox
from commission.sizing.arrays import Values, missing, otherwise, pick, said, some
from commission.sizing.check import Detail
from commission.sizing.criterion import (
    BAUER,
    FAIL,
    PASS,
    SIEMENS,
    UNKNOWN,
    WARN,
    Criterion,
    Findings,
)
from commission.sizing.train import Train

CLASSES = ("I", "II", "III")
_CLASS_LIMITS = np.array([0.3, 3.0, 10.0])
_COOL_AMBIENT = 20.0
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
    stated = gearbox.each(_stated_class)
    if some(bauer := gearbox.where(lambda g: g.method == "bauer")):
        yield Detail("inertia_factor", "Bauer's inertia factor", train.inertia_ratio + 1, "")
        yield Detail("shock_class", "Shock class", stated + 1, "")
        yield _bauer(train, bauer)
    siemens = gearbox.where(lambda g: g.method == "siemens")
    if not some(siemens):
        return
    if train.axis.machine.kind == "roller_table":
        yield _roller_table(train, siemens)
        return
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
    yield _siemens(train, shock, missing(stated) & missing(train.inertia_ratio), siemens)


def _stated_class(gearbox: Gearbox) -> int | None:
    name = gearbox.shock_class or (gearbox.application and shock_class_of(gearbox.application))
    return CLASSES.index(name) if name else None


def _bauer(train: Train, applies: Values) -> Criterion:
    gearbox = train.gearbox
    available = gearbox.rated_torque / np.float64(train.steady_output_torque)
    return Criterion(
        "gearbox.static_service_factor",
        "Service factor",
        demand=gearbox.service_factor,
        limit=available,
        unit="",
        formula="least service factor ≤ rated gearbox torque / steady output torque",
        inputs={"steady": (train.steady_output_torque, "Nm")},
        origin=BAUER,
        advice="Choose a larger gearbox.",
        needs="Give the gearbox's rated_torque, and the service_factor that Bauer's catalogue "
        "asks for this shock class, working day and switching rate.",
        applies=applies,
        thin=False,
    )


def _roller_table(train: Train, applies: Values) -> Criterion:
    at_roller = train.peak_output_torque * train.job.load.efficiency
    return Criterion(
        "gearbox.roller_table",
        "Gearbox reserve for shocks",
        demand=otherwise(train.gearbox.service_factor, 1.5) * at_roller,
        limit=train.gearbox.rated_torque,
        unit="Nm",
        formula="1.5, or the service factor given, × peak torque at the roller ≤ rated torque",
        inputs={"at the roller": (at_roller, "Nm")},
        origin=f"{SIEMENS}, 7",
        advice="Choose a larger gearbox.",
        needs="Give the gearbox's rated_torque.",
        applies=applies,
    )


def _siemens(train: Train, shock: Values, unclassed: Values, applies: Values) -> Criterion:
    gearbox, hours = train.gearbox, train.axis.site.hours_per_day
    operations = 2 * train.job.starts_per_hour
    column = 0 if operations < 10 else 1 if operations <= 200 else 2
    row = next(place for place, most in enumerate(_HOURS) if (hours or 24) <= most)
    worm = gearbox.where(lambda g: g.kind == "worm")
    fs2, fs3 = (
        pick(worm, otherwise(f, 1.0), 1.0) for f in (gearbox.duty_factor, gearbox.ambient_factor)
    )
    needed = otherwise(gearbox.service_factor, _FS1[shock, row, column] * fs2 * fs3)
    ambient = train.axis.site.ambient
    warm = ambient is None or ambient > _COOL_AMBIENT
    no_fs3 = worm & missing(gearbox.ambient_factor) & missing(gearbox.service_factor) & warm
    available = gearbox.rated_torque / (train.motor.rated_torque * gearbox.ratio)
    guessed = missing(gearbox.service_factor) & (hours is None)
    # With no hours given, it fails only if no working day would do and the load really uses it.
    least = np.minimum(_FS1[shock, 0, column], 1.0)
    hopeless = (available < least) & (train.peak_output_torque * least > gearbox.rated_torque)
    unclassed = unclassed & missing(gearbox.service_factor)
    may_do = guessed & ~(hopeless & missing(gearbox.peak_torque))
    may_do = may_do | (unclassed & (available >= _FS1[0, row, column] * fs2 * fs3))
    return Criterion(
        "gearbox.service_factor",
        "Service factor",
        rating=True,
        demand=needed,
        limit=available,
        unit="",
        formula="fs1 × fs2 × fs3 ≤ rated gearbox torque / (MN × i)",
        inputs={
            "shock class": (shock + 1, ""),
            "hours a day": (hours or 24, "h"),
            "operations": (operations, "1/h"),
            "fs2": (fs2, ""),
            "fs3": (fs3, ""),
            "MN": (train.motor.rated_torque, "Nm"),
            "i": (gearbox.ratio, ""),
        },
        origin=f"{SIEMENS}, table 2-2",
        advice="Choose a larger gearbox or a smaller motor."
        + said(guessed, " Give site.hours_per_day if it runs less than 24.")
        + said(unclassed, " Give the motor's inertia: shock class III is taken without it."),
        needs=said(missing(available), "Give the gearbox's rated_torque.")
        or "Give the worm's ambient_factor, which is 1 only up to 20 °C.",
        within=pick(no_fs3, UNKNOWN, PASS),
        assumption=said(guessed, "The service factor is that for 24 hours a day."),
        applies=applies,
        beyond=pick(may_do, WARN, FAIL),
        thin=False,
    )
