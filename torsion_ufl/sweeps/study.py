"""`Study`: a section and a grid of cases."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from ..support.parallel import Comm
from ..support.toml import check_format, read_toml, validated
from .axes import at
from .grid import grids_of, points_of
from .planning import planned
from .results import Results
from .running import run
from .settings import FORMAT, Settings
from .tables import counted

MAX_BYTES = 5_000_000


class Study:
    """A grid of cases to solve and compare. All of it is checked here, before any solve.

    Args:
        section: A shape's name, anything that `load` takes, or a function from the grid's
            dimensions to a section.
        grid: A value or a list for any of formulation, degree, divisions, mesh_size, tol, cell,
            pole, max_dofs, section and the section's dimensions. Every combination is a case.
            A list of grids gives the cases of them all.
        dimensions: Those that all grids share.
        name: The title of tables and figures.
        quantities: What to compute besides J, such as "tau_max" or "warping_constant".
        reference: What errors are measured against. By default it is a closed form, or else a
            solve to 1e-10. Give {"tol": 1e-8}, known values as in {"J": 0.1406}, or False.
        plot: The figures to write, each as {"x": column, "y": column}.
        layer: The layer of a DXF drawing.
    """

    def __init__(
        self,
        section: Any = None,
        grid: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        *,
        dimensions: Mapping[str, Any] | None = None,
        name: str | None = None,
        quantities: Sequence[str] = (),
        reference: Mapping[str, float] | bool = True,
        plot: Mapping[str, str] | Sequence[Mapping[str, str]] = (),
        layer: str | None = None,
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
        }
        self._set_up(validated(Settings, keys, ""), None)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The study of a TOML file. Paths in it are relative to the file."""
        data = read_toml(path, MAX_BYTES)
        check_format(data, FORMAT, str(path))
        settings, study = validated(Settings, data, str(path)), cls.__new__(cls)
        with at(str(path)):
            study._set_up(settings, Path(path).parent)
        return study

    def _set_up(self, settings: Settings, base: Path | None) -> None:
        points = points_of(grids_of(settings, base))
        sections = dict.fromkeys(str(point.labels["section"]) for point in points)
        name = settings.name or (next(iter(sections)) if len(sections) == 1 else "study")
        self._plan, self._cases = planned(name, settings, points)

    @property
    def name(self) -> str:
        return self._plan.name

    def __len__(self) -> int:
        return len(self._plan.rows)

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {counted(len(self))}>"

    def _repr_html_(self) -> str:
        from .notebook import study_html

        return study_html(self._plan, self._cases)

    def run(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        comm: Comm | None = None,
        ranks_per_case: int = 1,
        progress: bool = True,
    ) -> Results:
        """Solve the cases, spread over the ranks of `comm`. Collective; all get the results.

        With a folder `out`, each case is stored as it ends, cases that are there already are not
        solved again, and the tables and figures are written. A case that fails does not stop the
        others: see `Results.failures`.
        """
        folder = None if out is None else Path(out)
        return run(self._plan, self._cases, folder, comm, ranks_per_case, progress)
