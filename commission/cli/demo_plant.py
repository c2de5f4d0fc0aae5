"""The demo's plant: simulated machines, each built a little unlike its axis file."""

import contextlib
import re
import tempfile
from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import resources
from pathlib import Path
from typing import Any

from commission.cli import simulation
from commission.cli.simulation import Link, Rig
from commission.importers.toml_edit import Place, edited
from commission.service.designs import parse_design
from commission.service.plant import Plant, watch
from commission.service.site import open_site
from commission.web.context import Switches


@dataclass(frozen=True)
class Built:
    id: str
    link: Link = "tcp"
    how: Mapping[str, Any] = field(default_factory=dict)
    """Options of `simulation.rig_for`."""
    unlike: Sequence[tuple[Place, str]] = ()
    """Values of the axis file that the machine does not keep to."""

    @property
    def text(self) -> str:
        examples = resources.files("commission") / "examples"
        return (examples / "demo" / f"{self.id}.toml").read_text("utf-8")

    def rig(self) -> Rig:
        built = parse_design(edited(self.text, self.unlike, self.id), self.id)
        return simulation.rig_for(built, **self.how)


FACTORY_RAMPS = Built("trolley")
_TUNED = {"tuned": True, "noise": 0.003}
HEALTHY = Built("lift", how=_TUNED)
HEAVIER = Built("turntable", "opcua", _TUNED | {"heavier": 1.4})
DRAGGING = Built("feed", how=_TUNED | {"drag": 1.8})
# The resistor settles above its limit, and below the heat at which the drive would trip.
HOT = Built("spinner", how=_TUNED, unlike=[(("cycle", 0, "pause"), "1.5 s")])
PLANT = (FACTORY_RAMPS, HEALTHY, HEAVIER, DRAGGING, HOT)


@dataclass(frozen=True)
class Demo:
    plant: Plant
    rigs: Mapping[str, Rig]

    @property
    def switches(self) -> Switches:
        return {name: partial(_switch, rig) for name, rig in self.rigs.items()}


@contextlib.asynccontextmanager
async def simulated(built: Built, folder: Path) -> AsyncIterator[tuple[Path, Rig]]:
    """Its axis file, written to `folder` with the simulator's address, and its running rig."""
    path, rig = folder / f"{built.id}.toml", built.rig()
    async with simulation.serving(rig, built.link) as url:
        text = re.sub(r'(?m)^url = ".*"', f'url = "{url}"', built.text)
        path.write_text(text, encoding="utf-8")
        yield path, rig


@contextlib.asynccontextmanager
async def demo_plant(axes: Sequence[Built] = PLANT) -> AsyncIterator[Demo]:
    """In a data folder of its own, so that simulated writes never enter a real journal."""
    async with contextlib.AsyncExitStack() as stack:
        folder = stack.enter_context(scratch_folder())
        rigs = {}
        for built in axes:
            _, rigs[built.id] = await stack.enter_async_context(simulated(built, folder))
        site = await stack.enter_async_context(open_site(folder))
        yield Demo(await stack.enter_async_context(watch(site, [folder])), rigs)


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="commission-demo-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def _switch(rig: Rig, locked: bool) -> None:
    if locked:
        rig.lock_out()
    else:
        rig.release()
