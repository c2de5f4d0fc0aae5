"""`commission confirm`"""

import argparse
import asyncio
import sys
from contextlib import redirect_stdout

from commission.cli import asking, options, plan_view, terminal
from commission.errors import Refused
from commission.service import reading
from commission.service.setup import Setup, load_setup
from commission.service.site import local_user, open_site
from commission.service.views import Recalled


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument("--yes", action="store_true", help="do not ask")
    options.add_url(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    setup = load_setup(args.axis, args.url)
    with redirect_stdout(sys.stderr if args.json else sys.stdout):
        shown = asyncio.run(_read(setup))
        terminal.say(f"Drive that answered: {shown.drive}")
        rows = [(one.parameter, plan_view.value(one.value), one.unit) for one in shown.values]
        terminal.table("Compare with the keypad", ("Parameter", ">Value", "Unit"), rows)
        asks = asking.has_terminal() and not args.yes and shown.needed
        if asks and not asking.says_yes("Does the keypad or the vendor's tool show every value?"):
            raise Refused("Not confirmed. If a value differs, do not write with this profile.")
        if shown.needed:
            shown = asyncio.run(_confirm(setup, shown))
            terminal.say("\nRecorded: these values match the keypad of this drive.")
        else:
            terminal.say("\nThis profile's addresses are documented, so it needs no confirmation.")
    if args.json:
        terminal.print_json(shown.model_dump(mode="json"))
    return 0


async def _read(setup: Setup) -> Recalled:
    async with open_site(read_only=True) as site:
        return await reading.recalled(site, setup)


async def _confirm(setup: Setup, shown: Recalled) -> Recalled:
    async with open_site(read_only=True) as site:
        return await reading.confirm(site, setup, shown.id, local_user())
