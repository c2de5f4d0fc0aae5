"""`commission export`"""

import argparse
import asyncio
from pathlib import Path

from commission.cli import options, terminal
from commission.cli.output_file import require_writable, write_whole
from commission.report.wording import count
from commission.service.exchange import Exported, export_axis
from commission.service.site import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument("--output", required=True, metavar="FILE.zip", type=Path)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    require_writable(args.output, args.axis)
    exported = asyncio.run(_export(args.axis.absolute()))
    write_whole(args.output, exported.content)
    if args.json:
        terminal.print_json({"output": str(args.output), "runs": exported.runs})
    else:
        terminal.say(f"Wrote {args.output}, with {count(exported.runs, 'run')}.")
    return 0


async def _export(axis: Path) -> Exported:
    async with open_site(read_only=True) as site:
        return await export_axis(site, axis)
