"""The converter's currents: base load, overload cycle and peak."""

import math
from functools import partial

import numpy as np

from commission.sizing.arrays import Stack, missing, or_nan, pick, said, some
from commission.sizing.criterion import FAIL, PASS, SIEMENS, UNKNOWN, WARN, Criterion, Findings
from commission.sizing.parts import ConverterUnit
from commission.sizing.train import Train

_LARGER = "Lengthen the ramps or choose a larger converter."
_LENIENCY = 2.0
"""An assumed overload time fails only when it is exceeded so many times over."""
_STANDSTILL = 0.02
"""The share of rated speed below which the output stands still, as far as its heat goes."""


def findings(train: Train) -> Findings:
    if train.axis.on_line:
        return
    if train.converter is None:
        yield Criterion(
            "converter.peak",
            "Converter peak current",
            demand=train.sizing_current[train.job.checked].max(axis=0),
            limit=math.nan,
            unit="A",
            formula="max(I) ≤ maximum current",
            origin=f"{SIEMENS}, 2.4",
            advice=_LARGER,
            needs="Give the [converter]: its model, or a family to choose from.",
        )
        return
    yield from _currents(train, train.converter)
    yield from _guidelines(train, train.converter)


def _currents(train: Train, converter: Stack[ConverterUnit]) -> Findings:
    job, rules, derating = train.job, converter.items[0].rules, converter.derating
    base, current = converter.base_current * derating, train.sizing_current
    peak = current[job.checked].max(axis=0)
    unsure = converter.where(lambda c: c.derating_gap)
    rated = partial(
        Criterion,
        origin=rules.source,
        advice=_LARGER,
        needs=said(missing(peak), "Give the motor's rated_current.") or _first_gap(converter),
        within=pick(unsure, UNKNOWN, PASS),
        unit="A",
    )
    nameplate = {"base current": (converter.base_current, "A"), "derating": (derating, "")}
    yield rated(
        "converter.peak",
        "Converter peak current",
        demand=peak,
        limit=converter.max_current * derating,
        formula="max(I) ≤ maximum current × derating; I is the larger of the two rules",
        inputs={
            "by the root rule": (train.current[job.checked].max(axis=0), "A"),
            "by the linear rule": (train.linear_current[job.checked].max(axis=0), "A"),
            "derating": (derating, ""),
        },
    )
    left = pick(peak > (rules.high_peak or math.inf) * base, rules.high_peak_continuous, 1.0)
    yield rated(
        "converter.rms",
        "Converter rms current",
        demand=job.rms(train.current),
        limit=base * left,
        formula="sqrt(Σ I² t / T) ≤ base current × derating × the share that high peaks leave",
        inputs=nameplate | {"share": (left, ""), "T": (job.cycle_time, "s")},
        advice="Lengthen the pauses or choose a larger converter.",
    )
    if rules.steady_within_base:
        yield rated(
            "converter.steady",
            "Converter steady current",
            demand=(train.current * train.column(job.steady))[job.checked].max(axis=0),
            limit=base,
            formula="I at constant speed or while holding ≤ base current × derating",
            inputs=nameplate,
            advice="Choose a larger converter.",
        )
    overload = converter.overload_current * derating
    above = current[job.designed] ** 2 - base**2
    excess = np.maximum(above, 0.0)
    over = "above base, in the worst cycle"
    if not excess.any():
        spent = 0.0 * base
    elif rules.steady_within_base:
        # It is rated to run at base current between overloads, so less than that cools it.
        spent, over = job.worst_build_up(above), "over the worst stretch"
    else:
        spent = job.worst_sum(excess, rules.overload_cycle)
    spent = spent + job.sum_outside(excess)
    time = pick(spent == 0, 0.0, spent / (overload**2 - base**2))
    yield rated(
        "converter.overload",
        "Converter overload time",
        rating=True,
        demand=time,
        limit=rules.overload_time,
        unit="s",
        formula=f"∫ (I² − base²) dt {over}, / (overload² − base²) ≤ time",
        inputs=nameplate | {"overload": (overload, "A"), "cycle": (rules.overload_cycle, "s")},
        assumption=said(
            rules.overload_assumed and some(spent > 0),
            f"The converter's overload is taken as {rules.overload_time:g} s "
            f"in {rules.overload_cycle:g} s.",
        ),
        beyond=pick(rules.overload_assumed & (time <= _LENIENCY * rules.overload_time), WARN, FAIL),
    )
    if rules.recovery < 1:
        busy = rules.overload_time / rules.overload_cycle
        yield rated(
            "converter.recovery",
            "Converter mean current",
            demand=job.worst_sum(current, rules.overload_cycle) / rules.overload_cycle,
            limit=busy * overload + (1 - busy) * rules.recovery * base,
            formula="mean I in the worst cycle ≤ that of overload followed by recovery",
            inputs=nameplate | {"recovery": (rules.recovery, "")},
        )
    if any(c.rating.standstill_current for c in converter.items):
        still = np.abs(train.speed) <= _STANDSTILL * train.motor.rated_speed
        yield rated(
            "converter.standstill",
            "Converter current at standstill",
            rating=True,
            demand=(current * still)[job.checked].max(axis=0),
            limit=converter.each(lambda c: c.rating.standstill_current or c.max_current) * derating,
            formula="I at zero speed ≤ the standstill current × derating",
            inputs={"derating": (derating, "")},
            beyond=pick(train.motor.where(lambda m: m.kind == "synchronous"), FAIL, WARN),
        )


def _first_gap(converter: Stack[ConverterUnit]) -> str:
    return next((unit.derating_gap for unit in converter.items if unit.derating_gap), "")


def _guidelines(train: Train, converter: Stack[ConverterUnit]) -> Findings:
    job, motor = train.job, train.motor
    if job.test_load is not None:
        yield Criterion(
            "converter.test_load",
            "Converter at the test load",
            rating=True,
            demand=train.sizing_current[job.tested].max(axis=0),
            limit=converter.max_current * converter.derating,
            unit="A",
            formula="max(I) with the test load ≤ maximum current × derating",
            inputs={"test load": (job.test_load, "kg")},
            origin="Commission",
            advice="Lift the test load on a longer ramp, or choose a larger converter.",
            needs="Give the motor's rated_current.",
            beyond=WARN,
        )
    if job.test_load is not None or train.count > 1:
        yield Criterion(
            "converter.motor_current",
            "Motors' rated current",
            demand=motor.rated_current * motor.delta_factor * train.count,
            limit=converter.base_current * converter.derating,
            unit="A",
            formula="motors × IN ≤ base current × derating, for hoists and group drives",
            inputs={"motors": (train.count, ""), "IN": (motor.rated_current, "A")},
            origin=f"{SIEMENS}, 2.4",
            advice="Choose a converter that carries the motors' rated current.",
            needs="Give the motor's rated_current.",
            beyond=WARN,
        )
    yield Criterion(
        "converter.motor_power",
        "Motors' rated power",
        rating=True,
        demand=motor.rated_power * motor.delta_factor * train.count,
        limit=converter.rated_power,
        unit="W",
        formula="motors × rated power ≤ the converter's, as a guide while no current is known",
        origin=f"{SIEMENS}, 10",
        advice="Give the motor's rated_current, or choose a larger converter.",
        needs="Give the motor's rated_current.",
        applies=missing(motor.rated_current),
        beyond=WARN,
        thin=False,
    )
    written = train.axis.converter
    if written and written.cable_length:
        yield Criterion(
            "converter.cable",
            "Motor cable length",
            demand=train.count * written.cable_length,
            limit=or_nan(written.max_cable_length),
            unit="m",
            formula="motors × the cable to each ≤ the converter's longest cable",
            inputs={"motors": (train.count, ""), "cable": (written.cable_length, "m")},
            origin=f"{SIEMENS}, 2.4",
            advice="Fit an output reactor or filter, and give the length that it allows.",
            needs="Give the converter's max_cable_length, from its catalogue.",
            thin=False,
        )
