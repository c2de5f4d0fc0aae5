"""Finds and loads profiles: those that ship, and users' own."""

from importlib import resources
from itertools import islice
from pathlib import Path

from commission.drives.profile import Profile
from commission.drives.profile_rules import faults_of
from commission.errors import InputError
from commission.importers.toml_file import read_toml
from commission.importers.validation import MOST_PROBLEMS, did_you_mean, validate

MOST_ENTRIES = 1000


def shipped() -> dict[str, Path]:
    folder = Path(str(resources.files("device_profiles")))
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def find_profile(name: str, beside: Path) -> Path:
    """`name` is that of a shipped profile, or a path from the axis file's folder."""
    known = shipped()
    if name.strip().lower() in known:
        return known[name.strip().lower()]
    path = beside / name.replace("\\", "/")
    if name.lower().endswith(".toml") or path.is_file():
        return path
    raise InputError(
        f'"{name}" is neither a profile nor the path of a .toml file; {did_you_mean(name, known)}'
    )


def load_profile(path: Path) -> Profile:
    try:
        profile = validate(Profile, read_toml(path), str(path))
    except InputError as error:
        # Pydantic marks a fault in a table's key so.
        raise InputError(*(text.replace(".[key]:", ":") for text in error.problems)) from error
    if len(profile.points) > MOST_ENTRIES:
        raise InputError(f"{path}: more than the limit of {MOST_ENTRIES:,} entries. Remove some.")
    if faults := list(islice(faults_of(profile), MOST_PROBLEMS)):
        raise InputError(*(f"{path}: {key}: {text}.".replace("?.", "?") for key, text in faults))
    return profile
