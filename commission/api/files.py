"""The part of the Python interface that needs no drive."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast, get_args

from commission.errors import InputError
from commission.importers.axis_file import load_axis_file
from commission.importers.recording import Choices, Role
from commission.service import checking
from commission.service.designs import design_for, design_json
from commission.service.selection import choice_json, choose


class Axis:
    """An axis file as it was when `load` read it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).absolute()
        self._file = load_axis_file(self._path)
        self._design = design_for(self._file)

    @property
    def name(self) -> str:
        return self._design.axis.name

    @property
    def path(self) -> Path:
        return self._path

    def __repr__(self) -> str:
        return f"<Axis {self.name!r}>"


def load(path: str | os.PathLike[str]) -> Axis:
    """Reads an axis file. Raises InputError with every fault in it."""
    return Axis(path)


def size(axis: Axis) -> dict[str, Any]:
    """Figures, checks and settings, as `commission size --json`."""
    return design_json(axis._design)


def select(axis: Axis) -> dict[str, Any]:
    """Ranked combinations of parts, as `commission select --json`."""
    return choice_json(choose(axis._file))


def check(
    axis: Axis,
    recording: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    period: float | None = None,
    sheet: str | None = None,
) -> dict[str, Any]:
    """As built against as designed, as `commission check --json`.

    `columns` and `units` are by "time", "speed", "current" and "torque". `period` is in seconds.
    """
    if period is not None and not 0 < period <= 3600:
        raise InputError("period: give the seconds from row to row, up to 3600.")
    design, choices = axis._design, Choices(_by_role(columns), _by_role(units), period, sheet)
    smoothing = checking.declared_smoothing(design, axis.path)
    checked = checking.check_file(design, Path(recording), choices, smoothing)
    return checking.result_json(design, checked.comparison, checked.imported)


def _by_role(given: Mapping[str, str] | None) -> dict[Role, str]:
    for role in (given or {}).keys() - set(get_args(Role)):
        raise InputError(f'"{role}" is not known; choose from time, speed, current, torque.')
    return {cast(Role, role): str(value) for role, value in (given or {}).items()}
