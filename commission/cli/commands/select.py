"""`commission select`: ranked combinations of parts, with the check that limits each."""

import argparse
from collections.abc import Sequence

from commission.cli import options, terminal
from commission.cli.design_view import show_list
from commission.cli.terminal import number
from commission.importers.axis_file import load_axis_file
from commission.report.wording import describe_parts, margin
from commission.service.selection import DEFAULT_COUNT, Choice, choice_json, choose
from commission.sizing.candidates import PARTS
from commission.sizing.check import Verdict


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    options.add_json(parser)
    parser.add_argument(
        "--keep",
        action="append",
        choices=PARTS,
        default=[],
        help="leave this part as the file gives it; may be repeated",
    )
    parser.add_argument(
        "--top",
        type=options.number_between(1, 100),
        default=DEFAULT_COUNT,
        metavar="N",
        help=f"how many to list (default {DEFAULT_COUNT})",
    )


def run(args: argparse.Namespace) -> int:
    choice = choose(load_axis_file(args.axis), args.keep, int(args.top))
    if args.json:
        terminal.print_json(choice_json(choice))
    else:
        _show(choice)
    return 1 if choice.verdict is Verdict.FAIL else 0


def _show(choice: Choice) -> None:
    found, first = choice.selection, choice.selection.designs[0]
    terminal.say(choice.file.axis.name, "bold")
    terminal.say(f"{found.passing:,} of {found.combinations:,} combinations fail no check.")
    described = [describe_parts(design.parts) for design in found.designs]
    names = [name for name in PARTS if any(name in parts for parts in described)]
    rows: list[Sequence[terminal.Cell]] = []
    for place, (design, parts) in enumerate(zip(found.designs, described, strict=True), start=1):
        check = design.limiting_check
        limit = (check.title, margin(check)) if check else (terminal.MISSING,) * 2
        cells = (parts.get(name, terminal.MISSING) for name in names)
        rows.append((str(place), *cells, *limit, terminal.verdict(design.verdict)))
    terminal.table(
        "Smallest first" if found.passing else "Nearest misses",
        (">#", *map(str.capitalize, names), "Limited by", ">Margin", "Verdict"),
        rows,
    )
    show_list(
        "On the first" if found.passing else "What to change in the first",
        (
            f"{c.title} ({c.verdict}, {number(c.demand)} against {number(c.limit)}"
            f"{' ' if c.unit else ''}{c.unit}): {c.advice}"
            for c in first.checks
            if c.advice
        ),
    )
    titles = {check.id: check.title for check in first.checks}
    if choice.allowances:
        terminal.table(
            "What the first allows, each with the rest as designed",
            ("Quantity", ">Designed", ">Allowed", "Unit", "Limited by"),
            (
                (a.title, number(a.designed), number(a.value, 3), a.unit, _by(a.check, titles))
                for a in choice.allowances
            ),
        )
    show_list("Assumptions", first.assumptions)


def _by(check: str | None, titles: dict[str, str]) -> str:
    return titles.get(check, check) if check else "No check"
