"""`commission import`"""  # noqa: N999

import argparse
import asyncio
from pathlib import Path

from commission.cli import options, terminal
from commission.importers.recording import Upload
from commission.report.wording import count
from commission.service.exchange import Arrived, import_axis, names_in, read_upload
from commission.service.plant import own_folder
from commission.service.site import open_site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="an exported axis")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    arrived = asyncio.run(_import(read_upload(args.file)))
    if args.json:
        terminal.print_json({"name": arrived.name, "axis": str(arrived.path), "runs": arrived.runs})
    else:
        terminal.say(f'Imported "{arrived.name}" with {count(arrived.runs, "run")}.')
        terminal.say(f"Its axis file is {arrived.path}, which `commission serve` takes up.")
    return 0


async def _import(upload: Upload) -> Arrived:
    async with open_site(read_only=True) as site:
        return await import_axis(site, upload, names_in(own_folder(site)))
