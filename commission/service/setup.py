"""An axis file with all that it leads to: its design, its profile and its drive's address."""

import hashlib
import math
from dataclasses import dataclass
from pathlib import Path

from commission.axis.motor import Motor
from commission.axis.poles import MAINS, pairs_and_slip
from commission.axis.units import RPM
from commission.drives.connect import Target
from commission.drives.link_options import read_options
from commission.drives.profile import Profile
from commission.drives.profiles import find_profile, load_profile, shipped
from commission.errors import InputError
from commission.fieldbus.url import OpcUaAddress, parse_url
from commission.importers.axis_file import load_axis_file
from commission.service.designs import design_for
from commission.sizing.design import Design
from commission.store.folder import data_folder


@dataclass(frozen=True)
class Setup:
    path: Path
    design: Design
    target: Target
    digest: str
    """Differs as soon as the axis file or the profile does."""
    url: str | None
    """In place of the axis file's."""

    def reloaded(self) -> "Setup":
        return load_setup(self.path, self.url)


def load_setup(path: Path, url: str | None = None) -> Setup:
    file = load_axis_file(path)
    design = design_for(file)
    target = target_of(design, path, url)
    made_from = repr((file.text, design.settings, target.profile.model_dump_json()))
    return Setup(path, design, target, hashlib.sha256(made_from.encode()).hexdigest(), url)


def target_of(design: Design, path: Path, url: str | None = None) -> Target:
    name, profile = profile_of(design, path)
    connection = design.axis.connection
    options = read_options(profile, connection.options if connection else {}, str(path))
    written = url or (connection.url if connection else None)
    if not written:
        raise InputError(f"{path}: connection.url: missing; add it, or give --url.")
    try:
        address = parse_url(written)
    except InputError as error:
        raise InputError(f"{'--url' if url else f'{path}: connection.url'}: {error}") from error
    folder = data_folder() if isinstance(address, OpcUaAddress) else None
    readings, largest = _axis_readings(design), _largest_signals(design)
    return Target(name, profile, address, readings, largest, options, folder)


def profile_of(design: Design, path: Path) -> tuple[str, Profile]:
    """The profile that the axis names, else the shipped one for its converter's family."""
    connection, converter = design.axis.connection, design.parts.converter
    if connection is not None:
        try:
            found = find_profile(connection.profile, path.parent)
        except InputError as error:
            raise InputError(f"{path}: connection.profile: {error}") from error
        return connection.profile, load_profile(found)
    for name, found in shipped().items() if converter else ():
        profile = load_profile(found)
        if converter and converter.family in profile.families:
            return name, profile
    raise InputError(f"{path}: connection: missing; add [connection] with profile and url.")


def _axis_readings(design: Design) -> dict[str, float]:
    motor, converter = design.parts.motor, design.parts.converter
    return {
        "axis.converter_150_pct": round(1.5 * converter.base_current, 9) if converter else 0.0,
        "axis.resistor": float(design.axis.resistor is not None),
        "axis.rated_torque": motor.rated_torque * motor.count,
        "axis.rpm_per_hz": _rpm_per_hertz(motor),
        "axis.torque_per_ampere": _torque_per_ampere(design),
    }


def _torque_per_ampere(design: Design) -> float:
    """Of the current that makes torque, at top speed, where the field is weakest. 0 if unknown."""
    motor = design.parts.motor
    if motor.rated_current is None or motor.no_load_current is None:
        return 0.0
    active = math.sqrt(motor.rated_current**2 - motor.no_load_current**2) * motor.delta_factor
    return motor.rated_torque / active / max(1.0, design.settings.speed / motor.base_speed)


def _rpm_per_hertz(motor: Motor) -> float:
    """Where the slip does not tell the poles, by the synchronous speed next above the rated one."""
    if fit := pairs_and_slip(motor):
        return 60 / fit[0]
    speeds = [(mains / pairs, pairs) for mains in MAINS for pairs in range(1, 13)]
    _, pairs = min((s for s in speeds if s[0] >= motor.rated_speed - 1e-6), default=(0, 1))
    return 60 / pairs


def _largest_signals(design: Design) -> dict[str, float]:
    settings = design.settings
    return {
        "speed_rpm": settings.max_speed / RPM,
        "current_a": settings.current_limit or 0.0,
        "torque_nm": settings.torque_limit or 0.0,
    }
