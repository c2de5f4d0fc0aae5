"""Sizes an axis, choosing the parts that its file names only by family."""

import math

import numpy as np

from commission.axis.model import Axis
from commission.axis.ratings import Catalogue
from commission.sizing.candidates import candidates_of
from commission.sizing.design import Design, design_of
from commission.sizing.job import Job
from commission.sizing.parts import LinkDemand
from commission.sizing.selection import select
from commission.sizing.train import Train


def size(axis: Axis, catalogue: Catalogue, neighbours: tuple[LinkDemand, ...] = ()) -> Design:
    """The smallest parts that pass are chosen, or else those that come nearest."""
    job = Job(axis)
    (candidates,) = candidates_of(axis, catalogue, neighbours=neighbours)
    if math.prod(candidates.shape) == 1:
        return design_of(job, candidates.parts(0, 0, 0, 0))
    # A test is lifted slowly, so it does not decide the converter.
    return select(job, [candidates], most=1, overlook="converter.test_load").designs[0]


@np.errstate(all="ignore")
def link_demand(design: Design) -> LinkDemand:
    job, train = design.job, Train.of(design.job, design.parts)
    return LinkDemand(
        motoring_peak=float(train.drawn_power[job.checked].max()),
        motoring_mean=float(job.mean(train.drawn_power)),
        braking_peak=float(train.peak_link_power),
        braking_mean=float(job.mean(train.link_power)),
        braking_rms=float(job.rms(train.link_power)),
        cycle_time=job.cycle_time,
    )
