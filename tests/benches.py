"""A simulated drive of any family, served over any link, with an axis file that matches it."""

import contextlib
import os
import re
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import pytest

import simulators
from commission.cli import simulation
from commission.service import reading
from commission.service.designs import parse_design
from commission.service.setup import load_setup
from commission.service.site import open_site
from commission.writeback.path import Consent
from commission.writeback.plan import Request

EXAMPLES = resources.files("commission") / "examples"
LINKS = {
    "siemens-g120": ("tcp", "rtu", "rtu+tcp", "opcua"),
    "sew-movidrive-b": ("tcp", "opcua"),
    "sew-moviaxis": ("tcp", "opcua"),
    "lenze-9300": ("tcp", "rtu", "rtu+tcp", "mapped", "opcua"),
    "lenze-ecs": ("tcp", "rtu", "rtu+tcp", "mapped", "opcua"),
    "plain": ("tcp", "rtu", "rtu+tcp"),
}
FAMILIES = list(LINKS)
FAMILIES_AND_LINKS = [(family, link) for family, links in LINKS.items() for link in links]

# A fan that takes 10 Nm, at 1 A for each Nm.
FAN = """format = 1
name = "Fan"

[machine]
kind = "rotary"
inertia = "0.03 kg m^2"
friction_torque = "10 Nm"

[[cycle]]
speed = "3000 rpm"
accelerate = "{ramp} s"
run = "20 s"
decelerate = "2 s"
pause = "{pause} s"

[motor]
kind = "synchronous"
rated_speed = "3000 rpm"
rated_torque = "14 Nm"
rated_current = "14 A"
peak_torque = "40 Nm"
inertia = "0.003 kg m^2"
"""
_SERIES = {
    "sew-movidrive-b": "MOVIDRIVE B",
    "sew-moviaxis": "MOVIAXIS",
    "lenze-9300": "9300",
    "lenze-ecs": "ECS",
}
_INPUTS = ["C0051", "C0054", "C0150", "C0011", "C0012", "C0013", "C0022", "C0105", "C0130", "C0088"]
_OUTPUTS = ["C0012", "C0013", "C0022"]
# Each family's chopper has its own least resistance, so the examples' resistors do not all fit.
_RESISTOR = 'continuous_power = "5 kW"\npeak_power = "96 kW"'


@dataclass
class Bench:
    path: Path
    """The axis file."""
    rig: simulators.Rig
    server: object

    def setup(self):
        return load_setup(self.path)

    async def sample(self, **options):
        async with open_site() as site:
            return await site.drive(self.setup()).sample(**options)

    async def read(self):
        async with open_site(read_only=True) as site:
            return await reading.read(site, self.setup())

    async def confirm(self):
        async with open_site() as site:
            shown = await reading.recalled(site, self.setup())
            await reading.confirm(site, self.setup(), shown.id, "a test")

    async def plan(self, **request):
        async with open_site() as site:
            return await site.writeback.plan(site.subject(self.setup()), Request(**request))

    async def apply(self, *, save=False, **request):
        """Plans, and says yes."""
        async with open_site() as site:
            subject, asked = site.subject(self.setup()), Request(**request)
            consent = Consent((await site.writeback.plan(subject, asked)).id, "a test", save)
            return await site.writeback.write(subject, asked, consent, lambda *_: None)

    def edit(self, old, new, file=None):
        """Replaces text in the axis file, or in another file beside it."""
        path = self.path.with_name(file) if file else self.path
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")


@contextlib.asynccontextmanager
async def bench(
    folder, family, link="tcp", *, example=None, connection=None, timeout=10, **options
):
    """Locked out, on factory settings, with its time frozen unless `options` of `rig_for` differ.

    `example` is "gantry", "hoist", "spindle" or an axis file's text; an ECS carries only the
    spindle. `connection` takes the place of the keys that follow the URL.
    """
    if link == "rtu" and not hasattr(os, "openpty"):
        pytest.skip("needs a pseudo-terminal")
    example = example or ("spindle" if family == "lenze-ecs" else "gantry")
    text = example if "\n" in example else _text(f"{example}.toml")
    if family in _SERIES:
        text = _with_table(text, "resistor", _RESISTOR)
        chosen = _with_table(text, "converter", f'family = "{_SERIES[family]}"')
        model = options.get("model") or parse_design(chosen, "the bench").parts.converter.model
        text = _with_table(text, "converter", f'model = "{model}"')
    options = {"locked_out": True, "time_scale": 0, **options}
    rig = simulation.rig_for(parse_design(text, "the bench"), family, **options)
    profile = family
    if family == "plain":
        profile = "plain.toml"
        unit = rig.drive.unit
        ratings = f'rated_current = "{unit.current} A"\nmax_current = "{unit.most_current} A"'
        text = _with_table(text, "converter", f'model = "{unit.model}"\n{ratings}')
        (folder / profile).write_text(_text("links/plain-converter.toml"), encoding="utf-8")
    async with _serving(rig, link) as (server, keys):
        url = server.url + ("?" if link == "opcua" else "&line=own&") + f"timeout={timeout}"
        keys = keys if connection is None else connection
        text = _with_table(text, "connection", f'profile = "{profile}"\nurl = "{url}"\n{keys}')
        path = folder / f"{family}-axis.toml"
        path.write_text(text, encoding="utf-8")
        yield Bench(path, rig, server)


@contextlib.asynccontextmanager
async def _serving(rig, link):
    if link == "opcua":
        from simulators import opcua

        async with opcua.serve(rig) as server:
            yield server, _text("links/opcua.toml")
    elif link == "mapped":
        layout = simulators.RegisterMap(_INPUTS, _OUTPUTS, period=0)
        inputs, outputs = (
            ", ".join(f"{name} = {2 * place}" for place, name in enumerate(names))
            for names in (_INPUTS, _OUTPUTS)
        )
        keys = f"inputs = {{ {inputs} }}\noutputs = {{ {outputs} }}\nstatus = {2 * len(_INPUTS)}"
        async with simulators.serve(rig, register_map=layout) as server:
            yield server, f"[connection.gateway]\n{keys}"
    else:
        async with simulators.serve(rig, link) as server:
            yield server, ""


def _text(name):
    return EXAMPLES.joinpath(*name.split("/")).read_text(encoding="utf-8")


def _with_table(text, name, keys):
    without = re.sub(rf"(?m)^\[{name}\]\n(?:.+\n?)*", "", text)
    return f"{without.rstrip()}\n\n[{name}]\n{keys}\n"
