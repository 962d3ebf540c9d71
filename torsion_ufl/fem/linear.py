"""A bilinear form's equations under the boundary conditions of a section, for many loads."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np
from petsc4py import PETSc

from ..mesh.folded import Folded
from ..mesh.layout import Layout
from ..support.arrays import Floats, Ints, Mask
from .condensation import Condensed, FreeSides
from .kernels import Nodal
from .reference import reference
from .solvers import Solver
from .unknowns import FREE, ZERO, Unknowns

# Eliminating free sides pays from this degree on, until MUMPS does as well by itself.
_LONG_SIDES, _FEW_CELLS = 6, 1000
_NARROW = 2  # cells for each edge of the boundary; a wall of one cell across has 1


def neumann(condensed: Condensed, held: Mask | None = None, odd: Sequence[int] = ()) -> "System":
    """No flux through the boundary. Collective.

    The solution is zero on those axes of a `Folded` layout in which it is `odd`. Without any, one
    node is held in each part, or in those that are `held`, to fix the free constant.
    """
    space, layout = condensed.space, condensed.space.layout
    group = np.full(len(space.numbering.sizes), FREE)
    if odd:
        group[_on_axes(layout, odd)] = ZERO
    else:
        lowest = np.flatnonzero(layout.part == np.arange(layout.vertex_count))
        group[lowest if held is None else lowest[held]] = ZERO
    if not condensed.definite or space.degree < _LONG_SIDES or len(layout) > _FEW_CELLS:
        return System(condensed, group)
    group[layout.vertex_count + FreeSides.edges(layout)] = ZERO
    return System(condensed, group, FreeSides(condensed))


def prandtl(condensed: Condensed, *, free_holes: bool = True, odd: Sequence[int] = ()) -> "System":
    """Zero on the outline, and on each hole one unknown constant, or zero too. Collective.

    It is also zero on the axes in which it is `odd`, and on the holes that those cross.
    """
    layout = condensed.space.layout
    of_vertex = layout.hole if free_holes else np.minimum(layout.hole, ZERO)
    of_edge = np.full(len(layout.edges.vertices), FREE)
    of_edge[layout.edges.of_cell[layout.edges.on_boundary]] = of_vertex[layout.boundary[:, 0]]
    group = np.concatenate([of_vertex, of_edge])
    if odd:
        on_axes, shared = _on_axes(layout, odd), group > ZERO
        kept = ~np.isin(np.arange(1, group.max() + 1), group[on_axes])
        group[shared] = (kept.cumsum() * kept)[group[shared] - 1]
        group[on_axes] = ZERO
    return System(condensed, group)


def _on_axes(layout: Layout, axes: Sequence[int]) -> Ints:
    """The vertices and the edges there, as entities of the `Numbering`."""
    assert isinstance(layout, Folded)
    edges = np.concatenate([layout.on_axes[axis] for axis in axes])
    return np.append(layout.edges.vertices[edges], layout.vertex_count + edges)


class Equations(Protocol):
    def solve(self, load: Floats) -> Nodal:
        """The solution for a `load` (cells, nodes), as `assemble` gives it. Collective."""


class System:
    """The equations for the nodes on the cells' rims, under one boundary condition. Collective.

    The condition is a `group` for each entity, as for `Unknowns`.
    """

    def __init__(self, condensed: Condensed, group: Ints, sides: FreeSides | None = None) -> None:
        space = condensed.space
        self.space, self.sides, self.unknowns = space, sides, Unknowns(space, group)
        if space.comm.size > 1:
            PETSc.garbage_cleanup(space.comm)  # what earlier solves have left
        self.inner_inverse = condensed.inner_inverse
        self.inwards, self.outwards = condensed.inwards, condensed.outwards
        self.solver = Solver(
            self.unknowns.matrix((sides or condensed).matrices),
            space.dofs // space.layout.copies,
            lambda: space.stretch,
            partial(self._at_vertices, condensed, group) if space.degree > 1 else None,
            definite=condensed.definite,
            narrow=len(space.layout) < _NARROW * len(space.layout.boundary),
        )

    def solve(self, load: Floats) -> Nodal:
        rim = self.space.element.rim_count
        inner = load[:, rim:]
        load = load[:, :rim] + (inner[:, None] @ self.outwards)[:, 0]
        on_rim = self.sides.solved(self._on_rims, load) if self.sides else self._on_rims(load)
        inner = self.inwards @ on_rim[..., None] + self.inner_inverse @ inner[..., None]
        return Nodal(np.concatenate([on_rim, inner[..., 0]], axis=1))

    def _on_rims(self, load: Floats) -> Floats:
        b, comm = self.solver.matrix.createVecLeft(), self.space.comm
        b.array[:] = self.unknowns.summed(load)
        x = self.solver.solve(b).array.real
        shares = comm.allgather(x) if comm.size > 1 else [x]
        return np.concatenate([*shares, [0]])[self.unknowns.of_node]

    def _at_vertices(self, condensed: Condensed, group: Ints) -> tuple[Any, Any]:
        """Multigrid's next level. Cell by cell is faster than PETSc's product of the matrices."""
        space, linear = self.space, Unknowns(self.space, group, linear=True)
        rim = space.element.nodes.coordinates[: space.element.rim_count]
        hats = reference(space.layout.cell_type, 1).points(rim).table((0, 0))
        blocks = condensed.matrices.reshape(-1, len(rim) ** 2) @ np.kron(hats, hats)
        return linear.matrix(blocks), self.unknowns.interpolation(linear)
