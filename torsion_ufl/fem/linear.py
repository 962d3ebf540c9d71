"""The Laplace problems of a section: one matrix, two kinds of boundary condition, many loads."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dolfinx import cpp, fem, la
from dolfinx.fem import petsc
from petsc4py import PETSc

from .. import forms
from ..arrays import Ints
from ..mesh.layout import SIDES
from .discretisation import Discretisation
from .reference import reference
from .solvers import Solver

_FREE, _ZERO = -1, 0


def stiffness_matrix(on: Discretisation) -> Any:
    """Collective."""
    PETSc.garbage_cleanup(on.comm)  # what earlier solves have left on several ranks
    first, *others = on.forms(forms.stiffness, on.V, on.V, accurate=False)
    pattern = fem.create_sparsity_pattern(first)
    for form in others:
        fem.build_sparsity_pattern(pattern, form)
    pattern.finalize()
    matrix = cpp.la.petsc.create_matrix(on.comm, pattern, None)
    for form in (first, *others):
        petsc.assemble_matrix(matrix, form)
    matrix.assemble()
    return matrix


def neumann(on: Discretisation, matrix: Any) -> "System":
    """No flux through the boundary. One node of each part is held, to fix the free constant."""
    vertices = on.layout.cells[on.cells]
    group = np.full(on.V.dofmap.list.shape, _FREE)
    group[:, : vertices.shape[1]] = np.where(on.layout.part[vertices] == vertices, _ZERO, _FREE)
    return System(on, matrix, group, 0)


def prandtl(on: Discretisation, matrix: Any) -> "System":
    """Zero on the outline, and one unknown constant on each hole."""
    layout = on.layout
    hole = layout.hole[layout.cells[on.cells]]
    group = np.full(on.V.dofmap.list.shape, _FREE)
    rows, sides = np.nonzero(layout.edges.on_boundary[on.cells])
    of_side = hole[rows, SIDES[layout.cell_type][sides, 0]]
    group[rows[:, None], on.element.side_nodes[sides]] = of_side[:, None]
    group[:, : hole.shape[1]] = hole
    return System(on, matrix, group, int(layout.hole.max()))


class System:
    """Pᵀ K P, where P gives each node the value of its unknown.

    `group` has a number for each node of each local cell: −1 for an unknown of its own, 0 for the
    value zero, and 1 to `shared` for the unknown that it shares with others.
    """

    def __init__(self, on: Discretisation, matrix: Any, group: Ints, shared: int) -> None:
        self.on, self.shared = on, shared
        self.group = _on_owned_nodes(on, group)
        self.unknown, self.count = self._numbered(self.group)
        kept = self.unknown >= 0
        row_starts, columns = np.concatenate([[0], np.cumsum(kept)]), self.unknown[kept]
        self.spread = PETSc.Mat().createAIJ(
            ((len(kept), None), (self.count, None)),
            csr=(_indices(row_starts), _indices(columns), np.ones(len(columns))),
            comm=on.comm,
        )
        if shared:
            reduced = matrix.ptap(self.spread)
        else:  # P only leaves nodes out, and there is a faster way to do that
            rows = _indices(np.flatnonzero(kept) + matrix.owner_range[0])
            chosen = PETSc.IS().createGeneral(rows, on.comm)
            reduced = matrix.createSubMatrix(chosen, chosen)
        self.solver = Solver(on, reduced, self._from_vertices)

    def solve(self, load: Callable[..., Any], *args: Any, accurate: bool = True) -> Any:
        """The solution for the linear form `load(chart, *args, w)`. Collective."""
        on, u = self.on, fem.Function(self.on.V)
        for form in on.forms(load, *args, on.V, accurate=accurate):
            fem.assemble_vector(u.x.array, form)
        u.x.scatter_reverse(la.InsertMode.add)
        b, nodal = self.spread.createVecs()
        nodal.array[:] = u.x.array[: nodal.local_size]
        self.spread.multTranspose(nodal, b)
        self.spread.mult(self.solver.solve(b), nodal)
        u.x.array[: nodal.local_size] = nodal.array
        u.x.scatter_forward()
        return u

    def _numbered(self, group: Ints) -> tuple[Ints, int]:
        """The unknown of each owned node, or −1, and the number of unknowns on this rank.

        The shared unknowns come first, and belong to rank 0.
        """
        free, comm = group == _FREE, self.on.comm
        count = int(free.sum())
        first = self.shared + (comm.exscan(count) or 0)
        unknown = np.where(free, first + np.cumsum(free), group) - 1
        return unknown, count + self.shared * (comm.rank == 0)

    def _from_vertices(self) -> Any:
        """The matrix that interpolates linearly from the unknowns at vertices to all of them."""
        on, dofs = self.on, self.on.V.dofmap.list
        weights = reference(on.layout.cell_type, 1).tabulate(on.element.nodes)[0]
        corners = weights.shape[1]
        cell, node = np.divmod(
            _on_owned_nodes(on, np.arange(dofs.size).reshape(dofs.shape)), len(weights)
        )
        coarse, coarse_count = self._numbered(np.where(node < corners, self.group, _ZERO))
        with_ghosts = fem.Function(on.V).x
        with_ghosts.array[: len(coarse)] = coarse
        with_ghosts.scatter_forward()

        # PETSc leaves out entries whose index is negative.
        values = weights[node]
        rows = np.where(
            (self.group == _FREE)[:, None] & (values > 1e-12), self.unknown[:, None], -1
        )
        columns = with_ghosts.array[dofs[cell, :corners]]
        shared = np.arange(self.shared * (on.comm.rank == 0))
        matrix = PETSc.Mat().createAIJ(((self.count, None), (coarse_count, None)), comm=on.comm)
        matrix.setPreallocationCOO(*(_indices(np.append(i, shared)) for i in (rows, columns)))
        matrix.setValuesCOO(np.append(values, np.ones(len(shared))))
        return matrix


def _on_owned_nodes(on: Discretisation, values: Ints) -> Ints:
    """For each node that this rank owns, one of the `values` (cells, nodes) that it has."""
    index_map = on.V.dofmap.index_map
    of_node = np.empty(index_map.size_local + index_map.num_ghosts, dtype=int)
    of_node[on.V.dofmap.list] = values
    return of_node[: index_map.size_local]


def _indices(numbers: Any) -> Ints:
    return numbers.astype(PETSc.IntType)
