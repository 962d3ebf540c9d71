"""What `solve` returns: the constants and fields of a section, and ways to look at them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..materials import poisson_ratio
from ..views.table import rows
from .estimates import Estimates
from .stresses import Stresses
from .summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import Plotter

# Error estimates take a second and larger solve, which a mere look at a result should not.
_MOST_DOFS_TO_ESTIMATE = 200_000


class Result(Estimates):
    """A solved section, in the input's own units and coordinates.

    A quantity that is undefined or unbounded is None, with the reason in `notes`. Under MPI all
    ranks hold the same values, and what is computed on first use must be asked for by all ranks.

    A result pickles, for this version of the package. It keeps its section, options and constants,
    and solves its mesh again, on one rank, when more is asked of it.
    """

    def __repr__(self) -> str:
        name = "GJ" if self._solution.setting.materials else "J"
        return (
            f"<Result for {self.section.name!r}: {name} = {self._GJ:.9g}, {self.dofs:,} unknowns>"
        )

    def stresses(
        self, *, primary_torque: float = 0, secondary_torque: float = 0, bimoment: float = 0
    ) -> Stresses:
        """The stresses of non-uniform torsion. Collective.

        Args:
            primary_torque: M_Tp, which Saint-Venant's shear stress carries.
            secondary_torque: M_Ts, which the warping shear stress carries.
            bimoment: M_ω, which the normal stress carries.

        Returns:
            The three stresses, as functions, at points and as a picture.
        """
        return Stresses(self, primary_torque, secondary_torque, bimoment)

    def to_dict(self, *, nu: float = 0) -> dict[str, Any]:
        """All constants, as `--json` prints them. Collective.

        Args:
            nu: Poisson's ratio, for the shear areas and the elastic shear centre.

        Returns:
            Plain numbers, lists and text by name. Errors are estimated if there was a `tol`.
        """
        nu = poisson_ratio(nu)
        return summary(self, nu, None if self.tol is None else self.error_estimates(nu))

    def plot(self, path: str | Path | None = None) -> "Figure":
        """The mesh with its patches, ω and τ. It is saved too if a `path` is given. Collective."""
        from ..views.style import save_on_root
        from .figures import result_figure

        return save_on_root(result_figure(self), path, self.comm)

    def bar(
        self, *, length: float | None = None, twist: float = 30.0, path: str | Path | None = None
    ) -> "Plotter":
        """The bar in 3D, twisted, warped and coloured by τ. Collective.

        Args:
            length: Of the bar; by default twice the section's size.
            twist: The degrees by which its far end turns.
            path: A .png or .jpg file to draw to, off screen.

        Returns:
            A pyvista plotter. On ranks other than 0 it is empty.
        """
        from .bar import bar

        return bar(self, length=length, twist=twist, path=path)

    def export(self, path: str | Path) -> None:
        """Write the fields, on curved cells, for ParaView. Collective.

        Args:
            path: The .vtu file.
        """
        from .export import export

        export(self, path)

    def _repr_html_(self) -> str:
        from ..views.notebook import page

        estimates = self.tol is not None and self.dofs <= _MOST_DOFS_TO_ESTIMATE
        values = summary(self, 0.0, self.error_estimates() if estimates else None)
        title = "{section}: {formulation}, degree {degree}, {dofs:,} unknowns".format(**values)
        notes = ["± marks an estimate of the error, not a bound"] * estimates
        notes += dict.fromkeys(values["notes"].values())
        return page(title, self.plot(), rows(values), notes, self.warnings)
