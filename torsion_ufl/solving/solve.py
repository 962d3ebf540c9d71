"""`solve`: from a section to its result."""

import itertools
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..charts import CurvilinearChart
from ..fem.atlas import Setting
from ..fem.chart_checks import check_chart
from ..fem.discretisation import Discretisation
from ..fem.kernels import forms_are_redefined
from ..fem.solution import Solution
from ..fem.torsion import Torsion
from ..geometry.composites.composite import Composite
from ..geometry.curves import Line
from ..geometry.outline import Outline
from ..geometry.section import Section
from ..geometry.special import SlitDisc
from ..geometry.strip import Strip
from ..mesh.first import first_layout
from ..mesh.folded import Folded, folded_layout
from ..mesh.layout import Layout
from ..mesh.refine import as_triangles
from ..mesh.spacing import Fineness
from ..results.result import Result
from ..support import status
from ..support.arrays import Floats, pair
from ..support.parallel import Comm, check_in_step, communicator, exclusive, on_root
from .converging import check_defined, converged
from .options import Options, checked, is_steep
from .refinement import degree_for, refine_to


@exclusive
def solve(
    section: Section,
    *,
    tol: float | None = None,
    formulation: Literal["cartesian", "intrinsic", "patched", "mapped"]
    | str
    | type[CurvilinearChart]
    | None = None,
    degree: int | None = None,
    divisions: tuple[int, int] | str | None = None,
    mesh_size: float | None = None,
    cell: Literal["triangle", "quadrilateral"] | str = "triangle",
    pole: ArrayLike | Literal["centroid", "own"] | str = "own",
    patches: Sequence[Strip] | None = None,
    max_dofs: int = 1_000_000,
    converge: Sequence[str] | str | None = None,
    comm: Comm | None = None,
) -> Result:
    """Solve Saint-Venant's torsion problem on a section. Collective on `comm`.

    Args:
        section: What `load` and `shapes` return, an `Outline`, a `Strip` or a `Mapped`. A
            `Composite` brings its materials: the result then has GJ, and `tol` is about that.
        tol: The relative gap between the bounds on J to refine to. The default is 1e-6, or no
            refinement at all if `divisions` or `mesh_size` is given without `converge`.
        formulation: "intrinsic" is the default for a strip, "mapped" for a `Mapped` section,
            "patched" where `patches` are given, and "cartesian" otherwise. A subclass of
            `CurvilinearChart` gets the cells that it `covers`.
        degree: Lagrange degree, 1 to 12. By default it follows `tol`, and is 2 on a fixed mesh.
        divisions: (m, n) or "mxn" for m cells through the wall and n along it.
        mesh_size: The length of the cells' edges; small features get shorter ones.
        cell: Quadrilaterals need a structured mesh, and are not refined.
        pole: The origin of r_P in intrinsic charts. By default each has its "own"; a point or
            "centroid" is used by them all, as in the paper. With a point, no symmetry is used.
        patches: Strips within the section, to be intrinsic charts. By default, "patched" puts
            one along each fillet.
        max_dofs: Refinement stops before the mesh has more unknowns than this.
        converge: Names of constants, such as "tau_max". Refinement goes on until their estimated
            relative errors are within `tol` too.
        comm: The mpi4py communicator to solve on; by default the world.

    Returns:
        The result. If it falls short of `tol`, `converged` is false and `notes["tol"]` says why.

    Raises:
        InputError: For bad options, or a constant to `converge` that the section does not have.
    """
    comm = communicator(comm)
    options = checked(
        section,
        tol=tol,
        formulation=formulation,
        degree=degree,
        divisions=divisions,
        mesh_size=mesh_size,
        cell=cell,
        pole=pole,
        patches=patches,
        max_dofs=max_dofs,
        converge=converge,
    )
    check_in_step(comm, "solve")
    check_defined(section, options.converge)
    with status.doing("Solving"):
        return _solved(section, options, comm)


def _solved(section: Section, options: Options, comm: Comm) -> Result:
    # A user's chart takes positions in the user's own coordinates.
    origin = _origin(section) if isinstance(options.formulation, str) else np.zeros(2)
    near = section.translated(*-origin) if origin.any() else section
    patches = options.patches and [patch.translated(*-origin) for patch in options.patches]
    degree = options.degree or (degree_for(options.tol) if options.tol else 2)
    with status.doing("the first mesh"):
        layout = on_root(comm, lambda: _layout(near, patches, options, degree))

    one_pole = not isinstance(options.pole, str) or options.pole == "centroid"
    pole = _centroid(near, layout) if isinstance(options.pole, str) else options.pole - origin
    setting = Setting(near, options.formulation, pole, one_pole, pair(origin))
    check_chart(setting, layout)
    count = itertools.count(1)

    def solve_on(layout: Layout, degree: int) -> Torsion:
        with status.doing(f"mesh {next(count)}, degree {degree}, {layout.dofs(degree):,} unknowns"):
            return Torsion(Discretisation(setting, layout, degree, comm))

    def result_of(torsion: Torsion, shortfall: str | None = None) -> Result:
        return Result(section, Solution(torsion), options.tol, shortfall)

    if options.tol is None:
        return result_of(solve_on(layout, degree))
    solution, shortfall = refine_to(
        options.tol,
        layout,
        degree,
        solve_on,
        fixed_degree=options.degree is not None,
        max_dofs=options.max_dofs,
        junctions=near.junctions if isinstance(near, Composite) else (),
    )
    if options.converge:
        result, shortfall = converged(solution, options, solve_on, result_of)
        return result_of(result._solution.torsion, shortfall) if shortfall else result
    if shortfall:
        shortfall = (
            f"the relative gap is {solution.relative_gap:.2g}, not {options.tol:g}: {shortfall}"
        )
    return result_of(solution, shortfall)


def _origin(section: Section) -> Floats:
    """Zero, or a point of a section that lies so far out that its small cells would lose digits."""
    curves = [curve for loop in section.loops() for curve in loop]
    ends = np.array(
        [c.start for c in curves] + [c.at(0.5) for c in curves if not isinstance(c, Line)]
    )
    far = np.abs(ends).max() > 8 * np.ptp(ends, axis=0).max()
    return ends[0] if far else np.zeros(2)


def _centroid(section: Section, layout: Layout) -> Floats:
    """With any axes of symmetry passing through it exactly, since ψ is held at zero on them."""
    if not isinstance(layout, Folded):
        return np.array(section.moments.centroid)
    axis, centre = layout.axes[0], layout.axes[0].point
    if len(layout.axes) == 1:
        centre += axis.coordinates(np.array(section.moments.centroid)).real * axis.direction
    return np.array([centre.real, centre.imag])


def _may_fold(section: Section, options: Options) -> bool:
    """Whether the mesh is ours to choose, and the problem as symmetric as the outline."""
    plain = options.formulation == "cartesian" and isinstance(options.pole, str)
    ours = not (options.mesh_size or options.patches or options.converge)
    drawn = isinstance(section, Outline) and not isinstance(section, SlitDisc)
    return plain and ours and drawn and not forms_are_redefined()


def _layout(
    section: Section, patches: Sequence[Strip] | None, options: Options, degree: int
) -> Layout:
    # Low degrees get no finer curves at first than their solutions can use.
    error = max(options.tol or 1e-2, 10.0 ** (-1.5 * degree))
    fineness = Fineness(degree, error, options.mesh_size or math.inf)
    formulation = getattr(options.formulation, "name", options.formulation)
    free = formulation == "cartesian" and not options.divisions and options.cell == "triangle"
    if free and is_steep(section):
        section = Outline(*section.loops())
    elif free and _may_fold(section, options) and (folded := folded_layout(section, fineness)):
        return folded
    layout = first_layout(section, formulation, options.divisions, patches, fineness)
    return layout if options.cell == "quadrilateral" else as_triangles(layout)
