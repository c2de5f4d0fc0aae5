"""Lenze's method for geared servo motors."""

import math

import numpy as np

from commission.axis.gearbox import Gearbox
from commission.axis.motor import Motor
from commission.axis.units import RPM
from commission.sizing.arrays import Values, missing, otherwise, pick, said, some
from commission.sizing.check import Detail
from commission.sizing.criterion import LENZE, PASS, UNKNOWN, WARN, Criterion, Findings
from commission.sizing.duty import duty_as
from commission.sizing.train import Train

_ALTERNATING = 1.4
_STANDARD_AMBIENT = 30.0
_FAST_MOTORS = ("MCA10", "MCA13", "MCA14", "MCA17", "MCS06", "MCS09", "MCS12", "MCS14")
_KN1 = ((20, 30, 40), (1.1, 1.0, 0.85))
_KN2 = {
    "GST": (1.0, 0.8, 0.8, 0.7, 1.0, 1.0),
    "GFL": (1.0, 0.8, 0.85, 0.7, 0.9, 0.8),
    "GKS": (1.0, 0.8, 0.8, 0.7, 0.8, 0.8),
    "GKR": (1.0, 0.9, 0.8, 0.8, 0.95, 0.95),
    "GSS": (1.0, 0.9, 0.8, 0.8, 0.95, 0.95),
}
_ON_TIMES, _SPEEDS = (15, 25, 40, 60, 70, 100), (25, 50, 60, 80, 100)
_KN3 = (
    (1.52, 1.38, 1.35, 1.29, 1.25),
    (1.42, 1.29, 1.25, 1.20, 1.15),
    (1.33, 1.20, 1.16, 1.11, 1.06),
    (1.25, 1.12, 1.08, 1.03, 0.99),
    (1.22, 1.09, 1.05, 1.00, 0.96),
    (1.15, 1.02, 0.99, 0.93, 0.89),
)
_LOAD_CLASSES = np.array([1.1, 1.25, 2.0])


def input_speed(train: Train) -> Values:
    """Lenze's limit by motor type, and its lower one for a type that it does not list."""

    def limit(motor: Motor) -> float:
        return RPM * (5000 if (motor.model or "").upper().startswith(_FAST_MOTORS) else 4000)

    return pick(
        train.gearbox.where(lambda g: g.method == "lenze"), train.motor.each(limit), math.nan
    )


def findings(train: Train) -> Findings:
    gearbox, job = train.gearbox, train.job
    if not some(lenze := gearbox.where(lambda g: g.method == "lenze")):
        return
    reverses = bool(job.torque[job.cycle].min() < 0 < job.torque[job.cycle].max())
    factor = pick(otherwise(gearbox.alternating, reverses) > 0, _ALTERNATING, 1.0)
    yield Criterion(
        "gearbox.alternating_load",
        "Gearbox fatigue torque",
        demand=train.peak_output_torque * factor,
        limit=gearbox.rated_torque,
        unit="Nm",
        formula="peak output torque, × 1.4 if it alternates ≤ M2GN",
        inputs={"peak": (train.peak_output_torque, "Nm"), "factor": (factor, "")},
        origin=LENZE,
        advice="Lengthen the ramps or choose a larger gearbox.",
        needs="Give the gearbox's rated_torque.",
        applies=lenze,
    )
    continuous = train.motor.rated_torque * gearbox.ratio * train.efficiency
    intensity = train.peak_output_torque / continuous
    load_class = np.array([1, 2, 3, math.nan])[np.searchsorted(_LOAD_CLASSES, intensity)]
    yield Detail("load_class", "Lenze's load class", load_class, "")
    yield Criterion(
        "gearbox.load_class",
        "Intensity",
        demand=intensity,
        limit=_LOAD_CLASSES[-1],
        unit="",
        formula="peak output torque / M2 ≤ 1.1, 1.25 or 2 for load class I, II or III",
        inputs={"M2": (continuous, "Nm")},
        origin=LENZE,
        advice="The load classes end at 2. Ask the gearbox's maker.",
        applies=lenze,
        beyond=WARN,
    )
    yield Criterion(
        "gearbox.load_capacity",
        "Load capacity",
        demand=gearbox.service_factor,
        limit=gearbox.rated_torque / continuous,
        unit="",
        formula="operating factor k ≤ c = M2GN / M2",
        inputs={"M2": (continuous, "Nm"), "intensity": (intensity, "")},
        origin=LENZE,
        advice="Choose a larger gearbox.",
        needs="Give the gearbox's rated_torque, and as service_factor the k of Lenze's diagram.",
        applies=lenze,
        thin=False,
    )
    yield from _thermal_speed(train, lenze)


def _mounting_factor(gearbox: Gearbox) -> float | None:
    if gearbox.mounting == "A":
        return 1.0
    row = _KN2.get(gearbox.series or "")
    return row["ABCDEF".index(gearbox.mounting)] if row else None


def _thermal_speed(train: Train, lenze: Values) -> Findings:
    gearbox, job, site = train.gearbox, train.job, train.axis.site
    ambient = _STANDARD_AMBIENT if site.ambient is None else site.ambient
    on_time = 100 * job.moving_time / job.cycle_time
    speed_share = 100 * job.mean_speed / job.top_speed / (on_time / 100)
    kn1, kn2 = np.interp(ambient, *_KN1), gearbox.each(_mounting_factor)
    kn3 = np.interp(on_time, _ON_TIMES, [np.interp(speed_share, _SPEEDS, row) for row in _KN3])
    speed, km, kind = job.mean_speed, 1.0, train.motor.items[0].duty
    if kind in ("S1", "S2", "S3", "S6"):
        speed, km = job.top_speed, duty_as(kind, job).speed_factor
    too_hot = ambient > _KN1[0][-1]
    below = ambient < _KN1[0][0] or on_time < _ON_TIMES[0] or speed_share < _SPEEDS[0]
    yield Criterion(
        "gearbox.thermal_speed",
        "Gearbox thermal speed",
        demand=speed * km / (kn1 * kn2 * kn3) / RPM,
        limit=gearbox.thermal_speed / RPM,
        unit="rpm",
        formula="n × km / (kn1 × kn2 × kn3) ≤ n2therm; n is the mean, or in S1 to S6 the top speed",
        inputs={
            "n": (speed / RPM, "rpm"),
            "km": (km, ""),
            "kn1": (kn1, ""),
            "kn2": (kn2, ""),
            "kn3": (kn3, ""),
        },
        origin=LENZE,
        advice="The gearbox may run hot. Choose a lower ratio or a larger size.",
        needs=said(missing(gearbox.thermal_speed), "Give the gearbox's thermal_speed.")
        or said(missing(kn2), "Lenze lists mounting factors for GST, GFL, GKS, GKR and GSS only.")
        or "Lenze's ambient factor covers 20 to 40 °C. Ask the gearbox's maker.",
        assumption=said(
            below,
            "Lenze's factors start at 20 °C, 15 % on-time and 25 % speed; "
            "those rows are used for less.",
        )
        or said(site.ambient is None, "The gearbox's ambient is taken as Lenze's standard 30 °C."),
        applies=lenze,
        beyond=WARN,
        within=UNKNOWN if too_hot else PASS,
    )
    yield Criterion(
        "gearbox.mounting",
        "Mean input speed in position D",
        demand=train.mean_speed / RPM,
        limit=1500.0,
        unit="rpm",
        formula="mean input speed ≤ 1500 rpm",
        origin=LENZE,
        advice="Lower the ratio, or mount the gearbox another way.",
        applies=lenze & gearbox.where(lambda g: g.mounting == "D"),
        beyond=WARN,
    )
