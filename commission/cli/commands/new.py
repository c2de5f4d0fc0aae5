"""`commission new`: a commented axis file to start from."""

import argparse
import sys
from pathlib import Path

from commission.cli import terminal
from commission.errors import InputError
from commission.service.templates import KINDS, template, templates


def configure(parser: argparse.ArgumentParser) -> None:
    examples = ", ".join(one.id for one in templates() if one.example)
    parser.add_argument(
        "kind", metavar="KIND", help=f"one of {', '.join(KINDS)}; or an example: {examples}"
    )
    parser.add_argument(
        "--output", metavar="FILE", type=Path, help="where to write (default KIND.toml; - prints)"
    )


def run(args: argparse.Namespace) -> int:
    text = template(args.kind)
    path = args.output or Path(f"{args.kind}.toml")
    if str(path) == "-":
        sys.stdout.write(text)
        return 0
    try:
        path.touch(exist_ok=False)
        try:
            path.write_text(text, encoding="utf-8")
        except OSError:
            # Half a file would pass for an axis, and stand in the way of a second try.
            path.unlink()
            raise
    except FileExistsError:
        raise InputError(f"{path}: exists already. Name another file with --output.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Check the path."
        ) from error
    terminal.say(f"Wrote {path}. Put in your own figures, then run: commission size {path}")
    return 0
