"""`commission record`"""

import argparse
import asyncio
from pathlib import Path

from commission.cli import options, terminal
from commission.cli.progress import recording_progress
from commission.errors import Unreachable
from commission.monitor.poller import HIGHEST_RATE, LOWEST_RATE
from commission.service.recorder import Recorder
from commission.service.setup import load_setup

_A_WEEK = 7 * 24 * 3600
_NOTICEABLY_SLOWER = 0.9


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument(
        "--seconds", required=True, metavar="N", type=options.number_between(0.01, _A_WEEK)
    )
    parser.add_argument("--output", required=True, metavar="FILE.csv", type=Path)
    parser.add_argument(
        "--rate",
        default=10.0,
        metavar="HZ",
        type=options.number_between(LOWEST_RATE, HIGHEST_RATE),
        help="samples a second (10)",
    )
    options.add_url(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    recorder = Recorder(load_setup(args.axis, args.url), args.output)
    try:
        with recording_progress() as progress:
            asyncio.run(recorder.record(args.seconds, args.rate, progress))
    except KeyboardInterrupt:
        terminal.note(f"Stopped. {args.output} holds the {recorder.samples} samples so far.")
        raise
    summary = {
        "output": str(args.output),
        "samples": recorder.samples,
        "lost": recorder.lost,
        "seconds": round(recorder.seconds, 3),
        "rate_hz": round(recorder.rate, 2),
    }
    if recorder.lost == recorder.samples:
        raise Unreachable(recorder.last_problem)
    if recorder.lost:
        terminal.note(
            f"{recorder.lost} samples are missing, as empty cells. {recorder.last_problem}"
        )
    elif recorder.samples > 1 and recorder.rate < _NOTICEABLY_SLOWER * args.rate:
        terminal.note(f"The link gave {recorder.rate:.1f} samples a second, not {args.rate:g}.")
    if args.json:
        terminal.print_json(summary)
    else:
        terminal.say(f"{args.output}: {recorder.samples} samples in {recorder.seconds:.1f} s.")
    return 0
