"""Torsion of bars with FEniCSx.

The names in `__all__` are the public interface; see docs/solving.md. Each is imported on first use,
so that a script pays only for the libraries it needs.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "errors": ("InputError", "SetupError", "SolverError", "TorsionError"),
    "geometry.curves": ("Arc", "EllipticArc", "Line"),
    "geometry.outline": ("Outline",),
    "geometry.paths": ("nurbs", "parametric", "polyline", "spline"),
    "geometry.section": ("Section",),
    "geometry.strip": ("Strip",),
    "geometry.booleans": ("difference", "union"),
    "readers": ("load",),
    "result": ("Result",),
    "solver": ("solve",),
    "sweeps": ("Study",),
}
_MODULES = ("approximations", "beams", "catalogue", "forms", "shapes")
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted([*_HOME_OF, *_MODULES])


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f".{name}", __name__)
    if name in _HOME_OF:
        return getattr(importlib.import_module(f".{_HOME_OF[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
