"""An example fitted to a simulated drive, so that the other commands can be tried on it."""

import re
from importlib import resources
from pathlib import Path

from commission.cli.simulation.rigs import can_carry
from commission.errors import InputError
from commission.importers.axis_file import parse_axis
from commission.service.designs import parse_design
from commission.store.folder import data_folder

_EXAMPLES = resources.files("commission") / "examples"
_PROFILE_FILES = {"plain": "plain-converter.toml"}
_CONVERTER_FAMILIES = {
    "sew-movidrive-b": "MOVIDRIVE B",
    "sew-moviaxis": "MOVIAXIS",
    "lenze-9300": "9300",
    "lenze-ecs": "ECS",
}


def example_for(profile: str) -> str:
    """The gantry, unless it is too large for the family, with the converter that sizing picks."""
    texts = (_example(f"{name}.toml") for name in ("gantry", "spindle"))
    text = next(text for text in texts if can_carry(profile, parse_axis(text, profile)))
    if profile not in _CONVERTER_FAMILIES:
        return text
    # Each chopper has its own least resistance, so the resistor is given by its powers alone.
    text = _with_table(text, "resistor", 'continuous_power = "2.2 kW"\npeak_power = "44 kW"')
    text = _with_table(text, "converter", f'family = "{_CONVERTER_FAMILIES[profile]}"')
    chosen = parse_design(text, profile).parts.converter
    return _with_table(text, "converter", f'model = "{chosen.model}"') if chosen else text


def write_axis(example: str, profile: str, url: str) -> Path:
    """Into the data folder, with the profile beside it if that is not a shipped one."""
    path = data_folder() / f"simulated-{profile}.toml"
    keys = f'profile = "{_PROFILE_FILES.get(profile, profile)}"\nurl = "{url}"'
    if url.startswith("opc.tcp:"):
        keys += "\n" + _example("links", "opcua.toml").partition("\n")[2].rstrip()
    try:
        path.write_text(_with_table(example, "connection", keys), encoding="utf-8")
        # A profile that is there already may hold the user's changes.
        if (name := _PROFILE_FILES.get(profile)) and not path.with_name(name).exists():
            path.with_name(name).write_text(_example("links", name), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be written ({error.strerror}). "
            "Set COMMISSION_DATA to a folder that you may write to."
        ) from error
    return path


def _example(*path: str) -> str:
    return _EXAMPLES.joinpath(*path).read_text(encoding="utf-8")


def _with_table(text: str, name: str, keys: str) -> str:
    return re.sub(rf"(?m)^\[{name}\]\n(?:.+\n?)*", lambda _: f"[{name}]\n{keys}\n", text)
