"""The Laplace problems of a section: one stiffness, two kinds of boundary condition, many loads."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dolfinx import fem
from petsc4py import PETSc

from .. import forms
from ..mesh.layout import SIDES
from ..support.arrays import Floats, Ints
from .discretisation import Discretisation
from .kernels import cell_matrices
from .reference import reference
from .solvers import Solver

_FREE, _ZERO = -1, 0


class Laplacian:
    """The stiffness of each cell, condensed to the nodes on its rim. Collective.

    At high degree most nodes are inside cells. Both problems share their elimination.
    """

    def __init__(self, on: Discretisation) -> None:
        PETSc.garbage_cleanup(on.comm)  # what earlier solves have left on several ranks
        self.on, rim = on, on.element.rim_count
        inner = len(on.element.nodes) - rim
        self.inner_inverse, self.inwards, self.condensed = (
            np.empty((len(on.cells), *shape))
            for shape in ((inner, inner), (inner, rim), (rim, rim))
        )
        stiffness = on.forms(forms.stiffness, on.V, on.V, accurate=False)
        for form, cells in zip(stiffness, on.batches, strict=True):
            K = cell_matrices(form, cells)
            self.inner_inverse[cells] = inverse = np.linalg.inv(K[:, rim:, rim:])
            self.inwards[cells] = inwards = -inverse @ K[:, rim:, :rim]
            self.condensed[cells] = K[:, :rim, :rim] + K[:, :rim, rim:] @ inwards

    def neumann(self) -> "System":
        """No flux through the boundary. One node of each part is held, to fix the free constant."""
        layout = self.on.layout
        vertices, group = layout.cells[self.on.cells], self._free_rims()
        group[:, : vertices.shape[1]] = np.where(layout.part[vertices] == vertices, _ZERO, _FREE)
        return System(self, group, 0)

    def prandtl(self) -> "System":
        """Zero on the outline, and one unknown constant on each hole."""
        layout, cells = self.on.layout, self.on.cells
        hole, group = layout.hole[layout.cells[cells]], self._free_rims()
        rows, sides = np.nonzero(layout.edges.on_boundary[cells])
        of_side = hole[rows, SIDES[layout.cell_type][sides, 0]]
        group[rows[:, None], self.on.element.side_nodes[sides]] = of_side[:, None]
        group[:, : hole.shape[1]] = hole
        return System(self, group, int(layout.hole.max()))

    def _free_rims(self) -> Ints:
        group = np.full(self.on.V.dofmap.list.shape, _ZERO, dtype=np.int32)
        group[:, : self.on.element.rim_count] = _FREE
        return group


class System:
    """The equations for the nodes on the cells' rims, under one boundary condition.

    `group` has a number for each node of each local cell: −1 for an unknown of its own, 0 for no
    unknown, and 1 to `shared` for the unknown that it shares with others.
    """

    def __init__(self, laplacian: Laplacian, group: Ints, shared: int) -> None:
        self.on = on = laplacian.on
        self.inner_inverse, self.inwards = laplacian.inner_inverse, laplacian.inwards
        self.rim, self.inner = np.split(on.V.dofmap.list, [on.element.rim_count], axis=1)
        self.group, self.shared = _on_owned_nodes(on, group), shared
        self.unknown, self.count = self._numbered(self.group)
        self.solver = Solver(on, self._matrix(laplacian.condensed), self._from_vertices)

    def solve(self, load: Callable[..., Any], *args: Any, accurate: bool = True) -> Any:
        """The solution for the linear form `load(chart, *args, w)`. Collective."""
        on, u = self.on, fem.Function(self.on.V)
        f = np.zeros_like(u.x.array)
        for form in on.forms(load, *args, on.V, accurate=accurate):
            fem.assemble_vector(f, form)
        inner = f[self.inner]
        if inner.size:
            f += np.bincount(self.rim.ravel(), (inner[:, None] @ self.inwards).ravel(), len(f))
        x = self.solver.solve(self._summed(f))

        on_holes, free = np.split(x.array_r, [self.shared * (on.comm.rank == 0)])
        owned = np.append(0, on.comm.bcast(on_holes))[np.maximum(self.group, 0)]
        owned[self.group == _FREE] = free
        u.x.array[: len(owned)] = owned
        u.x.scatter_forward()
        if inner.size:
            from_rim = self.inwards @ u.x.array[self.rim, None]
            u.x.array[self.inner, None] = from_rim + self.inner_inverse @ inner[..., None]
        return u

    def _numbered(self, group: Ints) -> tuple[Ints, int]:
        """The unknown of each local node, or −1, and the number of unknowns that this rank owns.

        The shared unknowns come first, and belong to rank 0.
        """
        free, comm = group == _FREE, self.on.comm
        count = int(free.sum())
        first = self.shared + (comm.exscan(count) or 0)
        unknown = fem.Function(self.on.V).x
        unknown.array[: len(group)] = np.where(free, first + np.cumsum(free), group) - 1
        unknown.scatter_forward()
        return unknown.array.astype(PETSc.IntType), count + self.shared * (comm.rank == 0)

    def _summed(self, nodal: Floats) -> Any:
        """The PETSc vector with the sum, for each unknown, of the values at its nodes."""
        vector, kept = (
            PETSc.Vec().createMPI((self.count, None), comm=self.on.comm),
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
        abroad = entries(self.rim[((unknowns >= high) | (unknowns < low)).any(axis=1)])
        room = (
            np.minimum(anywhere.array_r, self.count),
            np.minimum(abroad.array_r, size - self.count),
        )
        matrix = PETSc.Mat().createAIJ(
            ((self.count, size),) * 2,
            nnz=[n.astype(PETSc.IntType) for n in room] if self.count else (0, 0),
            comm=self.on.comm,
        )
        if len(unknowns):  # PETSc leaves out the entries whose index is negative
            matrix.setValuesRCV(unknowns, unknowns, blocks.reshape(len(blocks), -1), addv=True)
        matrix.assemble()
        return matrix

    def _from_vertices(self) -> Any:
        """The matrix that interpolates linearly from the unknowns at vertices to all of them."""
        on, dofs = self.on, self.on.V.dofmap.list
        weights = reference(on.layout.cell_type, 1).tabulate(on.element.nodes)[0]
        place = _on_owned_nodes(on, np.arange(dofs.size).reshape(dofs.shape))
        (cell, node), corners = np.divmod(place, len(weights)), weights.shape[1]
        coarse, coarse_count = self._numbered(np.where(node < corners, self.group, _ZERO))

        free = np.flatnonzero(self.group == _FREE)
        values = weights[node[free]]
        columns = np.where(values > 1e-12, coarse[dofs[cell[free], :corners]], -1)
        sizes = (self.count, None), (coarse_count, None)
        matrix = PETSc.Mat().createAIJ(sizes, nnz=(2, 2), comm=on.comm)
        if len(free):
            matrix.setValuesRCV(self.unknown[free, None], columns, values, addv=True)
        for hole in range(self.shared * (on.comm.rank == 0)):
            matrix.setValue(hole, hole, 1, addv=True)
        matrix.assemble()
        return matrix


def _on_owned_nodes(on: Discretisation, values: Ints) -> Ints:
    """For each node that this rank owns, one of the `values` (cells, nodes) that it has."""
    index_map = on.V.dofmap.index_map
    of_node = np.empty(index_map.size_local + index_map.num_ghosts, dtype=values.dtype)
    of_node[on.V.dofmap.list] = values
    return of_node[: index_map.size_local]
