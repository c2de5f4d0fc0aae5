"""Lets one formula size a single drive train, or thousands of candidates at once."""

import math
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

Values: TypeAlias = Any
"""A number for one drive train, or an array with an entry for each candidate. NaN is missing."""
Item = TypeVar("Item")


class Stack(Generic[Item]):
    """The candidates for one part. Each attribute of theirs is read as `Values`.

    In a search each kind of part lies along its own array axis, so that numpy's broadcasting
    forms the combinations, and works out only once what depends on few of the parts.
    """

    def __init__(self, items: Sequence[Item], shape: tuple[int, ...] = ()) -> None:
        self.items = items
        self._shape = shape

    def each(self, read: Callable[[Item], float | None]) -> Values:
        if not self._shape:
            return np.float64(or_nan(read(self.items[0])))
        return np.array([read(item) for item in self.items], dtype=float).reshape(self._shape)

    def where(self, test: Callable[[Item], object]) -> Values:
        if not self._shape:
            return np.bool_(bool(test(self.items[0])))
        return np.array([bool(test(item)) for item in self.items]).reshape(self._shape)

    def __getattr__(self, name: str) -> Values:
        if name.startswith("_"):
            raise AttributeError(name)
        values = self.__dict__[name] = self.each(attrgetter(name))
        return values


def some(mask: Values) -> bool:
    return bool(mask.any() if isinstance(mask, np.ndarray) else mask)


def pick(mask: Values, yes: Values, no: Values) -> Values:
    if isinstance(mask, np.ndarray):
        return np.where(mask, yes, no)
    return yes if mask else no


def missing(values: Values) -> Values:
    return values != values


def otherwise(values: Values, default: Values) -> Values:
    return pick(values != values, default, values)


def said(mask: Values, text: str) -> str:
    return text if some(mask) else ""


def or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def or_none(value: Values) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
