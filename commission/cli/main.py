"""Finds the command, runs it, and turns failures into a message and an exit status."""

import argparse
import importlib
import io
import json
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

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


class _UsageError(SystemExit):
    """argparse has printed it, and `--json` still owes its object."""

    def __init__(self, message: str) -> None:
        super().__init__(InputError.exit_status)
        self.message = message


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        try:
            super().error(message)
        except SystemExit:
            raise _UsageError(message) from None


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _survive_narrow_code_pages()
    as_json = "--json" in words
    try:
        # Inside the try, because the command's imports take long enough for a Ctrl-C.
        args = _parser(words).parse_args(words)
        as_json = getattr(args, "json", False)
        status: int = args.run(args)
        sys.stdout.flush()
    except _UsageError as error:
        _end_output([error.message] if as_json else [])
        raise
    except CommissionError as error:
        return _fail(error, as_json=as_json)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        _end_output(["Interrupted."] if as_json else [])
        return INTERRUPTED
    except BrokenPipeError:
        # The reader left, as `head` does.
        _drop_output()
        return INTERRUPTED
    except OSError as error:
        return _fail(_in_words(error), as_json=as_json)
    return status


def _in_words(error: OSError) -> CommissionError:
    """Even asking whether a path exists can fail, and so can every print."""
    cause = error.strerror or str(error)
    if error.filename is not None:
        return InputError(f"{error.filename}: cannot be used ({cause}). Check the path.")
    return CommissionError(
        f"The command was cut off ({cause}). If its output goes to a file, check the free space."
    )


def _fail(error: CommissionError, *, as_json: bool) -> int:
    from commission.cli import terminal

    terminal.print_error(str(error))
    problems = error.problems if isinstance(error, InputError) else [str(error)]
    _end_output(problems if as_json else [])
    return error.exit_status


def _end_output(problems: Sequence[str]) -> None:
    """Not through `terminal`, whose import may be what Ctrl-C has cut off."""
    try:
        if problems:
            print(json.dumps({"error": "\n".join(problems), "problems": list(problems)}, indent=2))
        sys.stdout.flush()
    except OSError:
        _drop_output()


def _drop_output() -> None:
    """Python would complain again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = _Parser(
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
