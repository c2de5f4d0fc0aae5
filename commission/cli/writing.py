"""What `plan`, `apply`, `undo` and `restore` share: their options, the question and the outcome."""

import argparse
import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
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
from commission.writeback.plan import Refusal, Request, parse_adjustments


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
        if args.save and shown.save_warning:
            terminal.say(shown.save_warning, "yellow")
        try:
            refusals = list(shown.refusals)
            if not (refusals or args.yes) and plan.sends_anything(save=args.save):
                refusals = _ask(shown, save=args.save)
            if refusals:
                await site.writeback.note_refusal(plan, who, refusals)
                raise WriteRefused(*refusals)
            # The files may have changed while the question stood.
            subject = site.subject(setup.reloaded(), as_built)
            with _deaf_to_ctrl_c():
                consent = Consent(plan.id, who, args.save)
                written = await site.writeback.write(
                    subject, request, consent, plan_view.show_read_back
                )
        except WriteRefused as refused:
            terminal.print_error(f"\n{refused}")
            return views.refused_view(shown, refused.refusals)
    result = views.result_view(written, profile)
    plan_view.show_result(result)
    return result


def _ask(plan: views.PlanView, *, save: bool) -> list[Refusal]:
    if not asking.has_terminal():
        return [Refusal("consent", "there is no terminal to ask at. Lock the axis out, add --yes.")]
    act = "Write and save" if save else "Write"
    with _plain_ctrl_c():
        if asking.says_yes(f'Is "{plan.axis}" locked out? {act} this plan?'):
            return []
    return [Refusal("consent", "the answer was not yes.")]


@contextmanager
def _handling_ctrl_c(handler: Callable[..., object]) -> Iterator[None]:
    try:
        previous = signal.signal(signal.SIGINT, handler)
    except ValueError:  # Not the main thread, which alone gets signals.
        yield
        return
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _plain_ctrl_c() -> AbstractContextManager[None]:
    """asyncio's handler would only act once the question had been answered."""
    return _handling_ctrl_c(signal.default_int_handler)


def _deaf_to_ctrl_c() -> AbstractContextManager[None]:
    """A write takes seconds, and half of one is worse than either end."""
    return _handling_ctrl_c(lambda *_: terminal.note("Finishing the write first."))
