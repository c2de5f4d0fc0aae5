"""Selection as a use case: the best combinations of parts for an axis, and what they allow."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from commission.importers.axis_file import AxisFile
from commission.service.designs import check_json, neighbours_of, parts_json
from commission.sizing.allowances import Allowance, allowances_of
from commission.sizing.candidates import GEARBOX_USE, MOTOR_USE, PARTS, candidates_of
from commission.sizing.check import Verdict
from commission.sizing.design import Design, design_of
from commission.sizing.job import Job
from commission.sizing.selection import Selection, select

DEFAULT_COUNT = 10
Edits = dict[str, dict[str, Any] | None]


@dataclass(frozen=True)
class Choice:
    file: AxisFile
    selection: Selection
    allowances: tuple[Allowance, ...]
    """Of the first design."""

    @property
    def verdict(self) -> Verdict:
        return self.selection.designs[0].verdict


def choose(file: AxisFile, keep: Collection[str] = (), most: int = DEFAULT_COUNT) -> Choice:
    """Searches every part but those in `keep`."""
    search = [part for part in PARTS if part not in keep]
    sets = candidates_of(file.axis, file.catalogue, search, neighbours_of(file))
    found = select(Job(file.axis), sets, most)
    if "resistor" in search:
        found = replace(found, designs=tuple(map(_without_idle_resistor, found.designs)))
    return Choice(file, found, tuple(allowances_of(found.designs[0])))


def _without_idle_resistor(design: Design) -> Design:
    shared = design.parts.converter and design.parts.converter.neighbours
    if design.parts.resistor is None or shared or design.settings.braking_power > 0:
        return design
    return design_of(design.job, replace(design.parts, resistor=None))


def choice_json(choice: Choice) -> dict[str, Any]:
    found = choice.selection
    return {
        "name": choice.file.axis.name,
        "verdict": choice.verdict.value,
        "combinations": found.combinations,
        "passing": found.passing,
        "candidates": [
            {
                "verdict": design.verdict.value,
                "parts": parts_json(design.parts),
                "limiting_check": design.limiting_check and check_json(design.limiting_check),
                "remarks": [check_json(c) for c in design.checks if c.verdict is not Verdict.PASS],
                "assumptions": list(design.assumptions),
                "edits": edits_for(choice.file, design),
            }
            for design in found.designs
        ],
        "allowances": [allowance._asdict() for allowance in choice.allowances],
    }


def edits_for(file: AxisFile, design: Design) -> Edits:
    """The tables that make the axis file this design. Each replaces its table; None removes it."""
    axis, (motor, gearbox, converter, resistor) = file.axis, vars(design.parts).values()
    edits: Edits = {}

    def kept(name: str, keys: Collection[str]) -> dict[str, Any]:
        return {key: value for key, value in file.tables.get(name, {}).items() if key in keys}

    use: Collection[str]
    for name, part, use in (("motor", motor, MOTOR_USE), ("gearbox", gearbox, GEARBOX_USE)):
        written = getattr(axis, name)
        if part is written:
            continue
        if written.is_open:
            use = file.tables[name].keys() - {"family"}
        if part.model:
            edits[name] = {"model": part.model} | kept(name, use)
        else:
            edits[name] = kept(name, file.tables[name].keys() - {"model"}) | {"ratio": part.ratio}
    if converter and not (axis.converter and axis.converter.rated_current):
        others = kept("converter", file.tables.get("converter", {}).keys() - {"model", "family"})
        supply = {"supply": converter.supply.model} if converter.supply else {}
        edits["converter"] = {"model": converter.model} | others | supply
    if resistor is None and axis.resistor:
        edits["resistor"] = None
    elif resistor and not resistor.as_written:
        edits["resistor"] = {key: getattr(resistor, key) for key in ("model", "series", "parallel")}
    return edits
