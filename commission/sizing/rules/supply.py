"""The supply module that MOVIAXIS and ECS axes share."""

from functools import partial

from commission.sizing.arrays import missing, pick, said
from commission.sizing.criterion import Criterion, Findings
from commission.sizing.train import Train


def findings(train: Train) -> Findings:
    converter, job = train.converter, train.job
    if converter is None or not converter.items[0].has_supply:
        return
    first = converter.items[0]
    peak = train.drawn_power[job.checked].max(axis=0)
    mean = job.mean(train.drawn_power)
    others = len(first.neighbours)
    rated = converter.each(lambda unit: unit.supply.rated_power if unit.supply else None)
    most = converter.each(lambda unit: unit.supply.peak_power if unit.supply else None)
    supplied = partial(
        Criterion,
        unit="W",
        origin=first.supply.source if first.supply else first.rules.source,
        advice="Choose a larger supply, or move an axis to another.",
        needs=said(missing(rated), "Give the converter's supply.")
        or said(missing(peak), "Give the motor's efficiency.")
        or "Give the efficiency of every motor on the supply, and its peak_power in a catalogue.",
        assumption=said(others, "The axes on the supply all reach their peaks at once."),
    )
    total = peak + sum(other.motoring_peak for other in first.neighbours)
    yield supplied(
        "supply.peak",
        "Supply peak power",
        demand=total,
        limit=pick(missing(most) & (total <= rated), rated, most),
        formula="Σ over the axes of max(shaft power / (motor efficiency × 0.98)) ≤ peak power",
        inputs={"this axis": (peak, "W"), "other axes": (others, "")},
    )
    yield supplied(
        "supply.mean",
        "Supply mean power",
        demand=mean + sum(other.motoring_mean for other in first.neighbours),
        limit=rated,
        formula="Σ over the axes of the mean power drawn ≤ rated power",
        inputs={"this axis": (mean, "W"), "other axes": (others, "")},
    )
