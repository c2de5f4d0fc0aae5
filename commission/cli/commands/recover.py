"""`commission recover`"""

import argparse
from pathlib import Path

from commission.cli import options, terminal
from commission.store.backup import recover
from commission.store.folder import data_folder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("backup", metavar="FILE.zip", type=Path, help="made by `backup`")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    folder = data_folder()
    kept = recover(folder, args.backup)
    if args.json:
        terminal.print_json({"folder": str(folder), "previous": kept and str(kept)})
        return 0
    terminal.say(f"{folder} now holds the data of {args.backup}. No drive was changed.")
    if kept:
        terminal.say(f"What it held before is in {kept}.")
    return 0
