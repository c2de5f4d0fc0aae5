"""Plans and their outcome, for people."""

from collections.abc import Iterable, Mapping

from commission.cli import terminal
from commission.report.wording import by_cause
from commission.service.views import PlanView, ResultView, WriteView
from commission.writeback.drift import Difference
from commission.writeback.plan import Change


def value(number: float | None) -> str:
    """Every digit, so that it can be held against the keypad."""
    return terminal.MISSING if number is None else f"{number:.10g}"


def show_plan(plan: PlanView) -> None:
    terminal.heading(plan.axis)
    terminal.say(f"Drive that answered: {plan.drive}")
    if plan.changes:
        terminal.table(
            "Changes, in the order of writing",
            ("Parameter", ">Old", ">New", "Unit", "Effect", "Reason"),
            [
                (c.parameter, value(c.old), value(c.new), c.unit, c.effect, c.reason)
                for c in plan.changes
            ],
        )
    elif not plan.refusals:
        terminal.say("Nothing needs to be changed.")
    show_skipped(plan.skipped)
    if plan.warnings:
        terminal.heading("Mind")
        for warning in plan.warnings:
            terminal.say(warning, "yellow")


def show_skipped(skipped: Mapping[str, str]) -> None:
    if skipped:
        terminal.heading("Skipped")
    for line in by_cause(skipped):
        terminal.say(line)


def show_read_back(change: Change, held: float) -> None:
    terminal.say(f"{change.parameter} written, reads {value(held)} {change.unit}")


def show_result(result: ResultView) -> None:
    if not result.succeeded and result.holds:
        terminal.table(
            "What the drive holds now",
            ("Parameter", ">Old", ">New", ">Holds", "Unit"),
            [
                (c.parameter, value(c.old), value(c.new), _held(result, c.parameter), c.unit)
                for c in result.changes
            ],
        )
    terminal.say()
    if not result.succeeded:
        terminal.print_error(result.message)
        return
    terminal.say(result.message, "green")
    if result.unsaved:
        terminal.say("Not known to be saved: a power cycle may bring older values back.")
        terminal.say("When the machine runs well, repeat this command with --save.")


def show_differences(title: str, expected: str, differences: Iterable[Difference]) -> None:
    terminal.table(
        title,
        ("Parameter", f">{expected}", ">Now", "Unit"),
        [(d.parameter, value(d.expected), value(d.found), d.unit) for d in differences],
    )


def flag_unfinished(writes: Iterable[WriteView]) -> None:
    for write in writes:
        terminal.print_error(
            f'The {write.kind} of {write.started} on "{write.axis}" is unfinished, so the drive '
            "may hold old and new values. Lock the axis out and run `commission undo`."
        )


def _held(result: ResultView, parameter: str) -> str:
    held = result.holds.get(parameter)
    return "unknown" if held is None else value(held)
