"""A converter-fed motor's torque and speed."""

import numpy as np

from commission.axis.motor import Motor
from commission.axis.units import RPM
from commission.sizing import motor as curves
from commission.sizing.arrays import missing, otherwise, pick, said, some
from commission.sizing.criterion import (
    FAIL,
    LENZE,
    PASS,
    SEW,
    SIEMENS,
    UNKNOWN,
    WARN,
    Criterion,
    Findings,
)
from commission.sizing.rules import motor_heat
from commission.sizing.train import Train

_INERTIA_RATIOS = {"induction": 10.0, "asynchronous servo": 50.0, "synchronous": 10.0}
_FIELD_WEAKENING_GUIDE = 1.4
# Past an assumed limit, a check only warns until no motor of the kind could do it.
_MOST_PEAK_RATIO, _MOST_SPEED_RATIO, _MOST_SYNCHRONOUS_SPEED_RATIO = 3.0, 2.5, 1.5
_HARDER = "Lengthen the ramps, raise the gear ratio or choose a larger motor."


def findings(train: Train) -> Findings:
    if not train.axis.on_line:
        yield from _torque(train)
        yield from _speed(train)
        if train.axis.machine.kind not in ("fan", "pump"):
            yield _inertia_ratio(train)
    yield from motor_heat.findings(train)


def _torque(train: Train) -> Findings:
    motor, job = train.motor, train.job
    effort, weakened = train.effort[job.checked], train.weakening[job.checked]
    curved = motor.where(lambda m: m.peak_curve)
    unrated = missing(motor.peak_torque) & missing(motor.breakdown_ratio) & ~curved
    peak = (effort * weakened).max(axis=0)
    inputs = {"M": (effort.max(axis=0), "Nm"), "w": (weakened.max(axis=0), "")}
    # For the other kinds, it is the stability check that says a rating is missing.
    unproven = unrated & ~motor.where(_can_stall) & (peak > motor.rated_torque)
    may_do = unrated & (peak <= _MOST_PEAK_RATIO * motor.rated_torque)
    if some(may_do) and any(job.load.weight):
        # The torque limit is capped at the assumed peak, and must still carry the weight.
        steady = np.abs(train.at_motor(job.static_torque)[job.checked]).max(axis=0)
        may_do = may_do & (steady <= curves.ASSUMED_PEAK_RATIO * motor.rated_torque)
    yield Criterion(
        "motor.peak",
        "Motor peak torque",
        rating=True,
        demand=peak,
        limit=otherwise(motor.peak_torque, curves.ASSUMED_PEAK_RATIO * motor.rated_torque),
        unit="Nm",
        formula="max(M × w) ≤ peak torque, w = max(1, n / base speed)",
        inputs=inputs,
        origin=f"{SIEMENS}, 2.2 and 5.1",
        advice=_HARDER + said(unrated, " Or give its peak_torque or breakdown_ratio."),
        needs="Give the motor's peak_torque.",
        within=pick(unproven, UNKNOWN, PASS),
        beyond=pick(may_do, WARN, FAIL),
        assumption=said(unrated, "The motor's peak torque is taken as twice its rated torque."),
        applies=(unrated | ~missing(motor.peak_torque)) & ~curved,
    )
    yield Criterion(
        "motor.breakdown",
        "Motor stability",
        demand=(effort * weakened**2).max(axis=0),
        limit=curves.stable_torque(motor),
        unit="Nm",
        formula="max(M × w²) ≤ 0.77 × breakdown ratio × MN",
        inputs=inputs
        | {"breakdown ratio": (motor.breakdown_ratio, ""), "MN": (motor.rated_torque, "Nm")},
        origin=f"{SIEMENS}, 2.2 and 6.1",
        advice=_HARDER,
        needs="Give the motor's breakdown_ratio.",
        applies=motor.where(_can_stall),
    )
    if some(curved):
        allowed = curves.along(motor, "peak_curve", train.speed[job.checked])
        shares = np.where(effort > 0, effort / allowed, 0.0)
        yield Criterion(
            "motor.peak_curve",
            "Motor torque-speed limit",
            demand=100 * np.where(np.isnan(shares), 0.0, shares).max(axis=0),
            limit=100.0,
            unit="%",
            formula="max(M / limit curve at n) ≤ 100 %",
            inputs=inputs,
            origin=LENZE,
            advice=_HARDER,
            needs="The motor runs faster than peak_curve goes; extend the curve.",
            applies=curved,
            within=pick(np.isnan(shares).any(axis=0), UNKNOWN, PASS),
        )
    if job.test_load is not None:
        needed = (train.effort * train.weakening)[job.tested].max(axis=0)
        yield Criterion(
            "motor.test_load",
            "Motor at the test load",
            rating=True,
            demand=needed,
            limit=curves.torque_cap(motor),
            unit="Nm",
            formula="max(M × w) with the test load ≤ the most that the motor may give",
            inputs={"test load": (job.test_load, "kg")},
            origin="Commission",
            advice="Lift the test load on a longer ramp, or choose a larger motor.",
            beyond=WARN,
        )
        yield Criterion(
            "motor.steady",
            "Motor steady torque",
            rating=True,
            demand=(train.effort * train.weakening * train.column(job.steady))[job.checked].max(
                axis=0
            ),
            limit=motor.rated_torque,
            unit="Nm",
            formula="M × w at constant speed or while holding ≤ MN, on a hoist",
            inputs={"w": inputs["w"]},
            origin=f"{SIEMENS}, 6.1",
            advice="It can lift only intermittently. Choose a larger motor.",
            beyond=WARN,
            thin=False,
        )


def _can_stall(motor: Motor) -> bool:
    otherwise_rated = motor.peak_torque or motor.peak_curve
    return bool(motor.breakdown_ratio or (motor.kind != "synchronous" and not otherwise_rated))


def _speed(train: Train) -> Findings:
    motor = train.motor
    synchronous = motor.where(lambda m: m.kind == "synchronous")
    unrated = missing(motor.max_speed)
    at_best = pick(synchronous, _MOST_SYNCHRONOUS_SPEED_RATIO, _MOST_SPEED_RATIO)
    yield Criterion(
        "motor.speed",
        "Motor speed",
        rating=True,
        demand=train.top_speed / RPM,
        limit=otherwise(motor.max_speed, motor.rated_speed * pick(synchronous, 1, 2)) / RPM,
        unit="rpm",
        formula="output speed × i ≤ the motor's highest speed",
        inputs={"output speed": (train.job.top_speed / RPM, "rpm"), "i": (train.gearbox.ratio, "")},
        origin=f"{SIEMENS}, 2.2",
        advice="Lower the gear ratio, or give the motor's max_speed if it is higher.",
        assumption=said(
            unrated & (train.top_speed > motor.rated_speed * pick(synchronous, 1, 1.2)),
            "The highest speed is taken as twice rated, or as rated for a synchronous motor.",
        ),
        beyond=pick(unrated & (train.top_speed <= at_best * motor.rated_speed), WARN, FAIL),
        thin=False,
    )
    yield Criterion(
        "motor.field_weakening",
        "Field weakening",
        rating=True,
        thin=False,
        demand=train.top_speed / RPM,
        limit=_FIELD_WEAKENING_GUIDE * motor.base_speed / RPM,
        unit="rpm",
        formula="n ≤ 1.4 × base speed",
        inputs={"base speed": (motor.base_speed / RPM, "rpm")},
        origin="SEW-EURODRIVE MOVIDRIVE B system manual",
        advice='Lower the gear ratio, or run the motor in delta with characteristic = "87 Hz".',
        applies=train.top_speed > motor.base_speed,
        beyond=WARN,
    )


def _inertia_ratio(train: Train) -> Criterion:
    return Criterion(
        "motor.inertia_ratio",
        "Inertia ratio",
        demand=train.inertia_ratio,
        limit=train.motor.each(lambda m: m.max_inertia_ratio or _INERTIA_RATIOS[m.kind]),
        unit="",
        formula="load inertia / inertia of motor, brake and gearbox ≤ the guideline",
        inputs={"load": (train.load_inertia, "kg m²"), "motor": (train.rotor_inertia, "kg m²")},
        origin=f"{LENZE} (10); {SEW}, 4.5 (50 for an asynchronous servo motor)",
        advice="Expect softer control. A higher gear ratio or a heavier rotor lowers it.",
        needs="Give the motor's inertia.",
        beyond=WARN,
    )
