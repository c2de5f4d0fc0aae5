"""Finds the command, runs it, and turns failures into a message and an exit status."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from commission.cli import terminal
from commission.errors import CommissionError, InputError

COMMANDS = {
    "demo": "Try the whole loop on a simulated crane.",
    "size": "Figures, checks and settings for an axis.",
    "select": "Ranked combinations of parts, with the check that limits each.",
    "new": "Write a commented axis file to start from.",
    "schema": "Print the JSON Schema of the axis file, for editors.",
    "read": "One sample and the drive's present settings.",
    "record": "Record speed and current to a CSV file.",
    "check": "Compare the machine as built with its design.",
    "thermal": "Thermal utilisation over a recording, from a cold start.",
    "plan": "Show what would be written, old beside new. Writes nothing.",
    "apply": "Write the plan to the drive, and read each value back.",
    "undo": "Put back what the last apply changed.",
    "confirm": "Record that recalled parameters match the keypad.",
    "snapshot": "Keep, list or compare copies of the drive's settings.",
    "restore": "Write a snapshot back, through the same guards.",
    "audit": "Who wrote what to an axis, and when.",
    "report": "Write the commissioning report as a PDF.",
    "export": "Pack an axis with its runs into one file.",
    "import": "Take in an axis that was exported elsewhere.",
    "access": "Sign-in codes and credentials for the service.",
    "serve": "Watch drives, and serve the page and the HTTP API.",
    "backup": "Copy the journal, alarms and history to a file, also while serving.",
    "recover": "Put a backup in their place, also while serving.",
    "profiles": "The converter profiles, and how sure each entry is.",
    "browse": "List the nodes of an OPC UA server.",
    "simulate": "Run one simulated drive.",
}
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _survive_narrow_code_pages()
    args = _parser(words).parse_args(words)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except CommissionError as error:
        terminal.print_error(str(error))
        if getattr(args, "json", False):
            problems = error.problems if isinstance(error, InputError) else [str(error)]
            terminal.print_json({"error": str(error), "problems": list(problems)})
        return error.exit_status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    return status


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="commission",
        description="Size a drive train, measure it, compare, and write the settings back.",
        epilog="Exit status: 0 done, 1 failed or refused, 2 bad input, 3 drive not reachable.",
    )
    if "--version" in words:
        from importlib.metadata import version

        parser.add_argument("--version", action="version", version=version("commission"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so `size` never waits for a server library.
        if words[:1] == [name]:
            module = importlib.import_module(f"commission.cli.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _survive_narrow_code_pages() -> None:
    """Redirected output on Windows is cp1252, which has no Ω."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
