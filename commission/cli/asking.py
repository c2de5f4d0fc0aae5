"""Asks a person for a yes."""

import sys

from commission.cli import terminal


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def says_yes(question: str) -> bool:
    """Blocks the event loop on purpose: Ctrl-C cannot end a thread that waits for a line."""
    terminal.console(stderr=True).print(f"\n{question} [yes/No] ", end="", soft_wrap=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
