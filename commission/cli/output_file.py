"""Writes the file that `--output` names."""

import contextlib
import os
from pathlib import Path

from commission.errors import InputError


def require_writable(output: Path, *inputs: Path | None) -> None:
    """Asked before the work is done."""
    if output.is_dir():
        raise InputError(f"{output}: this is a folder. Give --output the name of a file.")
    if not output.parent.is_dir():
        raise InputError(f"{output}: there is no folder {output.parent}. Make it first.")
    if output.exists() and any(read and read.exists() and output.samefile(read) for read in inputs):
        raise InputError(f"{output}: this file is read, too. Give --output another name.")


def write_whole(output: Path, content: bytes) -> None:
    """An earlier file stays as it is unless the new one is complete."""
    fresh = output.with_name(f".commission-{os.getpid()}.part")
    try:
        if output.exists() and not output.is_file():
            output.write_bytes(content)
            return
        fresh.write_bytes(content)
        fresh.replace(output)
    except OSError as error:
        with contextlib.suppress(OSError):
            fresh.unlink()
        raise InputError(
            f"{output}: cannot be written ({error.strerror}). Close it, or choose another place."
        ) from error
