"""`commission apply`"""

import argparse

from commission.cli import writing
from commission.service.setup import load_setup


def configure(parser: argparse.ArgumentParser) -> None:
    writing.add_common(parser)
    writing.add_consent(parser)
    writing.add_choices(parser)


def run(args: argparse.Namespace) -> int:
    setup = load_setup(args.axis, args.url)
    return writing.run_write(
        args, setup, writing.request_of(args), writing.as_built_of(args, setup)
    )
