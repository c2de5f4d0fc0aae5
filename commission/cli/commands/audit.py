"""`commission audit`"""

import argparse
import asyncio

from commission.cli import options, plan_view, terminal
from commission.importers.axis_file import load_axis
from commission.service import reading
from commission.service.site import open_site
from commission.service.views import WriteView


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument(
        "--last",
        default=20,
        metavar="N",
        type=options.number_between(1, 100_000),
        help="how many writes to show (20)",
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    writes = asyncio.run(_trail(load_axis(args.axis).name, int(args.last)))
    if args.json:
        terminal.print_json({"writes": [write.model_dump(mode="json") for write in writes]})
        return 0
    if not writes:
        terminal.say("Nothing has been written to this axis from this data folder.")
    for write in reversed(writes):
        _show(write)
    return 0


async def _trail(axis: str, limit: int) -> list[WriteView]:
    async with open_site(read_only=True) as site:
        return await reading.audit_trail(site, axis, limit)


def _show(write: WriteView) -> None:
    outcome = write.outcome.replace("_", " ") + (", saved" if write.saved else "")
    title = f"{write.started}  {write.kind} by {write.who} on {write.drive}: {outcome}"
    if write.steps:
        rows = [
            (s.parameter, *map(plan_view.value, (s.old, s.new, s.holds)), s.unit)
            for s in write.steps
        ]
        terminal.table(title, ("Parameter", ">Old", ">New", ">Read back", "Unit"), rows)
    else:
        terminal.heading(title)
    terminal.say(write.message or "It was cut off.")
