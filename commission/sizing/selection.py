"""Searches all combinations of candidates at once, with the rules that size a single one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from commission.errors import InputError
from commission.sizing import rules
from commission.sizing.arrays import Values
from commission.sizing.candidates import Candidates
from commission.sizing.check import Verdict
from commission.sizing.criterion import FAIL, UNKNOWN, WARN, Criterion
from commission.sizing.design import Design, design_of
from commission.sizing.job import Job
from commission.sizing.parts import Parts
from commission.sizing.train import Train

MOST_WORK = 500_000_000
"""Combinations, plus samples of the cycle for each motor, gearbox and converter."""
_LARGEST_ARRAY = 1_000_000
_RUN_UP_STEPS = 200
_FAR_OFF = 1e6
_CHOSEN_TO_BE_KNOWN = ("resistor.", "supply.")


class Rank(NamedTuple):
    """Less is better, field by field."""

    excess: float
    """By how much the failed checks are exceeded, in shares of their limits. 0 passes."""
    doubts: int
    """Overloads that only warn, and unknowns in the resistor or supply."""
    motor_power: float
    converter_current: float
    resistors: int
    resistor_power: float
    gearbox_torque: float
    warnings: int
    use: float
    """The largest share of any rating that is used."""


@dataclass(frozen=True)
class Selection:
    combinations: int
    passing: int
    designs: tuple[Design, ...]
    """The best, with at most one for each motor and gearbox. If none passes, the nearest misses."""


def rank(design: Design) -> Rank:
    """What a search makes of a design, worked out from its checks alone."""
    excess, doubts, warnings, use = 0.0, 0, 0, 0.0
    for check in design.checks:
        share = _FAR_OFF if check.verdict is Verdict.FAIL else 0.0
        if check.margin is not None and (check.limit or 0) > 0:
            share = min(1 - check.margin, _FAR_OFF)
        if check.verdict is Verdict.FAIL:
            excess += max(share - 1, 1e-9)
        unchecked = check.verdict is Verdict.UNKNOWN and check.id.startswith(_CHOSEN_TO_BE_KNOWN)
        doubts += unchecked or (check.overloaded and check.verdict is not Verdict.FAIL)
        warnings += check.verdict is Verdict.WARN
        use = max(use, share * check.limiting)
    return _rank(design.parts, excess, doubts, warnings, use)


def _rank(parts: Parts, excess: float, doubts: int, warnings: int, use: float) -> Rank:
    motor, gearbox, converter, resistor = vars(parts).values()
    return Rank(
        round(excess, 9),
        doubts,
        round(motor.rated_power, 6),
        converter.base_current if converter else 0.0,
        resistor.series * resistor.parallel if resistor else 0,
        (resistor and resistor.continuous_power) or 0.0,
        (gearbox and gearbox.rated_torque) or 0.0,
        warnings,
        round(use, 9),
    )


def _share(demand: Values, limit: Values) -> Values:
    share = np.where(np.asarray(limit) <= 0, _FAR_OFF, np.divide(demand, limit))
    return np.minimum(np.nan_to_num(share, nan=0.0), _FAR_OFF)


def _doubtful(criterion: Criterion, grades: Values) -> Values:
    unchecked = criterion.id.startswith(_CHOSEN_TO_BE_KNOWN) & (grades == UNKNOWN)
    return unchecked | (criterion.overloaded & (grades != FAIL))


@np.errstate(all="ignore")
def select(job: Job, sets: Sequence[Candidates], most: int, overlook: str = "") -> Selection:
    """The check named in `overlook` raises no doubt."""
    combinations = sum(math.prod(one.shape) for one in sets)
    samples = len(job.speed) + (_RUN_UP_STEPS if job.axis.start else 0)
    work = combinations + samples * sum(math.prod(one.shape[:3]) for one in sets)
    if work > MOST_WORK:
        raise InputError(
            f"{job.axis.name}: {combinations:,} combinations of parts over {len(job.moves)} moves "
            f"are {math.ceil(10 * work / MOST_WORK) / 10} times the limit of a search. "
            "Name some parts, or families."
        )
    passing = 0
    best: list[tuple[Rank, Parts]] = []
    for one in sets:
        for block in _blocks(one, samples):
            count, found = _search(job, block, most, overlook)
            passing += count
            best += found
    best.sort(key=lambda entry: entry[0])
    distinct: dict[tuple[int, int], Parts] = {}
    for ranked, parts in best:
        if ranked.excess == 0 or not passing:
            distinct.setdefault((id(parts.motor), id(parts.gearbox)), parts)
    designs = tuple(design_of(job, parts) for parts in list(distinct.values())[:most])
    return Selection(combinations, passing, designs)


def _blocks(candidates: Candidates, samples: int) -> Iterator[Candidates]:
    """So many motors and gearboxes at a time that memory stays small."""
    motors, gearboxes, converters, resistors = candidates.shape
    pairs = max(1, _LARGEST_ARRAY // (converters * max(resistors, 2 * samples)))
    wide = min(gearboxes, pairs)
    high = max(1, pairs // wide)
    for motor in range(0, motors, high):
        for gearbox in range(0, gearboxes, wide):
            yield replace(
                candidates,
                motors=candidates.motors[motor : motor + high],
                gearboxes=candidates.gearboxes[gearbox : gearbox + wide],
            )


def _search(
    job: Job, block: Candidates, most: int, overlook: str
) -> tuple[int, list[tuple[Rank, Parts]]]:
    """How many pass, and the best of each motor and gearbox's smallest converter and resistor."""
    train = Train(job, block.motors, block.gearboxes, block.converters, block.resistors)
    shape = block.shape
    excess, doubts = np.zeros(shape), np.zeros(shape, dtype=np.int8)
    judged = []
    for finding in rules.findings(train):
        if isinstance(finding, Criterion) and np.any(finding.applies):
            grades, share = finding.grades(), _share(finding.demand, finding.limit)
            if (failed := grades == FAIL).any():
                excess += np.where(failed, np.maximum(share - 1, 1e-9), 0.0)
            if finding.id != overlook and np.any(doubt := _doubtful(finding, grades)):
                doubts += doubt
            counts = finding.applies & finding.limiting
            judged.append((grades == WARN, np.where(counts, share, 0.0)))
    by_pair = excess.round(9).reshape(shape[0] * shape[1], -1)
    pair = np.arange(len(by_pair))
    nearest = by_pair == by_pair.min(axis=1, keepdims=True)
    first = np.where(nearest, doubts.reshape(by_pair.shape), np.int8(127)).argmin(axis=1)
    place = np.unravel_index(pair * by_pair.shape[1] + first, shape)
    warnings, use = np.zeros(len(pair), dtype=int), np.zeros(len(pair))
    for warned, share in judged:
        warnings += np.broadcast_to(warned, shape)[place]
        use = np.maximum(use, np.broadcast_to(share, shape)[place])
    found = []
    columns = (np.transpose(place), excess[place], doubts[place], warnings, use)
    for index, *scores in zip(*(column.tolist() for column in columns), strict=True):
        parts = block.parts(*index)
        found.append((_rank(parts, *scores), parts))
    found.sort(key=lambda entry: entry[0])
    return int((excess == 0).sum()), found[:most]
