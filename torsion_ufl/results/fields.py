"""The solution itself: its mesh and charts, its fields, and the door for a user's own forms."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from ufl import Form

from ..charts import Chart, Expr
from ..errors import one_of
from ..fem import own
from ..fem.discretisation import Discretisation
from ..fem.kernels import OwnForm
from ..fem.samples import Samples
from ..fem.solution import Field, Solution
from ..fem.user_form import UserForm
from ..geometry.section import Section
from ..support.arrays import Floats, Point, as_points, pair
from ..support.parallel import Comm, collective, together
from ..support.runtime import require_dolfinx


class Values(NamedTuple):
    """The fields of the same names at points; `omega` is None for disjoint parts."""

    psi: Floats
    tau: Floats
    tau_intrinsic: Floats
    omega: Floats | None


class Fields:
    """The part of a `Result` that lives on the mesh. Stresses are per unit torque."""

    def __init__(self, section: Section, solution: Solution) -> None:
        self._solution = solution
        self.section = section
        """The section that was solved."""
        self.origin: Point = pair(solution.origin)
        """Where the mesh's (0, 0) lies: at (0, 0), unless the section is over 8 sizes away."""
        self.pole: Point = pair(solution.setting.pole + solution.origin)
        """The point that `psi` twists about: the centroid, unless `solve` was given another."""

    @property
    def comm(self) -> Comm:
        """The mpi4py communicator of the solve."""
        return self._solution.comm

    @property
    def mesh(self) -> Any:
        """The DOLFINx mesh, isoparametric, with (y, z) less `origin` as its coordinates."""
        return self._space.mesh

    @property
    def V(self) -> Any:
        """The DOLFINx function space of ψ."""
        return self._space.V

    @cached_property
    @collective
    def charts(self) -> tuple[Chart, ...]:
        """A chart for each kind of cells, for forms that DOLFINx compiles. Collective.

        Their positions are those of `mesh`, which are measured from `origin`.
        """
        return _functions().compilable_charts(self._space)

    @cached_property
    @collective
    def psi(self) -> Any:
        """The warping about `pole`, with zero mean in each part: a DOLFINx function. Collective."""
        return self._continuous(self._solution.psi)

    @cached_property
    @collective
    def tau(self) -> Any:
        """(τ_y, τ_z) as a discontinuous DOLFINx function. Collective."""
        return self._discontinuous(self._solution.tau)

    @cached_property
    @collective
    def tau_intrinsic(self) -> Any:
        """The same as (τ_η, τ_ζ) in a strip or patch, and (τ_y, τ_z) outside. Collective."""
        return self._discontinuous(self._solution.tau_intrinsic)

    @cached_property
    @collective
    def omega(self) -> Any | None:
        """ω = −ψ about the shear centre, with zero mean, as a DOLFINx function. Collective."""
        return self._continuous(self._solution.omega) if self._connected else None

    @collective
    def at(self, points: ArrayLike) -> Values:
        """The fields at points of the section. Collective.

        Args:
            points: A point (y, z) or an array of them, which all ranks give alike.

        Returns:
            ψ, τ in both frames, and ω, each with the leading shape of `points`.
        """
        solution, connected = self._solution, self._connected

        def all_of(samples: Samples) -> Floats:
            omega = solution.omega(samples) if connected else np.zeros(samples.shape)
            fields = solution.psi, solution.tau, solution.tau_intrinsic
            return np.dstack([*(field(samples) for field in fields), omega])

        v = self._at_points(points, all_of)
        return Values(v[..., 0], v[..., 1:3], v[..., 3:5], v[..., 5] if connected else None)

    @collective
    def solve_form(
        self,
        a: Callable[[Chart, Expr, Expr], Form],
        L: Callable[[Chart, Expr], Form],
        *,
        boundary: Literal["free", "zero", "prandtl"] | str = "free",
    ) -> Any:
        """Solve a linear problem of your own on this result's cells and charts. Collective.

        The forms may hold numbers, and functions and constants of `mesh`. Nothing is compiled.
        `chart.x` is the position (y, z) in the section's own coordinates.

        A hole carries only the load that `L` gives it. So `2 * w * chart.dA` is the load of torsion
        only where there are no holes; `forms.prandtl_load` is the load that accounts for them.

        Args:
            a: The bilinear form `a(chart, u, w)` on one chart, with the test function `w`.
            L: The linear form `L(chart, w)`.
            boundary: "free" for no flux, "zero" for u = 0 on every boundary, or "prandtl" for
                u = 0 on the outline and an unknown constant on each hole.

        Returns:
            A DOLFINx function in `V`. Where a constant is left open, each part has zero mean.

        Raises:
            InputError: If the problem has no solution, or no unique one.
        """
        boundary, space = one_of("boundary", boundary, own.BOUNDARIES), self._space
        # A load that balances on the true section misses by the geometry's error on the mesh.
        slack = float(np.clip(self._solution.torsion.relative_gap, 1e-6, 0.05))
        origin = self._solution.origin
        left, right = UserForm("a", a, origin, rank=2), UserForm("L", L, origin, rank=1)
        u = own.solved(space, left, right, boundary, slack)
        return _functions().continuous(space, u.values)

    @collective
    def integrate(self, form: Callable[[Chart], Any]) -> Any:
        """Integrate over all charts and ranks. Collective.

        Args:
            form: From a chart to a form on it, such as `lambda chart: u**2 * chart.dA`, or to a
                list of forms.

        Returns:
            A float, or an array for a list.
        """
        in_cells = own.assembled(self._space, UserForm("the form", form, self._solution.origin))
        total = self._space.sum(in_cells.sum(axis=0))
        return total if np.ndim(total) else float(total)

    @collective
    def evaluate(self, field: Callable[[Chart], Expr], points: ArrayLike) -> Floats:
        """An expression of your own at points of the section. Collective.

        Args:
            field: From a chart to a UFL expression, such as `lambda chart: chart.grad(u)`. A vector
                is in the chart's frame, unless `chart.cartesian` turns it.
            points: A point (y, z) or an array of them, which all ranks give alike.

        Returns:
            The values, with the leading shape of `points` and then the expression's own.
        """
        return self._at_points(points, self._own_field(field))

    def _own_field(self, field: Callable[[Chart], Expr]) -> Field:
        build = OwnForm(UserForm("the field", field, self._solution.origin), self._space.mirror)
        return lambda samples: together(self.comm, lambda: samples.evaluate(build))

    def _at_points(self, points: ArrayLike, field: Field) -> Floats:
        points = as_points("points", points)
        values = self._solution.locator.evaluate(points.reshape(-1, 2), field)
        return values.reshape(points.shape[:-1] + values.shape[1:])

    def _continuous(self, field: Field) -> Any:
        return _functions().continuous(self._space, field(self._solution.nodes))

    def _discontinuous(self, field: Field) -> Any:
        return _functions().discontinuous(self._space, field(self._solution.nodes))

    @property
    def _space(self) -> Discretisation:
        return self._solution.space

    @property
    def _connected(self) -> bool:
        return self._solution.layout.part_count == 1

    def __getstate__(self) -> dict[str, Any]:
        """Without the DOLFINx objects above, which come back on demand."""
        return {name: value for name, value in vars(self).items() if name not in vars(Fields)}


def _functions() -> Any:
    """The module that makes DOLFINx objects. It is loaded only when a user asks for one."""
    require_dolfinx()
    from ..fem import functions

    return functions
