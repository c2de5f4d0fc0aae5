"""Size a drive train, measure it, compare, and write the settings back.

The names in `__all__` are the whole public interface. Every module inside the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from commission.api.drives import Connection, apply, connect, plan
    from commission.api.files import Axis, check, load, select, size
    from commission.errors import CommissionError, InputError, Refused, Unreachable

__all__ = [
    "Axis",
    "CommissionError",
    "Connection",
    "InputError",
    "Refused",
    "Unreachable",
    "apply",
    "check",
    "connect",
    "load",
    "plan",
    "select",
    "size",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imported on first use, so that sizing never waits for a fieldbus library."""
        if name in __all__:
            for home in ("errors", "api.files", "api.drives"):
                module = import_module(f"commission.{home}")
                if name in vars(module):
                    return vars(module)[name]
        raise AttributeError(f"module 'commission' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
