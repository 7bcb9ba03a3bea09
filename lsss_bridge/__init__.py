"""Preprocess, convert and solve large exact linear systems from computer algebra systems."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lsss_bridge.errors import LsssError, LsssWarning

if TYPE_CHECKING:
    from lsss_bridge.api import prune_zeros, read, solve, write
    from lsss_bridge.incremental import IncrementalSolver
    from lsss_bridge.model.solution import Solution
    from lsss_bridge.model.system import System
    from lsss_bridge.runtime import settings

__all__ = [
    "IncrementalSolver",
    "LsssError",
    "LsssWarning",
    "Solution",
    "System",
    "prune_zeros",
    "read",
    "settings",
    "solve",
    "write",
]

# The command line sets up NumPy before it is imported, so nothing here imports it early.
_HOMES = {
    "IncrementalSolver": "incremental",
    "Solution": "model.solution",
    "System": "model.system",
    "settings": "runtime",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
