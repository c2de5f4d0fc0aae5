"""`commission demo`"""

import argparse
import asyncio
import sys
from contextlib import redirect_stdout
from dataclasses import asdict

from commission.cli import options, serving, terminal
from commission.cli.demo_loop import run_loop
from commission.cli.demo_plant import demo_plant
from commission.errors import InputError
from commission.service.checking import comparison_json
from commission.sizing.check import Verdict
from commission.web.listening import Listener, listen


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--headless", action="store_true", help="run the whole loop once, print it and exit"
    )
    options.add_json(parser)
    serving.add_listening(parser)


def run(args: argparse.Namespace) -> int:
    if args.headless:
        return _headless(as_json=args.json)
    if args.json:
        raise InputError("--json needs --headless.")
    with listen(serving.listening_of(args)) as listener:
        serving.run_until_stopped(_serve(listener))
    return 0


def _headless(*, as_json: bool) -> int:
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        loop = asyncio.run(run_loop())
    if as_json:
        terminal.print_json(
            {
                "before": comparison_json(loop.before),
                "changes": list(map(asdict, loop.written.changes)),
                "after": comparison_json(loop.after),
            }
        )
    return 0 if loop.written.succeeded and loop.after.verdict is not Verdict.FAIL else 1


async def _serve(listener: Listener) -> None:
    async with demo_plant() as demo:
        terminal.say("The drives are simulated, and nothing is kept when the demo ends.")
        await serving.serve(demo.plant, listener, demo.switches)
