"""`commission snapshot`"""

import argparse
import asyncio
from dataclasses import asdict

from commission.cli import options, plan_view, terminal
from commission.service import reading
from commission.service.setup import Setup, load_setup
from commission.service.site import Site, local_user, open_site


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--label", default="", help="what to call the new snapshot")
    job.add_argument("--list", action="store_true", help="list the snapshots, and take none")
    job.add_argument("--compare", type=int, metavar="NUMBER", help="compare one with the drive")
    options.add_url(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    asyncio.run(_run(args, load_setup(args.axis, args.url)))
    return 0


async def _run(args: argparse.Namespace, setup: Setup) -> None:
    job = _list if args.list else _take if args.compare is None else _compare
    async with open_site(read_only=True) as site:
        await job(args, site, setup)


async def _take(args: argparse.Namespace, site: Site, setup: Setup) -> None:
    kept = await reading.keep_snapshot(site, setup, args.label, local_user())
    if args.json:
        terminal.print_json(kept.model_dump(mode="json"))
    else:
        terminal.say(f"Snapshot {kept.id} holds {len(kept.settings)} settings of {kept.drive}.")


async def _list(args: argparse.Namespace, site: Site, setup: Setup) -> None:
    kept = await reading.kept_snapshots(site, setup.design.axis.name)
    if args.json:
        terminal.print_json({"snapshots": [one.model_dump(mode="json") for one in kept]})
    else:
        rows = [(str(s.id), s.time, s.who, s.label, str(s.drive)) for s in kept]
        terminal.table("Snapshots", (">Number", "When", "Who", "Label", "Drive"), rows)


async def _compare(args: argparse.Namespace, site: Site, setup: Setup) -> None:
    differences = await reading.changed_since(site, setup, args.compare)
    if args.json:
        terminal.print_json({"differences": list(map(asdict, differences))})
    elif differences:
        plan_view.show_differences("Changed since", "Snapshot", differences)
    else:
        terminal.say(f"The drive is as in snapshot {args.compare}.")
