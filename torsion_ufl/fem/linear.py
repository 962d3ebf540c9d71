"""A bilinear form's equations under the boundary conditions of a section, for many loads."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from dolfinx import la
from petsc4py import PETSc

from ..mesh.layout import SIDES
from ..support.arrays import Floats, Ints, Mask
from .discretisation import Discretisation
from .kernels import Nodal
from .reference import reference
from .solvers import STRETCHED, Solver

_FREE, _ZERO = -1, 0


class Condensed(NamedTuple):
    """The matrix of each cell, with the nodes inside it eliminated.

    At high degree most nodes are inside cells. All boundary conditions share their elimination.
    """

    space: Discretisation
    matrices: Floats  # (cells, rim, rim)
    inner_inverse: Floats  # (cells, inner, inner)
    inwards: Floats  # (cells, inner, rim): the inner values that go with those on the rim
    outwards: Floats  # (cells, inner, rim): how an inner load passes to the rim
    definite: bool  # whether the form is known to be symmetric, with no negative eigenvalue

    @classmethod
    def of(
        cls, space: Discretisation, pieces: Iterable[tuple[Ints, Floats]], *, definite: bool = True
    ) -> "Condensed":
        """From `pieces` that each hold some cells and their matrices."""
        rim, inner = space.element.rim_count, space.element.node_count - space.element.rim_count
        matrices, inner_inverse, inwards = (
            np.empty((len(space.cells), *shape))
            for shape in ((rim, rim), (inner, inner), (inner, rim))
        )
        outwards = inwards if definite else np.empty_like(inwards)
        for cells, K in pieces:
            inner_inverse[cells] = inverse = np.linalg.inv(K[:, rim:, rim:])
            inwards[cells] = extension = -inverse @ K[:, rim:, :rim]
            matrices[cells] = K[:, :rim, :rim] + K[:, :rim, rim:] @ extension
            if not definite:
                outwards[cells] = -(K[:, :rim, rim:] @ inverse).transpose(0, 2, 1)
        return cls(space, matrices, inner_inverse, inwards, outwards, definite)

    def neumann(self, held: Mask | None = None) -> "System":
        """No flux through the boundary. Collective.

        One node is held in each part, or in those that are `held`, to fix the free constant.
        """
        space, group = self.space, self._free_rims()
        vertices = space.layout.cells[space.cells]
        first = space.layout.part[vertices] == vertices
        if held is not None:
            first &= held[space.part, None]
        group[:, : vertices.shape[1]][first] = _ZERO
        return System(self, group, 0)

    def prandtl(self, *, free_holes: bool = True) -> "System":
        """Zero on the outline, and on each hole one unknown constant, or zero too. Collective."""
        layout, cells = self.space.layout, self.space.cells
        of_vertex = layout.hole if free_holes else np.minimum(layout.hole, _ZERO)
        hole, group = of_vertex[layout.cells[cells]], self._free_rims()
        rows, sides = np.nonzero(layout.edges.on_boundary[cells])
        of_side = hole[rows, SIDES[layout.cell_type][sides, 0]]
        group[rows[:, None], self.space.element.side_nodes[sides]] = of_side[:, None]
        group[:, : hole.shape[1]] = hole
        return System(self, group, int(of_vertex.max()))

    def _free_rims(self) -> Ints:
        group = np.full(self.space.V.dofmap.list.shape, _ZERO, dtype=np.int32)
        group[:, : self.space.element.rim_count] = _FREE
        return group


class System:
    """The equations for the nodes on the cells' rims, under one boundary condition. Collective.

    `group` has a number for each node of each local cell: −1 for an unknown of its own, 0 for no
    unknown, and 1 to `shared` for the unknown that it shares with others.
    """

    def __init__(self, condensed: Condensed, group: Ints, shared: int) -> None:
        self.space = space = condensed.space
        PETSc.garbage_cleanup(space.comm)  # what earlier solves have left on several ranks
        self.inner_inverse = condensed.inner_inverse
        self.inwards, self.outwards = condensed.inwards, condensed.outwards
        self.rim = space.V.dofmap.list[:, : space.element.rim_count]
        self.group, self.shared = _on_owned_nodes(space, group), shared
        self.unknown, self.count = self._numbered(self.group)
        self.solver = Solver(
            self._matrix(condensed.matrices),
            space.dofs,
            space.stretch >= STRETCHED,
            self._from_vertices if space.degree > 1 else None,
            definite=condensed.definite,
        )

    def solve(self, load: Floats) -> Nodal:
        """The solution for a `load` (cells, nodes), as `assemble` gives it. Collective."""
        comm, (on_rim, inner) = self.space.comm, np.split(load, [self.rim.shape[1]], axis=1)
        on_rim = on_rim + (inner[:, None] @ self.outwards)[:, 0]
        x = self.solver.solve(
            self._summed(np.bincount(self.rim.ravel(), on_rim.ravel(), len(self.unknown)))
        )

        on_holes, free = np.split(x.array_r.real, [self.shared * (comm.rank == 0)])
        owned = np.append(0, comm.bcast(on_holes))[np.maximum(self.group, 0)]
        owned[self.group == _FREE] = free
        on_rim = _with_ghosts(self.space, owned)[self.rim, None]
        inner = self.inwards @ on_rim + self.inner_inverse @ inner[..., None]
        return Nodal(np.hstack([on_rim, inner])[..., 0])

    def _numbered(self, group: Ints) -> tuple[Ints, int]:
        """The unknown of each local node, or −1, and the number of unknowns that this rank owns.

        The shared unknowns come first, and belong to rank 0.
        """
        free, comm = group == _FREE, self.space.comm
        count = int(free.sum())
        first = self.shared + (comm.exscan(count) or 0)
        unknown = _with_ghosts(self.space, np.where(free, first + np.cumsum(free), group) - 1)
        return unknown.astype(PETSc.IntType), count + self.shared * (comm.rank == 0)

    def _summed(self, nodal: Floats) -> Any:
        """The PETSc vector with the sum, for each unknown, of the values at its nodes."""
        vector, kept = (
            PETSc.Vec().createMPI((self.count, None), comm=self.space.comm),
            self.unknown >= 0,
        )
        vector.setValues(self.unknown[kept], nodal[kept], addv=True)
        vector.assemble()
        return vector

    def _matrix(self, blocks: Floats) -> Any:
        unknowns, width = self.unknown[self.rim], self.rim.shape[1]

        def entries(rims: Ints) -> Any:
            return self._summed(width * np.bincount(rims.ravel(), minlength=len(self.unknown)))

        # Room for each row: its cells' entries, and again for those that reach other ranks.
        anywhere = entries(self.rim)
        (low, high), size = anywhere.owner_range, anywhere.size
        on_other_ranks = entries(self.rim[((unknowns >= high) | (unknowns < low)).any(axis=1)])
        room = (
            np.minimum(anywhere.array_r, self.count),
            np.minimum(on_other_ranks.array_r, size - self.count),
        )
        matrix = PETSc.Mat().createAIJ(
            ((self.count, size),) * 2,
            nnz=[n.astype(PETSc.IntType) for n in room] if self.count else (0, 0),
            comm=self.space.comm,
        )
        if len(unknowns):  # PETSc leaves out the entries whose index is negative
            matrix.setValuesRCV(unknowns, unknowns, blocks.reshape(len(blocks), -1), addv=True)
        matrix.assemble()
        return matrix

    def _from_vertices(self) -> Any:
        """The matrix that interpolates linearly from the unknowns at vertices to all of them."""
        space, dofs = self.space, self.space.V.dofmap.list
        weights = (
            reference(space.layout.cell_type, 1).points(space.element.nodes.coordinates).table()
        )
        place = _on_owned_nodes(space, np.arange(dofs.size).reshape(dofs.shape))
        (cell, node), corners = np.divmod(place, len(weights)), weights.shape[1]
        coarse, coarse_count = self._numbered(np.where(node < corners, self.group, _ZERO))

        free = np.flatnonzero(self.group == _FREE)
        values = weights[node[free]]
        columns = np.where(values > 1e-12, coarse[dofs[cell[free], :corners]], -1)
        sizes = (self.count, None), (coarse_count, None)
        matrix = PETSc.Mat().createAIJ(sizes, nnz=(2, 2), comm=space.comm)
        if len(free):
            matrix.setValuesRCV(self.unknown[free, None], columns, values, addv=True)
        for hole in range(self.shared * (space.comm.rank == 0)):
            matrix.setValue(hole, hole, 1, addv=True)
        matrix.assemble()
        return matrix


def _with_ghosts(space: Discretisation, owned: Any) -> Any:
    """The values at all local nodes, from those at the nodes that each rank owns. Collective."""
    if space.comm.size == 1:
        return owned
    vector = la.vector(space.V.dofmap.index_map)
    vector.array[: len(owned)] = owned
    vector.scatter_forward()
    return vector.array.copy()


def _on_owned_nodes(space: Discretisation, values: Ints) -> Ints:
    """For each node that this rank owns, one of the `values` (cells, nodes) that it has."""
    index_map = space.V.dofmap.index_map
    of_node = np.empty(index_map.size_local + index_map.num_ghosts, dtype=values.dtype)
    of_node[space.V.dofmap.list] = values
    return of_node[: index_map.size_local]
