"""`commission undo`"""

import argparse

from commission.cli import writing
from commission.service.setup import load_setup
from commission.store.journal import Kind
from commission.writeback.plan import Request


def configure(parser: argparse.ArgumentParser) -> None:
    writing.add_common(parser)
    writing.add_consent(parser)


def run(args: argparse.Namespace) -> int:
    request = Request(Kind.UNDO, rebind=args.rebind)
    return writing.run_write(args, load_setup(args.axis, args.url), request)
