"""The `[gearbox]` table, which is also a row of a gearbox catalogue."""

import math
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import StrictBool, field_validator

from commission.axis import fields, shaft_constants
from commission.axis.applications import SHOCK_CLASSES, shock_class_of
from commission.axis.fields import Capitals, Fault, Table, Word, needs
from commission.axis.parts import Listed

ShockClass = Annotated[Literal["I", "II", "III"], Capitals]
GearKind = Literal[
    "helical", "parallel shaft", "bevel", "planetary", "helical worm", "worm", "spiroplan"
]
Element = Literal[
    "coupling", "gear", "sprocket", "rack", "preloaded rack", "toothed belt", "v belt",
    "flat belt", "friction wheel", "crown gear", "agitator",
]  # fmt: skip
WORMS = ("helical worm", "worm", "spiroplan")
Real = Annotated[float, fields.number(-1e12)]


class OutputShaft(Table):
    """What sits on the gearbox's output shaft, and the forces that it puts there."""

    element: Annotated[Element, Word] = "coupling"
    diameter: fields.Length | None = None
    teeth: fields.Count | None = None
    pitch: fields.Length | None = None
    factor: fields.Factor | None = None
    radial_force: fields.Force = 0.0
    axial_force: fields.Force = 0.0
    distance: fields.Length | None = None
    torque: Annotated[Literal["peak", "steady"], Word] = "peak"
    mounting_factor: fields.Efficiency = 1.0

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if fields.plain_word(given.get("element", "coupling")) != "coupling":
            yield from fields.one_of(given, "diameter", "pitch", needed=True)
        yield from needs(given, "pitch", "teeth")

    def value_faults(self) -> Iterator[Fault]:
        if self.pitch and (self.teeth or 0) < 3:
            yield ("teeth",), "a wheel has at least 3; check the number"


class Gearbox(Listed):
    """Each motor's own. Torques are at the output. The ratio is NaN while it is to be chosen."""

    ratio: fields.Ratio = math.nan
    efficiency: fields.Efficiency = 1.0
    """As written, else estimated from `stages`."""
    rated_torque: fields.Torque | None = None
    peak_torque: fields.Torque | None = None
    kind: Annotated[GearKind, Word] = "helical"
    stages: Annotated[int, fields.whole(6)] | None = None
    worm_starts: Annotated[int, fields.whole(6)] | None = None
    running_in: StrictBool = False
    inertia: fields.Inertia = 0.0
    max_speed: fields.Rotation | None = None
    input_torque: fields.Torque | None = None
    emergency_torque: fields.Torque | None = None
    method: Annotated[Literal["siemens", "bauer", "lenze", "sew"], Word] = "siemens"

    shock_class: ShockClass | None = None
    application: fields.Text | None = None
    service_factor: fields.Factor | None = None
    duty_factor: fields.Factor | None = None
    ambient_factor: fields.Factor | None = None

    breakpoint_speed: fields.Rotation | None = None
    thermal_constants: tuple[Real, Real, Real] | None = None

    series: Annotated[Literal["GST", "GFL", "GKS", "GKR", "GSS", "GPA"], Capitals] | None = None
    mounting: Annotated[Literal["A", "B", "C", "D", "E", "F"], Capitals] = "A"
    thermal_speed: fields.Rotation | None = None
    alternating: StrictBool | None = None

    size: fields.Text | None = None
    reinforced: StrictBool = False
    radial_force: fields.Force | None = None
    max_radial_force: fields.Force | None = None
    peak_radial_force: fields.Force | None = None
    axial_force: fields.Force | None = None
    output: OutputShaft | None = None

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        if given.keys() & {"model", "family"} and not context.get("in_catalogue"):
            return
        if "ratio" not in given:
            yield ("ratio",), "missing; add it"
        if fields.plain_word(given.get("kind")) in WORMS and "efficiency" not in given:
            yield ("efficiency",), "missing; a worm's depends on its ratio, so see its catalogue"

    @field_validator("application")
    @classmethod
    def _listed_application(cls, name: str) -> str:
        if shock_class_of(name) is None:
            similar = ", ".join(f'"{n}"' for n in get_close_matches(name, SHOCK_CLASSES, 3, 0.3))
            raise ValueError(
                f'"{name}" is not listed; give shock_class, or write one like {similar}'
            )
        return name

    @field_validator("size")
    @classmethod
    def _listed_size(cls, size: str) -> str:
        key = shaft_constants.size_key(size)
        if key not in shaft_constants.SEW and key not in shaft_constants.BAUER:
            raise ValueError(
                f'"{size}" has no shaft constants; write a size of SEW-EURODRIVE such as "K87", '
                'or of Bauer with its shaft code, such as "BK50-.1"'
            )
        return key

    def model_post_init(self, context: Any) -> None:
        fields.derived(self, "efficiency", self._efficiency_by_stages)

    @property
    def is_open(self) -> bool:
        return math.isnan(self.ratio)

    def _efficiency_by_stages(self) -> float:
        """SEW: 98, 97 and 96 % for one to three stages. Siemens: 2 % off for each stage."""
        if self.stages is None:
            return 1.0
        if self.method == "sew" and self.stages <= 3:
            return 0.99 - 0.01 * self.stages
        return 1 - 0.02 * self.stages
