"""`commission backup`"""

import argparse
from pathlib import Path

from commission.cli import options, terminal
from commission.store.backup import back_up
from commission.store.folder import data_folder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", required=True, metavar="FILE.zip", type=Path)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    files = back_up(data_folder(), args.output)
    size = args.output.stat().st_size
    if args.json:
        terminal.print_json({"output": str(args.output), "bytes": size, "files": files})
    else:
        terminal.say(f"{args.output}: {len(files)} files, {terminal.number(size / 1e6, 2)} MB.")
    return 0
