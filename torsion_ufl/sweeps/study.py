"""`Study`: a section and a grid of cases."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from ..support.parallel import Comm
from ..support.toml import check_format, check_kind, read_toml, validated
from .axes import placed
from .grid import grids_of, points_of
from .identity import torsion_quantity
from .planning import planned
from .quantities import BUILT_IN, quantities_of
from .results import Results
from .running import run
from .settings import FORMAT, Settings
from .tables import counted

MAX_BYTES = 5_000_000

type _Quantities = str | Callable[..., Any] | Mapping[str, Callable[..., Any]]


class Study:
    """A grid of cases to solve and compare. All of it is checked here, before any solve.

    Args:
        section: A shape's name, anything that `load` takes, or a function from the grid's
            dimensions to a section.
        grid: A value or a list for any of formulation, degree, divisions, mesh_size, tol, cell,
            pole, max_dofs, section, the section's dimensions and the quantities' arguments. Every
            combination is a row. A list of grids gives the rows of them all. A formulation may be
            a chart class of your own.
        dimensions: Those that all grids share.
        name: The title of tables and figures.
        quantities: What to compute besides J, or besides GJ for a section with materials: names
            such as "tau_max" or "shear_centre", or {"K": function}, or a list of both kinds. A
            function takes the result, and then axes of the grid by name.
        reference: What errors are measured against. By default it is a closed form, or else a
            solve to 1e-10. Give {"tol": 1e-8}, known values as in {"J": 0.1406}, functions of the
            axes in their place, or False.
        plot: The figures to write, each as {"x": column, "y": column}.
        layer: The layer of a DXF drawing.
        weld: As for `load`. It may also be an axis of the grid.
        smooth: As for `load`. It may also be an axis of the grid.
        converge: As for `solve`, in the cases that are refined to a tolerance.
    """

    def __init__(
        self,
        section: Any = None,
        grid: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        *,
        dimensions: Mapping[str, Any] | None = None,
        name: str | None = None,
        quantities: _Quantities | Sequence[_Quantities] = (),
        reference: Mapping[str, float | Callable[..., float]] | bool = True,
        plot: Mapping[str, str] | Sequence[Mapping[str, str]] = (),
        layer: str | None = None,
        weld: float | None = None,
        smooth: float | None = None,
        converge: Sequence[str] = (),
    ) -> None:
        keys = {
            "section": section,
            "grid": list(grid) if isinstance(grid, tuple) else {} if grid is None else grid,
            "dimensions": {} if dimensions is None else dimensions,
            "name": name,
            "quantities": quantities,
            "reference": reference,
            "plot": plot,
            "layer": layer,
            "weld": weld,
            "smooth": smooth,
            "converge": converge,
        }
        self._set_up(validated(Settings, keys, ""), None)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a study file. It is data, and nothing in it is executed.

        Args:
            path: A TOML file. Paths in it are relative to it.

        Returns:
            The study.
        """
        data = read_toml(path, MAX_BYTES)
        check_kind(data, "study", path)
        check_format(data, FORMAT, str(path))
        settings, study = validated(Settings, data, str(path)), cls.__new__(cls)
        with placed(str(path)):
            study._set_up(settings, Path(path).parent)
        return study

    def _set_up(self, settings: Settings, base: Path | None) -> None:
        asked = quantities_of(settings.quantities)
        points = points_of(grids_of(settings, asked, base), settings.converge)
        leading = [torsion_quantity(point.section) for point in points if point.section]
        self._quantities = {name: BUILT_IN[name] for name in leading} | asked
        self._settings, self._points = settings, points
        self._plan, self._cases = planned(settings, points, self._quantities)

    @property
    def _holds_code(self) -> bool:
        """Whether it has functions or charts of the user's, or materials, which may have some."""
        charts = (isinstance(case.options["formulation"], type) for case in self._cases.values())
        own = (quantity.attribute is None for quantity in self._quantities.values())
        return "GJ" in self._quantities or any(own) or any(charts)

    @property
    def name(self) -> str:
        """The title of its tables and figures."""
        return self._plan.name

    def __len__(self) -> int:
        return len(self._plan.rows)

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {counted(len(self))}>"

    def _repr_html_(self) -> str:
        from .notebook import study_html

        return study_html(self._plan, list(self._cases.values()))

    def run(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        comm: Comm | None = None,
        ranks_per_case: int = 1,
        progress: bool = True,
    ) -> Results:
        """Solve the cases, spread over the ranks. Collective.

        A case that fails does not stop the others: see `Results.failures`.

        Args:
            out: A folder. Each case is stored there as it ends, cases that are there already are
                not solved again, and the tables and figures are written.
            comm: The mpi4py communicator; by default the world.
            ranks_per_case: How many ranks share each solve.
            progress: Whether to show a bar, or lines in a log.

        Returns:
            All results, on every rank.
        """
        if self._holds_code:  # what that reads may have changed since the study was made
            self._plan, self._cases = planned(self._settings, self._points, self._quantities)
        return run(
            self._plan,
            self._cases,
            self._quantities,
            out=None if out is None else Path(out),
            comm=comm,
            ranks_per_case=ranks_per_case,
            progress=progress,
        )
