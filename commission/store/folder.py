"""Where Commission keeps what it must remember."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_data_path

from commission.errors import InputError


def data_folder() -> Path:
    chosen = os.environ.get("COMMISSION_DATA")
    folder = Path(chosen).expanduser() if chosen else user_data_path("commission", appauthor=False)
    return _made(folder)


def lock_folder() -> Path:
    """Not in the data folder: two of those can be in use for one drive or serial port."""
    user = os.getuid() if hasattr(os, "getuid") else "user"
    return _made(Path(tempfile.gettempdir()) / f"commission-locks-{user}")


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: the folder cannot be made ({error.strerror}). "
            "Set COMMISSION_DATA to a folder that you may write to."
        ) from error
    return folder
