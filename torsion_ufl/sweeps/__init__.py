"""Studies: a grid of cases, solved on MPI ranks, stored and analysed. See docs/sweeps.md."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .results import Results
    from .study import Study

__all__ = ["Results", "Study"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(importlib.import_module(f".{name.lower()}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
