"""`commission serve`"""

import argparse
from pathlib import Path

from commission.cli import options, serving
from commission.monitor.poller import HIGHEST_RATE, LOWEST_RATE
from commission.service.plant import RATE, watch
from commission.service.site import open_site
from commission.web.listening import Listener, listen


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "places", nargs="*", metavar="AXIS or FOLDER", type=Path, help="what to watch"
    )
    serving.add_listening(parser)
    parser.add_argument(
        "--rate",
        default=RATE,
        metavar="HZ",
        type=options.number_between(LOWEST_RATE, HIGHEST_RATE),
        help=f"samples a second from each drive ({RATE:g})",
    )
    parser.add_argument(
        "--read-only", action="store_true", help="let nothing that changes a parameter out"
    )


def run(args: argparse.Namespace) -> int:
    with listen(serving.listening_of(args)) as listener:
        serving.run_until_stopped(_serve(args, listener))
    return 0


async def _serve(args: argparse.Namespace, listener: Listener) -> None:
    async with (
        open_site(read_only=args.read_only) as site,
        watch(site, args.places, args.rate) as plant,
    ):
        await serving.serve(plant, listener)
