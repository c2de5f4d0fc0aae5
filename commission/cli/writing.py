"""What `plan`, `apply`, `undo` and `restore` share: their options, the question and the outcome."""

import argparse
import asyncio
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path

from commission.cli import asking, options, plan_view, terminal
from commission.cli.recording_options import add_recording_options, choices_of, tell_how_it_was_read
from commission.errors import InputError
from commission.monitor.recordings import smoothing_of
from commission.service import checking, views
from commission.service.setup import Setup
from commission.service.site import local_user, open_site
from commission.sizing.design import Design
from commission.writeback.path import Consent, WriteRefused
from commission.writeback.plan import Change, Refusal, Request, parse_adjustments

_INTERRUPTIONS = [getattr(signal, name) for name in ("SIGINT", "SIGHUP") if hasattr(signal, name)]


def add_common(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    options.add_url(parser)
    options.add_json(parser)
    parser.add_argument(
        "--rebind", action="store_true", help="accept another drive than the one last written"
    )


def add_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--leave-out",
        action="append",
        default=[],
        metavar="PARAMETER",
        help="keep the drive's value; may be repeated",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="PARAMETER=VALUE",
        help="a value of your own, in the parameter's unit; may be repeated",
    )
    parser.add_argument(
        "--as-built",
        type=Path,
        metavar="RECORDING",
        help="derive the settings from the machine that this recording shows",
    )
    add_recording_options(parser)


def add_consent(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--yes", action="store_true", help="do not ask; you state that the axis is locked out"
    )
    parser.add_argument(
        "--save", action="store_true", help="also save, so that it survives a power cycle"
    )


def request_of(args: argparse.Namespace) -> Request:
    try:
        adjust = parse_adjustments(args.set)
    except InputError as error:
        raise InputError(f"--set: {error}") from error
    return Request(leave_out=frozenset(args.leave_out), adjust=adjust, rebind=args.rebind)


def as_built_of(args: argparse.Namespace, setup: Setup) -> Design | None:
    if args.as_built is None:
        return None
    smoothing = smoothing_of(setup.target.profile)
    checked = checking.check_file(setup.design, args.as_built, choices_of(args), smoothing)
    tell_how_it_was_read(checked.imported)
    return checking.as_built_design(setup.design, checked.comparison)


def run_write(
    args: argparse.Namespace, setup: Setup, request: Request, as_built: Design | None = None
) -> int:
    # With --json the plan is still shown, for whoever is asked.
    with redirect_stdout(sys.stderr if args.json else sys.stdout):
        result = asyncio.run(_write(args, setup, request, as_built))
    if args.json:
        terminal.print_json(result.model_dump(mode="json"))
    return 0 if result.succeeded else 1


async def _write(
    args: argparse.Namespace, setup: Setup, request: Request, as_built: Design | None
) -> views.ResultView:
    profile, who = setup.target.profile, local_user()
    async with open_site() as site:
        subject = site.subject(setup, as_built)
        plan = await site.writeback.plan(subject, request)
        shown = views.plan_view(plan, profile, save=args.save)
        plan_view.show_plan(shown)
        if args.save and shown.unsaved:
            terminal.say(
                shown.save_warning or f"To be saved: {', '.join(shown.unsaved)}.", "yellow"
            )
        try:
            refusals = list(shown.refusals)
            if not (refusals or args.yes):
                refusals = _ask(shown, save=args.save)
            if refusals:
                await site.writeback.note_refusal(plan, who, refusals)
                raise WriteRefused(*refusals)
            # The files may have changed while the question stood.
            subject = site.subject(setup.reloaded(), as_built)
            with _handling(_carry_on, *_INTERRUPTIONS):
                consent = Consent(plan.id, who, args.save)
                written = await site.writeback.write(subject, request, consent, _show_read_back)
        except WriteRefused as refused:
            terminal.print_error(f"\n{refused}")
            return views.refused_view(shown, refused.refusals)
    result = views.result_view(written, profile)
    plan_view.show_result(result)
    return result


def _ask(plan: views.PlanView, *, save: bool) -> list[Refusal]:
    if not asking.has_terminal():
        return [Refusal("consent", "there is no terminal to ask at. Lock the axis out, add --yes.")]
    question = f'Is "{plan.axis}" locked out? {"Write and save" if save else "Write"} this plan?'
    if not (plan.changes or (save and plan.unsaved)):
        question = "Nothing needs to be written. Record what the drive holds as commissioned?"
    # asyncio's own handler would only act once the question had been answered.
    with _handling(signal.default_int_handler, signal.SIGINT):
        if asking.says_yes(question):
            return []
    return [Refusal("consent", "the answer was not yes.")]


def _show_read_back(change: Change, held: float) -> None:
    """A reader that has left, as `head` does, must not cut a write off. rich exits on that."""
    with suppress(OSError, SystemExit):
        plan_view.show_read_back(change, held)


def _carry_on(*_: object) -> None:
    """A write takes seconds, and half of one is worse than either end."""
    with suppress(OSError, SystemExit):
        terminal.note("Finishing the write first.")


@contextmanager
def _handling(handler: Callable[..., object], *signals: int) -> Iterator[None]:
    with ExitStack() as previous:
        # Only the main thread gets signals.
        for number in signals if threading.current_thread() is threading.main_thread() else ():
            previous.callback(signal.signal, number, signal.signal(number, handler))
        yield
