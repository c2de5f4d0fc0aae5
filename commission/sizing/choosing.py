"""Sizes an axis, choosing the parts that its file names only by family."""

from commission.axis.model import Axis
from commission.axis.ratings import Catalogue, find_model, in_family
from commission.sizing.check import Verdict
from commission.sizing.design import Design, design_of
from commission.sizing.job import Job
from commission.sizing.parts import ConverterUnit, Parts, converter_unit, resistor_bank


def size(axis: Axis, catalogue: Catalogue) -> Design:
    job, resistor = Job(axis), None
    if written := axis.resistor:
        row = find_model(catalogue.resistors, written.model or "")
        resistor = resistor_bank(written, row, written.series, written.parallel)
    units: list[ConverterUnit | None] = [None]
    if named := axis.converter:
        one = find_model(catalogue.converters, named.model or "")
        rows = [one] if one else in_family(catalogue.converters, named.family or "")
        units = [converter_unit(row, catalogue.family_of(row), axis) for row in rows]
    for unit in units:
        design = design_of(job, Parts(axis.motor, axis.gearbox, unit, resistor))
        if all(c.verdict is not Verdict.FAIL for c in design.checks if "converter" in c.id):
            break
    return design
