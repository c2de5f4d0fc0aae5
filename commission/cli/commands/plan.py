"""`commission plan`"""

import argparse
import asyncio

from commission.cli import plan_view, terminal, writing
from commission.service import views
from commission.service.setup import Setup, load_setup
from commission.service.site import open_site
from commission.sizing.design import Design
from commission.writeback.plan import Request


def configure(parser: argparse.ArgumentParser) -> None:
    writing.add_common(parser)
    writing.add_choices(parser)


def run(args: argparse.Namespace) -> int:
    setup = load_setup(args.axis, args.url)
    plan = asyncio.run(_plan(setup, writing.request_of(args), writing.as_built_of(args, setup)))
    if args.json:
        terminal.print_json(plan.model_dump(mode="json"))
    else:
        plan_view.show_plan(plan)
        if plan.refusals:
            terminal.heading("It cannot be written now")
        for refusal in plan.refusals:
            terminal.say(str(refusal), "red")
    no_plan = plan.refusals and not plan.changes
    return 1 if no_plan or any(refusal.guard == "nameplate" for refusal in plan.refusals) else 0


async def _plan(setup: Setup, request: Request, as_built: Design | None) -> views.PlanView:
    async with open_site(read_only=True) as site:
        plan = await site.writeback.preview(site.subject(setup, as_built), request)
    return views.plan_view(plan, setup.target.profile)
