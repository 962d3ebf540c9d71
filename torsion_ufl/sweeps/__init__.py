"""Studies: a grid of cases, solved on MPI ranks, stored and analysed. See docs/sweeps.md.

`settings`, `axes`, `grid` and `planning` turn a study into a plan and its cases. `running` and
`spread` solve these into the `store`. `analysis` makes the rows of `tables`, `latex` and `plots`.
"""

import importlib
from typing import TYPE_CHECKING, Any

__all__ = ["Results", "Study"]

if TYPE_CHECKING:
    from .results import Results
    from .study import Study
else:

    def __getattr__(name: str) -> Any:
        if name in __all__:
            return getattr(importlib.import_module(f".{name.lower()}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
