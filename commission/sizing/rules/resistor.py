"""Where the braking energy goes: into a resistor, or back to the line."""

import math
from typing import Any

import numpy as np

from commission.sizing.arrays import Stack, Values, missing, pick, said, some
from commission.sizing.criterion import FAIL, PASS, SIEMENS, UNKNOWN, WARN, Criterion, Findings
from commission.sizing.parts import ConverterUnit, LinkDemand, ResistorBank
from commission.sizing.train import Train

_NEARLY = 0.85
"""A resistance this close to a recalled limit only warns."""
_USUAL_CYCLE = 120.0
"""Seconds over which a resistor with no pulse rating is trusted to even out its load."""
_IDEAL = "The motor is taken to have no losses."
_GENTLER = "Lengthen the stop, or choose a larger resistor."
_LARGER = "Lengthen the pauses, or choose a larger resistor or a network of them."
_POWER = "P = braking power at the shafts × motor efficiency × 0.98"


def findings(train: Train) -> Findings:
    if train.axis.on_line:
        return
    converter, peak = train.converter, _peak(train)
    internal = converter.each(_internal_resistor) if converter else np.float64(math.nan)
    if converter and converter.items[0].regenerates:
        yield from _regeneration(train, converter)
    elif train.resistor is None:
        # Only a file that names its supply says that the supply's own resistor is all there is.
        named = bool(train.axis.converter and train.axis.converter.supply)
        yield Criterion(
            "resistor.peak",
            "Resistor peak power",
            demand=peak,
            limit=math.nan,
            unit="W",
            formula=f"max(P) ≤ peak power; {_POWER}",
            origin=f"{SIEMENS}, 5.3",
            advice=_GENTLER,
            needs="The axis brakes electrically. Give its [resistor], or a family to choose from.",
            applies=(peak > 0) & missing(internal),
        )
        yield Criterion(
            "supply.resistor",
            "Supply's own resistor",
            demand=_mean(train),
            limit=internal,
            unit="W",
            formula=f"Σ P t / T of all axes ≤ its continuous power; {_POWER}",
            origin="Lenze EDBCSXE040 7.0",
            advice="Fit an external [resistor].",
            needs=said(_mean(train) > internal, "It cannot take this. Give the [resistor].")
            or "The peak power of the supply's own resistor is not known.",
            beyond=FAIL if named else UNKNOWN,
            applies=~missing(internal),
            within=pick(peak > 0, UNKNOWN, PASS),
        )
    else:
        yield from _heat(train, train.resistor)
        if converter:
            yield from _chopper(train, converter, train.resistor)


def _internal_resistor(unit: ConverterUnit) -> float | None:
    return unit.supply.internal_resistor_power if unit.supply else None


def _neighbours(train: Train) -> tuple[LinkDemand, ...]:
    """They are taken to brake all at once, and to take none of each other's energy."""
    return train.converter.items[0].neighbours if train.converter else ()


def _peak(train: Train) -> Values:
    return train.peak_link_power + sum(other.braking_peak for other in _neighbours(train))


def _mean(train: Train) -> Values:
    others = sum(other.braking_mean for other in _neighbours(train))
    return train.job.mean(train.link_power) + others


def _regeneration(train: Train, converter: Stack[ConverterUnit]) -> Findings:
    yield Criterion(
        "converter.regeneration",
        "Power fed back",
        demand=_peak(train),
        limit=converter.rated_power * converter.derating,
        unit="W",
        formula=f"max(P) ≤ rated power, with no overload; {_POWER}",
        inputs={"motor efficiency": (train.motor.efficiency, "")},
        origin=f"{SIEMENS}, 5.3 and 6.3",
        advice="Lengthen the stop or choose a larger converter.",
        needs=converter.items[0].derating_gap or "Give the converter's rated_power.",
        assumption=said(missing(train.motor.efficiency), _IDEAL),
        within=pick(converter.where(lambda unit: unit.derating_gap), UNKNOWN, PASS),
    )
    written = train.axis.converter
    if written and written.line_reactor:
        yield Criterion(
            "converter.line_reactor",
            "Line reactors",
            demand=1.0,
            limit=0.0,
            unit="",
            formula="a converter that feeds back must have no line reactor",
            origin=f"{SIEMENS}, 2.4",
            advice="Remove the line reactor.",
        )


def _heat(train: Train, resistor: Stack[ResistorBank]) -> Findings:
    job, power = train.job, train.link_power
    by_duty = resistor.where(lambda r: r.duty_powers and r.cycle_time and r.continuous_power)
    pulsed = resistor.where(lambda r: r.pulse_time and r.cycle_time and r.peak_power) & ~by_duty
    yield Criterion(
        "resistor.peak",
        "Resistor peak power",
        demand=_peak(train),
        limit=resistor.peak_power,
        unit="W",
        formula=f"max(P) ≤ peak power of the network; {_POWER}",
        inputs={"motor efficiency": (train.motor.efficiency, "")},
        origin=f"{SIEMENS}, 5.3",
        advice=_GENTLER,
        needs="Give the resistor's peak_power.",
        assumption=said(missing(train.motor.efficiency), _IDEAL),
        applies=~(by_duty & missing(resistor.peak_power)),
    )
    yield Criterion(
        "resistor.mean",
        "Resistor mean power",
        demand=_mean(train),
        limit=resistor.continuous_power,
        unit="W",
        formula="Σ P t / T ≤ continuous power of the network",
        inputs={"T": (job.cycle_time, "s")},
        origin=f"{SIEMENS}, 5.3",
        advice=_LARGER,
        needs="Give the resistor's continuous_power.",
    )
    hoist = job.test_load is not None
    others = sum(other.braking_rms for other in _neighbours(train))
    short_stops: Values = False
    if not hoist and some(~(pulsed | by_duty)):
        evened = (job.worst_sum(power, _USUAL_CYCLE) + job.sum_outside(power)) / _USUAL_CYCLE
        short_stops = evened + others <= resistor.continuous_power
    yield Criterion(
        "resistor.rms",
        "Resistor rms power",
        rating=True,
        demand=job.rms(power) + others,
        limit=resistor.continuous_power,
        unit="W",
        formula="sqrt(Σ P² t / T) ≤ continuous power, on a hoist or with no pulse rating",
        inputs={"T": (job.cycle_time, "s")},
        origin=f"{SIEMENS}, 6.3",
        advice=_LARGER + said(not hoist, " Or give its pulse_time and cycle_time."),
        needs="Give the resistor's continuous_power.",
        applies=~(pulsed | by_duty) | hoist,
        beyond=pick(short_stops, WARN, FAIL),
    )
    if not some(pulsed | by_duty):
        return
    energy = _in_worst_cycle(train, resistor, power) + job.sum_outside(power)
    for other in _neighbours(train):
        cycles = np.ceil(resistor.cycle_time / other.cycle_time)
        energy = energy + cycles * other.braking_mean * other.cycle_time
    continuous = resistor.continuous_power * resistor.cycle_time / resistor.peak_power
    yield Criterion(
        "resistor.pulse",
        "Resistor pulse duration",
        demand=energy / resistor.peak_power,
        limit=np.fmax(resistor.pulse_time, continuous),
        unit="s",
        formula="energy in the resistor's worst cycle / peak power ≤ pulse time",
        inputs={"energy": (energy, "J"), "cycle": (resistor.cycle_time, "s")},
        origin=f"{SIEMENS}, 5.3 and 6.3",
        advice=_LARGER,
        applies=pulsed,
    )
    if some(by_duty):
        yield _duty(train, resistor, energy, by_duty)


def _in_worst_cycle(train: Train, resistor: Stack[ResistorBank], values: Values) -> Values:
    result: Any = np.nan
    for window in {r.cycle_time for r in resistor.items if r.cycle_time}:
        result = pick(resistor.cycle_time == window, train.job.worst_sum(values, window), result)
    return result


def _duty(
    train: Train, resistor: Stack[ResistorBank], energy: Values, applies: Values
) -> Criterion:
    direction = train.column(train.job.direction)
    braking = 1.0 * (train.torque * direction < 0)
    time = _in_worst_cycle(train, resistor, braking) + train.job.sum_outside(braking)
    time = np.minimum(time, resistor.cycle_time)
    if _neighbours(train):
        # The shortest time in which all of them can deliver this energy.
        time = np.minimum(np.maximum(time, energy / _peak(train)), resistor.cycle_time)
    share = time / resistor.cycle_time
    allowed: Any = np.nan
    for bank in {r for r in resistor.items if r.duty_powers and r.continuous_power}:
        # The power falls about as 1 / share, so a straight line between points would flatter it.
        shares, powers = np.log([*bank.duty_powers, (1.0, bank.continuous_power or 0.0)]).T
        power = np.exp(np.interp(np.log(share), shares, powers))
        allowed = pick(resistor.where(bank.__eq__), power, allowed)
    return Criterion(
        "resistor.duty",
        "Resistor power while braking",
        demand=pick(time > 0, energy / time, 0.0),
        limit=allowed,
        unit="W",
        formula="energy / braking time ≤ the rating for that share of the resistor's cycle",
        inputs={"share": (100 * share, "%"), "cycle": (resistor.cycle_time, "s")},
        origin="SEW-EURODRIVE braking resistor selection",
        advice=_LARGER,
        assumption=said(share < 0.06, "Below 6 % duty the resistor's rating for 6 % is used."),
        applies=applies,
    )


def _chopper(
    train: Train, converter: Stack[ConverterUnit], resistor: Stack[ResistorBank]
) -> Findings:
    written = train.axis.converter
    stated = bool(written and written.least_resistance)
    recalled = converter.where(lambda unit: unit.confidence == "recalled" and not stated)
    margin = converter.items[0].rules.chopper_margin
    yield Criterion(
        "resistor.chopper",
        "Chopper power",
        demand=_peak(train),
        limit=converter.chopper_voltage**2 / (margin * resistor.resistance),
        unit="W",
        formula="max(P) ≤ U² / (margin × R)",
        inputs={
            "U": (converter.chopper_voltage, "V"),
            "R": (resistor.resistance, "ohm"),
            "margin": (margin, ""),
        },
        origin=f"{SIEMENS}, 6.3",
        advice="Lengthen the stop, or lower the resistance as far as the converter allows.",
        needs=said(missing(resistor.resistance), "Give the resistor's resistance.")
        or "Give the converter's chopper_voltage.",
    )
    yield Criterion(
        "resistor.resistance",
        "Least resistance",
        rating=True,
        demand=converter.least_resistance,
        limit=resistor.resistance,
        unit="ohm",
        formula="the chopper's least resistance ≤ R × series / parallel",
        inputs={"series": (resistor.series, ""), "parallel": (resistor.parallel, "")},
        origin=f"{SIEMENS}, 6.3",
        advice="This resistance would overload the chopper. Put more resistors in series.",
        needs=said(missing(resistor.resistance), "Give the resistor's resistance.")
        or "Give the converter's supply or least_resistance.",
        beyond=pick(
            recalled & (resistor.resistance >= _NEARLY * converter.least_resistance), WARN, FAIL
        ),
        thin=False,
    )
