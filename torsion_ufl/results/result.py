"""What `solve` returns: the constants and fields of a section, and ways to look at them."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..charts import Chart, Expr
from ..materials import poisson_ratio
from ..support.parallel import collective
from ..views.table import remarks, rows
from .estimates import Estimates
from .stresses import Stresses
from .summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pyvista import Plotter

    from ..views.style import Ax, FigSize


class Result(Estimates):
    """A solved section, in the input's own units and coordinates.

    A quantity that is undefined or unbounded is None, with the reason in `notes`. Under MPI all
    ranks hold the same values, and what is computed on first use must be asked for by all ranks.

    A result pickles, for this version of the package. It keeps its section, options and constants,
    and solves its mesh again, on one rank, when more is asked of it.
    """

    def __repr__(self) -> str:
        name = "GJ" if self._solution.setting.materials else "J"
        return f"<Result for {self.section.name!r}: {name} = {self.GJ:.9g}, {self.dofs:,} unknowns>"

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
            Plain numbers, lists and text by name, with estimates of the errors.
        """
        nu = poisson_ratio(nu)
        return summary(self, nu, self.error_estimates(nu))

    @collective
    def along_boundary(self, *, points: int = 400) -> "DataFrame":
        """The stresses per unit torque and the warping along all loops of the boundary. Collective.

        The values are each cell's own, so a place where two cells meet has two rows. At a corner
        where the stress is unbounded, `tau` is infinite and its components are missing.

        Args:
            points: The least number of rows. There are more where the cells are small.

        Returns:
            A table with the columns loop, s (the distance along the boundary), y, z, tau, tau_t
            (along the boundary), tau_y, tau_z, omega and psi. A strip adds its coordinates and
            thin-walled theory, a `Mapped` section u and v, and a composite one the material.
        """
        from .lines import along_boundary

        return along_boundary(self, points)

    @collective
    def across_wall(
        self, zeta: float | None = None, *, at: ArrayLike | None = None, points: int = 41
    ) -> "DataFrame":
        """The stresses per unit torque and the warping from one face to the other. Collective.

        Args:
            zeta: The distance along a strip's spine. For a `Mapped` section it is the value of v,
                or that of u if the section closes in u.
            at: Or, in any section, a point (y, z). The cut is then the normal of the nearest face.
            points: The number of rows in each layer. An interface has a row for each side.

        Returns:
            A table like that of `along_boundary`, in which s is the distance from the first face
            and tau_t the stress along the wall.
        """
        from .lines import across_wall

        return across_wall(self, zeta, at, points)

    @collective
    def plot(
        self,
        path: str | Path | None = None,
        *,
        show: str | Sequence[str] | Mapping[str, Callable[[Chart], Expr]] | None = None,
        ax: "Ax | None" = None,
        figsize: "FigSize | None" = None,
    ) -> "Figure":
        """Draw the mesh with its patches and materials, ω and |τ|. Collective.

        Args:
            path: A file to save the figure to.
            show: Other panels, from "mesh", "omega", "psi", "tau", "tau_y", "tau_z", "tau_eta" and
                "tau_zeta". Or a dict from titles to scalar fields, as `evaluate` takes them.
            ax: Axes to draw on, one for each panel. Without `show`, a single one gets "tau".
            figsize: A width and a height, or a width alone; in inches, or like "85mm".

        Returns:
            The matplotlib figure.
        """
        from ..views.style import save_on_root
        from .figures import result_figure

        return save_on_root(result_figure(self, show, ax, figsize), path, self.comm)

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

        values = self.to_dict()
        title = "{section}: {formulation}, degree {degree}, {dofs:,} unknowns".format(**values)
        return page(title, self.plot(), rows(values), remarks(values), self.warnings)
