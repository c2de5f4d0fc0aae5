"""A `[[machine.body]]`: a turning part whose inertia follows from its shape."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from commission.axis import fields
from commission.axis.fields import Fault, Table, Word, one_of
from commission.axis.materials import Density

# The sizes that give a shape its inertia, and those that it also needs for its volume.
_SIZES = {
    "cylinder": (("diameter",), ("length",)),
    "ring": (("diameter",), None),
    "disc on edge": (("diameter",), ("length",)),
    "rod": (("length",), ("diameter",)),
    "block": (("length", "width"), ("height",)),
    "point": (("offset",), None),
}


class Body(Table):
    """It turns about its centre, or `offset` from it."""

    shape: Annotated[Literal["cylinder", "ring", "disc on edge", "rod", "block", "point"], Word]
    mass: fields.Mass | None = None
    material: Density | None = None
    diameter: fields.Offset = 0.0
    inner_diameter: fields.Offset = 0.0
    length: fields.Offset = 0.0
    width: fields.Offset = 0.0
    height: fields.Offset = 0.0
    offset: fields.Offset = 0.0
    count: fields.Count = 1

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        yield from one_of(given, "mass", "material", needed=True)
        shape = str(fields.plain_word(given.get("shape")))
        sizes, for_volume = _SIZES.get(shape, ((), ()))
        if "material" in given:
            if for_volume is None:
                yield ("material",), f"a {shape} has no volume; give its mass"
            sizes = (*sizes, *(for_volume or ()))
        yield from (((key,), f"missing; a {shape} needs it") for key in sizes if key not in given)

    def value_faults(self) -> Iterator[Fault]:
        if self.inner_diameter and self.inner_diameter >= self.diameter:
            yield ("inner_diameter",), "must be less than the diameter"

    @property
    def own_mass(self) -> float:
        if self.mass is not None:
            return self.mass
        face = math.pi / 4 * (self.diameter**2 - self.inner_diameter**2)
        if self.shape == "block":
            face = self.width * self.height
        return face * self.length * (self.material or 0.0)

    @property
    def inertia(self) -> float:
        """Of all `count` of them."""
        round_face = (self.diameter**2 + self.inner_diameter**2) / 8
        crosswise = round_face / 2 + self.length**2 / 12
        radius_squared = {
            "cylinder": round_face,
            "ring": self.diameter**2 / 4,
            "disc on edge": crosswise,
            "rod": crosswise,
            "block": (self.length**2 + self.width**2) / 12,
            "point": 0.0,
        }[self.shape]
        return self.count * self.own_mass * (radius_squared + self.offset**2)
