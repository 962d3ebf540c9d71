"""Torsion of bars with FEniCSx.

The names in `__all__` are the public interface; see docs/solving.md. Each is imported on first use,
so that a script pays only for the libraries it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .support.version import VERSION

if TYPE_CHECKING:  # what editors and type checkers see
    from . import approximations, beams, catalogue, charts, forms, shapes
    from .errors import InputError, SectionWarning, SetupError, SolverError, TorsionError
    from .geometry.booleans import difference, union
    from .geometry.composites.composite import Composite
    from .geometry.curves import Arc, EllipticArc, Line
    from .geometry.maps.mapped import Mapped
    from .geometry.outline import Outline
    from .geometry.paths import nurbs, parametric, polyline, spline
    from .geometry.section import Section
    from .geometry.strip import Strip
    from .materials import Material
    from .readers import load
    from .results.result import Result
    from .solving.solve import solve
    from .sweeps import Study
    from .views.lines import plot_along

__version__ = VERSION

__all__ = [
    "Arc",
    "Composite",
    "EllipticArc",
    "InputError",
    "Line",
    "Mapped",
    "Material",
    "Outline",
    "Result",
    "Section",
    "SectionWarning",
    "SetupError",
    "SolverError",
    "Strip",
    "Study",
    "TorsionError",
    "approximations",
    "beams",
    "catalogue",
    "charts",
    "difference",
    "forms",
    "load",
    "nurbs",
    "parametric",
    "plot_along",
    "polyline",
    "shapes",
    "solve",
    "spline",
    "union",
]

_HOMES = {
    "errors": ("InputError", "SectionWarning", "SetupError", "SolverError", "TorsionError"),
    "geometry.booleans": ("difference", "union"),
    "geometry.composites.composite": ("Composite",),
    "geometry.curves": ("Arc", "EllipticArc", "Line"),
    "geometry.maps.mapped": ("Mapped",),
    "geometry.outline": ("Outline",),
    "geometry.paths": ("nurbs", "parametric", "polyline", "spline"),
    "geometry.section": ("Section",),
    "geometry.strip": ("Strip",),
    "materials": ("Material",),
    "readers": ("load",),
    "results.result": ("Result",),
    "solving.solve": ("solve",),
    "sweeps": ("Study",),
    "views.lines": ("plot_along",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

if not TYPE_CHECKING:  # which would take any misspelt name for one of these

    def __getattr__(name: str) -> Any:
        if name in _HOME_OF:
            return getattr(importlib.import_module(f".{_HOME_OF[name]}", __name__), name)
        if name in __all__:
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
