"""The whole loop, once, on the demo's crane trolley."""

import asyncio
from dataclasses import dataclass

from commission.analysis.compare import compare
from commission.analysis.result import Comparison
from commission.cli import comparison_view, design_view, plan_view, terminal
from commission.cli.demo_plant import FACTORY_RAMPS, scratch_folder, simulated
from commission.cli.progress import recording_progress
from commission.cli.simulation import Rig
from commission.service import views
from commission.service.measuring import measure_drive
from commission.service.setup import Setup, load_setup
from commission.service.site import Site, open_site
from commission.writeback.path import Consent
from commission.writeback.plan import Request


@dataclass(frozen=True)
class Loop:
    before: Comparison
    written: views.ResultView
    after: Comparison


async def run_loop() -> Loop:
    terminal.say("The drive and its crane are simulated. Nothing here is hardware.")
    with scratch_folder() as folder:
        async with simulated(FACTORY_RAMPS, folder) as (path, rig), open_site(folder) as site:
            rig.lock_out()
            _step("1. Size the axis")
            setup = load_setup(path)
            design_view.show_design(setup.design)
            _step("2. Measure it on the factory ramps")
            before = await _measure(site, setup, rig)
            _step("3. Lock it out, and write the derived settings")
            rig.lock_out()
            written = await _write(site, setup)
            _step("4. Measure it again")
            return Loop(before, written, await _measure(site, setup, rig))


def _step(title: str) -> None:
    terminal.say()
    terminal.say(f"== {title} ==", "bold cyan")


async def _measure(site: Site, setup: Setup, rig: Rig) -> Comparison:
    rig.release()
    with recording_progress() as progress:
        recording = await measure_drive(setup.design, site.drive(setup), on_progress=progress)
    comparison = await asyncio.to_thread(compare, setup.design, recording)
    comparison_view.show(comparison)
    return comparison


async def _write(site: Site, setup: Setup) -> views.ResultView:
    subject, request, profile = site.subject(setup), Request(), setup.target.profile
    plan = await site.writeback.plan(subject, request)
    plan_view.show_plan(views.plan_view(plan, profile))
    consent = Consent(plan.id, "demo", save=True)
    written = await site.writeback.write(subject, request, consent, plan_view.show_read_back)
    result = views.result_view(written, profile)
    plan_view.show_result(result)
    return result
