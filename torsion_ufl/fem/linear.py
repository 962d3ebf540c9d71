"""A bilinear form's equations under the boundary conditions of a section, for many loads."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from petsc4py import PETSc

from ..mesh.folded import Folded
from ..mesh.layout import Layout
from ..support.arrays import Floats, Ints, Mask
from .condensation import Condensed, FreeSides
from .kernels import Nodal
from .solvers import STRETCHED, Solver

_FREE, _ZERO = -1, 0
# Eliminating free sides pays from this degree on, until MUMPS does as well by itself.
_LONG_SIDES, _FEW_CELLS = 6, 1000
_NARROW = 2  # cells for each edge of the boundary; a wall of one cell across has 1


def neumann(condensed: Condensed, held: Mask | None = None, odd: Sequence[int] = ()) -> "System":
    """No flux through the boundary. Collective.

    The solution is zero on those axes of a `Folded` layout in which it is `odd`. Without any, one
    node is held in each part, or in those that are `held`, to fix the free constant.
    """
    space, layout = condensed.space, condensed.space.layout
    group = np.full(len(space.numbering.sizes), _FREE)
    if odd:
        group[_on_axes(layout, odd)] = _ZERO
    else:
        lowest = np.flatnonzero(layout.part == np.arange(layout.vertex_count))
        group[lowest if held is None else lowest[held]] = _ZERO
    if not condensed.definite or space.degree < _LONG_SIDES or len(layout) > _FEW_CELLS:
        return System(condensed, group)
    group[layout.vertex_count + FreeSides.edges(layout)] = _ZERO
    return System(condensed, group, FreeSides(condensed))


def prandtl(condensed: Condensed, *, free_holes: bool = True, odd: Sequence[int] = ()) -> "System":
    """Zero on the outline, and on each hole one unknown constant, or zero too. Collective.

    It is also zero on the axes in which it is `odd`, and on the holes that those cross.
    """
    layout = condensed.space.layout
    of_vertex = layout.hole if free_holes else np.minimum(layout.hole, _ZERO)
    of_edge = np.full(len(layout.edges.vertices), _FREE)
    of_edge[layout.edges.of_cell[layout.edges.on_boundary]] = of_vertex[layout.boundary[:, 0]]
    group = np.concatenate([of_vertex, of_edge])
    if odd:
        on_axes, shared = _on_axes(layout, odd), group > _ZERO
        kept = ~np.isin(np.arange(1, group.max() + 1), group[on_axes])
        group[shared] = (kept.cumsum() * kept)[group[shared] - 1]
        group[on_axes] = _ZERO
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

    `group` has a number for each entity of the `Numbering`: −1 if its nodes are unknowns of their
    own, 0 if they are none, and n if they all share the n-th unknown, which belongs to rank 0.
    """

    def __init__(self, condensed: Condensed, group: Ints, sides: FreeSides | None = None) -> None:
        space = condensed.space
        self.space, self.sides = space, sides
        if space.comm.size > 1:
            PETSc.garbage_cleanup(space.comm)  # what earlier solves have left
        self.inner_inverse = condensed.inner_inverse
        self.inwards, self.outwards = condensed.inwards, condensed.outwards
        self.group, self.shared = group, max(int(group.max()), 0)
        first, self.owned, self.size = self._firsts(space.numbering.sizes)
        entity, step = space.numbering.entity, space.numbering.step
        self.unknown: Ints = first[entity] + step * (group == _FREE)[entity]
        """(cells, rim): the unknown of each node, or −1."""
        self.solver = Solver(
            self._matrix((sides or condensed).matrices),
            space.dofs // space.layout.copies,
            space.layout.stretch >= STRETCHED,
            self._from_vertices if space.degree > 1 else None,
            definite=condensed.definite,
            narrow=len(space.layout) < _NARROW * len(space.layout.boundary),
        )

    def solve(self, load: Floats) -> Nodal:
        rim = self.unknown.shape[1]
        inner = load[:, rim:]
        load = load[:, :rim] + (inner[:, None] @ self.outwards)[:, 0]
        on_rim = self.sides.solved(self._on_rims, load) if self.sides else self._on_rims(load)
        inner = self.inwards @ on_rim[..., None] + self.inner_inverse @ inner[..., None]
        return Nodal(np.concatenate([on_rim, inner[..., 0]], axis=1))

    def _on_rims(self, load: Floats) -> Floats:
        b, comm = self.solver.matrix.createVecLeft(), self.space.comm
        b.array[:] = self._summed(load)
        x = self.solver.solve(b).array.real
        return np.concatenate([*(comm.allgather(x) if comm.size > 1 else [x]), [0]])[self.unknown]

    def _firsts(self, sizes: Ints) -> tuple[Ints, range, int]:
        """The first unknown of each entity or −1, this rank's unknowns, and the count of all.

        A free entity has `sizes` of them.
        """
        free, shared = self.group == _FREE, self.shared
        first, owned, count = self.space.numbering.counted(sizes * free)
        first = np.where(free, first + shared, self.group - 1).astype(PETSc.IntType)
        start = owned.start + shared if self.space.comm.rank else 0
        return first, range(start, owned.stop + shared), count + shared

    def _summed(self, values: Floats | Ints) -> Floats:
        """For each of this rank's unknowns, the sum of the `values` (cells, rim) at its nodes."""
        sums = np.bincount(self.unknown.ravel() + 1, values.ravel(), self.size + 1)[1:]
        return self.space.sum(sums)[self.owned.start : self.owned.stop]

    def _matrix(self, blocks: Floats) -> Any:
        unknown, count, comm = self.unknown, len(self.owned), self.space.comm
        # Room for each row: its cells' entries, and again for those that reach other ranks.
        entries = (unknown >= 0).sum(axis=1, keepdims=True).repeat(unknown.shape[1], axis=1)
        room = [np.minimum(self._summed(entries), count)]
        if comm.size > 1:
            reach = (unknown >= self.owned.stop) | (unknown < self.owned.start)
            elsewhere = self._summed(entries * reach.any(axis=1, keepdims=True))
            room.append(np.minimum(elsewhere, self.size - count))
        nnz = [n.astype(PETSc.IntType) if count else 0 for n in room] + [0] * (comm.size == 1)
        matrix = PETSc.Mat().createAIJ(((count, self.size),) * 2, nnz=nnz, comm=comm)
        if len(unknown):  # PETSc leaves out the entries whose index is negative
            matrix.setValuesRCV(unknown, unknown, blocks.reshape(len(blocks), -1), addv=True)
        matrix.assemble()
        return matrix

    def _from_vertices(self) -> Any:
        """The matrix that interpolates linearly from the unknowns at vertices to all of them."""
        layout, numbering, element = self.space.layout, self.space.numbering, self.space.element
        at_vertex = np.arange(len(self.group)) < layout.vertex_count
        coarse, coarse_owned, coarse_size = self._firsts(at_vertex.astype(int))

        # A row has the two ends of its node's edge, or its vertex twice.
        entities = numbering.order[numbering.owned]
        entities = entities[self.group[entities] == _FREE]
        vertices = np.arange(layout.vertex_count)[:, None].repeat(2, axis=1)
        sizes = numbering.sizes[entities]
        columns = coarse[np.vstack([vertices, layout.edges.vertices])[entities]].repeat(sizes, 0)
        steps = np.arange(len(columns)) - (sizes.cumsum() - sizes).repeat(sizes)
        along = element.edge_fractions[steps] * ~at_vertex[entities].repeat(sizes)
        weights = np.column_stack([1 - along, along])
        if self.space.comm.rank == 0:
            columns = np.vstack([np.arange(self.shared)[:, None].repeat(2, axis=1), columns])
            weights = np.vstack([np.tile([1.0, 0], (self.shared, 1)), weights])
        weights[columns < 0] = 0
        same = columns[:, 0] == columns[:, 1]  # as for an edge with both ends on one hole
        weights[same] = weights[same] @ [[1, 0], [1, 0]]

        kept = weights > 0
        starts = np.append(0, kept.sum(axis=1).cumsum()).astype(PETSc.IntType)
        shape = (len(self.owned), self.size), (len(coarse_owned), coarse_size)
        rows = starts, columns[kept].astype(PETSc.IntType), weights[kept]
        return PETSc.Mat().createAIJ(shape, csr=rows, comm=self.space.comm)
