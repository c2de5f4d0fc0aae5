"""Lists the nodes of an OPC UA server, so that an axis file can name them."""

import argparse
import asyncio
import dataclasses

from commission.cli import options, terminal
from commission.drives.browse import DEEPEST, MOST_NODES, Listing, browse
from commission.store.folder import data_folder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("url", metavar="URL", help="such as opc.tcp://192.168.0.1:4840")
    parser.add_argument("path", metavar="PATH", nargs="?", default="", help="only what is below it")
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    listing = asyncio.run(browse(args.url, args.path, data_folder()))
    if args.json:
        terminal.print_json(dataclasses.asdict(listing))
    else:
        _show(listing)
    if listing.cut_off:
        terminal.note(f"Cut off at {MOST_NODES} nodes or {DEEPEST} levels. Give a PATH to go on.")
    return 0


def _show(listing: Listing) -> None:
    """Not as a table, which would fold the very names that are to be copied."""
    for node in listing.nodes:
        if node.quality is None:
            terminal.say(node.path, "bold")
            continue
        value = terminal.MISSING if node.value is None else node.value
        remarks = [node.type, "writable" if node.writable else None]
        remarks.append(None if node.quality == "good" else node.quality)
        terminal.say(f"{node.path} = {value} ({', '.join(filter(None, remarks))})")
        terminal.say(f"    {node.id}", "dim")
    if not listing.nodes:
        terminal.say("No nodes. Check that the PLC's tags are made accessible to OPC UA.")
