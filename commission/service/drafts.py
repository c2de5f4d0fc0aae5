"""The text of an axis file while it is edited on the page: its values, faults and design."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from commission.errors import InputError
from commission.importers.axis_file import AxisFile, parse_axis_file
from commission.importers.text import read_text
from commission.importers.toml_file import MOST_BYTES, parse_toml
from commission.importers.validation import InvalidFile
from commission.service.confinement import require_confined
from commission.service.designs import FIGURES, design_for, design_json, pictures_json
from commission.service.setup import Setup, target_of
from commission.service.views import View
from commission.sizing.design import Design

_KEYED = re.compile(r"([a-z_]+(?:\[\d+\])?(?:\.[\w-]+(?:\[\d+\])?)*): (.*)", re.S)


class Fault(View):
    path: tuple[str | int, ...] = Field(description="Keys, and indexes from 0.")
    text: str


class Preview(View):
    text: str
    values: dict[str, Any] | None = Field(description="As written. Null if it is not TOML.")
    faults: tuple[Fault, ...]
    design: dict[str, Any] | None = Field(
        description="As `commission size --json`, with `pictures` and each figure's `titles`."
    )


@dataclass(frozen=True)
class Draft:
    """A text that came through the API, and the file that it would become."""

    text: str
    path: Path
    data_folder: Path

    def axis_file(self) -> AxisFile:
        source, folder = self.path.name, self.path.parent
        require_confined(parse_toml(self.text, source), self._on_disk(), folder, self.data_folder)
        return parse_axis_file(self.text, source, folder, confined=False)

    def design(self) -> Design:
        return design_for(self.axis_file())

    def setup(self) -> Setup:
        design = self.design()
        return Setup(self.path, design, target_of(design, self.path), digest="", url=None)

    def require_sound(self) -> Design:
        design = self.design()
        self._check_connection(design)
        return design

    def preview(self) -> Preview:
        values = design = None
        faults: list[Fault] = []
        try:
            values = _as_json(parse_toml(self.text, self.path.name))
            design = self.design()
            self._check_connection(design)
        except InputError as error:
            faults = self._faults(error)
        shown = _for_the_page(design) if design else None
        return Preview(text=self.text, values=values, faults=tuple(faults), design=shown)

    def _check_connection(self, design: Design) -> None:
        """An axis may be designed before it has a drive."""
        connection = design.axis.connection
        if connection is not None:
            target_of(design, self.path, None if connection.url else "modbus+tcp://127.0.0.1")

    def _on_disk(self) -> Mapping[str, Any]:
        try:
            return parse_toml(read_text(self.path, MOST_BYTES), "")
        except InputError:
            return {}

    def _faults(self, error: InputError) -> list[Fault]:
        own = (f"{self.path}: ", f"{self.path.name}: ", "the axis file: ")
        if isinstance(error, InvalidFile) and str(error).startswith(own):
            return [Fault(path=_path_of(key), text=text) for key, text in error.faults]
        faults = []
        for problem in error.problems:
            text = next((problem.removeprefix(p) for p in own if problem.startswith(p)), None)
            keyed = _KEYED.fullmatch(text) if text else None
            path = _path_of(keyed[1]) if keyed else ()
            faults.append(Fault(path=path, text=keyed[2] if keyed else text or problem))
        return faults


def _for_the_page(design: Design) -> dict[str, Any]:
    titles = {key: {"title": title, "unit": unit} for key, (_, title, unit) in FIGURES.items()}
    return design_json(design) | {"pictures": pictures_json(design, 400), "titles": titles}


def _path_of(key: str) -> tuple[str | int, ...]:
    steps = re.findall(r"\[(\d+)\]|([^.\[\]]+)", key)
    return tuple(int(index) - 1 if index else name for index, name in steps)


def _as_json(tables: dict[str, Any]) -> dict[str, Any]:
    """TOML also has dates, nan and inf."""
    values: dict[str, Any] = json.loads(json.dumps(tables, default=str), parse_constant=str)
    return values
