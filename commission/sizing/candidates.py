"""The parts among which a choice is made: those that the file leaves open, or that are searched."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from commission.axis.gearbox import WORMS, Gearbox
from commission.axis.model import Axis
from commission.axis.motor import Motor
from commission.axis.parts import Resistor
from commission.axis.ratings import (
    Catalogue,
    ConverterRating,
    SupplyRating,
    bare_name,
    find_model,
    in_family,
    same_name,
)
from commission.sizing.parts import (
    ConverterUnit,
    LinkDemand,
    Parts,
    ResistorBank,
    converter_unit,
    resistor_bank,
)

PARTS = ("motor", "gearbox", "converter", "resistor")
TYPICAL_MOTORS = "IEC"
_MOST_IN_SERIES, _MOST_IN_PARALLEL = 3, 4
_R20 = (
    *(100, 112, 125, 140, 160, 180, 200, 224, 250, 280),
    *(315, 355, 400, 450, 500, 560, 630, 710, 800, 900),
)
_RATIO_SPAN = 2.5
# What a motor's table says of the axis, and so holds for any motor put in its place.
MOTOR_USE = {
    "count",
    "cooling",
    "characteristic",
    "utilisation",
    "duty",
    "derating",
    "extra_inertia",
    "max_inertia_ratio",
    "replaces_efficiency",
}
GEARBOX_USE = {
    "shock_class",
    "application",
    "service_factor",
    "duty_factor",
    "ambient_factor",
    "mounting",
    "alternating",
    "running_in",
    "output",
}


@dataclass(frozen=True)
class Candidates:
    """Converters are of one family. They and the resistors go from small to large."""

    motors: Sequence[Motor]
    gearboxes: Sequence[Gearbox]
    converters: Sequence[ConverterUnit]
    resistors: Sequence[ResistorBank]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(options) or 1 for options in vars(self).values())

    def parts(self, motor: int, gearbox: int, converter: int, resistor: int) -> Parts:
        return Parts(
            self.motors[motor],
            self.gearboxes[gearbox] if self.gearboxes else None,
            self.converters[converter] if self.converters else None,
            self.resistors[resistor] if self.resistors else None,
        )


def candidates_of(
    axis: Axis,
    catalogue: Catalogue,
    search: Collection[str] = (),
    neighbours: tuple[LinkDemand, ...] = (),
) -> list[Candidates]:
    """One set for each family of converters. Parts in `search` vary even if the file names them."""
    motors = _motors(axis.motor, catalogue, "motor" in search)
    gearboxes = _gearboxes(axis.gearbox, catalogue, "gearbox" in search) if axis.gearbox else []
    if axis.on_line:
        return [Candidates(motors, gearboxes, [], [])]
    sets = []
    for rows in _converters(axis, catalogue, "converter" in search):
        units = [
            converter_unit(row, supply, axis, catalogue, neighbours)
            for row in sorted(rows, key=lambda row: (row.base_current, row.max_current))
            for supply in _supplies(axis, catalogue, row, "converter" in search)
        ]
        if len(rows) == 1 and axis.converter and axis.converter.model:
            units = [replace(unit, model=axis.converter.model) for unit in units]
        banks = _resistors(axis, catalogue, units[0] if units else None, "resistor" in search)
        sets.append(Candidates(motors, gearboxes, units, banks))
    return sets


def _motors(written: Motor, catalogue: Catalogue, search: bool) -> list[Motor]:
    if written.is_open:
        return [
            row.with_keys_of(written) for row in in_family(catalogue.motors, written.family or "")
        ]
    if not search:
        return [written]
    family = written.family or (TYPICAL_MOTORS if written.kind == "induction" else None)
    rows = [
        row for row in catalogue.motors if row.kind == written.kind and row.model != written.model
    ]
    rows = [r for r in rows if r.from_user or not family or same_name(r.family or "", family)]
    return [written, *(row.with_keys_of(written, MOTOR_USE) for row in rows)]


def _gearboxes(written: Gearbox, catalogue: Catalogue, search: bool) -> list[Gearbox]:
    rows = in_family(catalogue.gearboxes, written.family or "")
    if written.is_open:
        return [row.with_keys_of(written) for row in rows]
    if not search:
        return [written]
    if rows := rows or [row for row in catalogue.gearboxes if row.from_user]:
        others = (row for row in rows if row.model != written.model)
        return [written, *(row.with_keys_of(written, GEARBOX_USE) for row in others)]
    if written.kind in WORMS:
        return [written]  # A worm's efficiency does not carry over to another ratio.
    ratios = (r for r in _preferred_ratios(written.ratio) if not math.isclose(r, written.ratio))
    return [written, *(written.model_copy(update={"ratio": r, "model": None}) for r in ratios)]


def _preferred_ratios(near: float) -> Iterator[float]:
    for decade in range(-5, 5):
        for number in _R20:
            if near / _RATIO_SPAN <= (ratio := float(f"{number}e{decade}")) <= near * _RATIO_SPAN:
                yield ratio


def _converters(axis: Axis, catalogue: Catalogue, search: bool) -> list[list[ConverterRating]]:
    written = axis.converter
    if written is None:
        families = dict.fromkeys(bare_name(row.family) for row in catalogue.converters if search)
        return [in_family(catalogue.converters, family) for family in families] or [[]]
    named = find_model(catalogue.converters, written.model) if written.model else None
    if written.rated_current:
        described = ConverterRating.model_construct(
            model=written.model or "",
            family=named.family if named else written.family or written.model or "",
            base_current=written.rated_current,
            max_current=written.max_current or written.rated_current,
            rated_power=written.rated_power,
        )
        return [[described]]
    if named and not search:
        return [[named]]
    return [in_family(catalogue.converters, named.family if named else written.family or "")]


def _supplies(
    axis: Axis, catalogue: Catalogue, converter: ConverterRating, search: bool
) -> Sequence[SupplyRating | None]:
    written = axis.converter
    if written and written.supply:
        return [find_model(catalogue.supplies, written.supply)]
    if written and written.model and not search:
        return [None]
    supplies = in_family(catalogue.supplies, converter.family)
    return [*sorted(supplies, key=lambda supply: supply.rated_power)] or [None]


def _resistors(
    axis: Axis, catalogue: Catalogue, converter: ConverterUnit | None, search: bool
) -> list[ResistorBank]:
    written, banks = axis.resistor, []
    if converter and converter.regenerates:
        return []
    family = written.family if written else None
    if written and (written.model or not family):
        row = find_model(catalogue.resistors, written.model) if written.model else None
        bank = resistor_bank(written, row, written.series, written.parallel)
        banks.append(replace(bank, as_written=True))
        if not search:
            return banks
    elif not (written or search):
        return []
    wanted = family or (converter and converter.rules.resistors)
    rows = [
        row
        for row in catalogue.resistors
        if not wanted or same_name(row.family, wanted) or (row.from_user and not family)
    ]
    networks = [
        (series, parallel)
        for series in range(1, _MOST_IN_SERIES + 1)
        for parallel in range(1, _MOST_IN_PARALLEL + 1)
    ]
    if written and not search and written.model_fields_set & {"series", "parallel"}:
        networks = [(written.series, written.parallel)]
    blank = Resistor.model_construct()
    banks += [resistor_bank(blank, row, *network) for row in rows for network in networks]
    # A resistor whose fit to the chopper cannot be checked is the last resort.
    return sorted(
        banks,
        key=lambda b: (b.resistance is None, b.series * b.parallel, b.continuous_power or 0.0),
    )
