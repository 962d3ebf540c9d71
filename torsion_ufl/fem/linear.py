"""The Laplace problems of a section on PETSc: one matrix, and one solver for all its loads."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from dolfinx import cpp, fem, la
from dolfinx.fem import petsc
from petsc4py import PETSc

from .. import forms
from ..arrays import Ints
from ..errors import SolverError
from ..mesh.layout import SIDES
from .discretisation import Discretisation

OPTIONS_PREFIX = "torsion_"
DIRECT_LIMIT = 150_000  # unknowns


class Laplacian:
    """The stiffness matrix, with the two kinds of boundary condition that sections need."""

    def __init__(self, on: Discretisation) -> None:
        PETSc.garbage_cleanup(on.comm)
        self.on = on
        first, *others = on.forms(forms.stiffness, on.V, on.V, accurate=False)
        self.matrix = _matrix(on, first, others)

    @cached_property
    def neumann(self) -> "System":
        """No flux through the boundary. One node of each part is held, to fix the free constant."""
        layout = self.on.layout
        vertices = layout.cells[self.on.cells]
        group = np.full(self.on.V.dofmap.list.shape, -1)
        group[:, : vertices.shape[1]] = np.where(layout.part[vertices] == vertices, 0, -1)
        return System(self.on, self.matrix, group, 0)

    def prandtl(self) -> "System":
        """Zero on the outline, and one unknown constant on each hole."""
        layout, cells = self.on.layout, self.on.cells
        hole = layout.hole[layout.cells[cells]]
        group = np.full(self.on.V.dofmap.list.shape, -1)
        rows, sides = np.nonzero(layout.edges.on_boundary[cells])
        of_side = hole[rows, SIDES[layout.cell_type][sides, 0]]
        group[rows[:, None], self.on.element.side_nodes[sides]] = of_side[:, None]
        group[:, : hole.shape[1]] = hole
        return System(self.on, self.matrix, group, int(layout.hole.max()))


class System:
    """Pᵀ K P, where P gives each node the value of its unknown.

    `group` has a number for each node of each local cell: −1 for an unknown of its own, 0 for the
    value zero, and 1 to `shared` for the unknown that it shares with others.
    """

    def __init__(self, on: Discretisation, matrix: Any, group: Ints, shared: int) -> None:
        self.on = on
        self.spread = _spread(on, group, shared)
        self.ksp = None
        if shared:
            self.ksp = _solver(on, matrix.ptap(self.spread))
        elif self.spread.getSize()[1]:  # P only leaves nodes out, which has a faster way
            free = np.flatnonzero(np.diff(self.spread.getValuesCSR()[0])) + matrix.owner_range[0]
            rows = PETSc.IS().createGeneral(free.astype(PETSc.IntType), on.comm)
            self.ksp = _solver(on, matrix.createSubMatrix(rows, rows))

    def solve(self, load: Callable[..., Any], *args: Any, accurate: bool = True) -> Any:
        """The solution for the linear form `load(chart, *args, w)`. Collective."""
        on, u = self.on, fem.Function(self.on.V)
        if self.ksp is None:
            return u
        for form in on.forms(load, *args, on.V, accurate=accurate):
            fem.assemble_vector(u.x.array, form)
        u.x.scatter_reverse(la.InsertMode.add)
        (b, full), owned = self.spread.createVecs(), on.V.dofmap.index_map.size_local
        x = b.duplicate()
        full.array[:] = u.x.array[:owned]
        self.spread.multTranspose(full, b)
        try:
            self.ksp.solve(b, x)
        except PETSc.Error as error:
            raise SolverError(f"PETSc failed on {on.dofs:,} unknowns: {error}") from error
        if not self.ksp.is_converged or not np.isfinite(x.norm()):
            reasons = {v: k for k, v in vars(PETSc.KSP.ConvergedReason).items() if k.isupper()}
            raise SolverError(
                f"the linear solver failed on {on.dofs:,} unknowns: "
                f"{reasons[self.ksp.reason]} after {self.ksp.its} iterations"
            )
        self.spread.mult(x, full)
        u.x.array[:owned] = full.array
        u.x.scatter_forward()
        return u


def _matrix(on: Discretisation, first: Any, others: list[Any]) -> Any:
    pattern = fem.create_sparsity_pattern(first)
    for form in others:
        fem.build_sparsity_pattern(pattern, form)
    pattern.finalize()
    matrix = cpp.la.petsc.create_matrix(on.comm, pattern, None)
    for form in (first, *others):
        petsc.assemble_matrix(matrix, form)
    matrix.assemble()
    return matrix


def _spread(on: Discretisation, group: Ints, shared: int) -> Any:
    index_map = on.V.dofmap.index_map
    of_node = np.empty(index_map.size_local + index_map.num_ghosts, dtype=int)
    of_node[on.V.dofmap.list] = group
    of_node = of_node[: index_map.size_local]

    # The shared unknowns come first, and belong to rank 0.
    free, count = of_node < 0, int((of_node < 0).sum())
    first = shared + (on.comm.exscan(count) or 0)
    column = np.where(free, first + np.cumsum(free) - 1, of_node - 1)
    row_starts = np.concatenate([[0], np.cumsum(column >= 0)])
    column = column[column >= 0]
    sizes = (len(of_node), None), (count + shared * (on.comm.rank == 0), None)
    csr = row_starts.astype(PETSc.IntType), column.astype(PETSc.IntType), np.ones(len(column))
    return PETSc.Mat().createAIJ(sizes, csr=csr, comm=on.comm)


def _solver(on: Discretisation, matrix: Any) -> Any:
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    ksp = PETSc.KSP().create(on.comm)
    ksp.setOperators(matrix)
    ksp.setType("preonly")
    ksp.pc.setType("cholesky")
    if on.comm.size > 1 or on.dofs > 20_000:
        ksp.pc.setFactorSolverType("mumps")
    else:
        ksp.pc.setType("lu")
        ksp.pc.setFactorOrdering("nd")
    ksp.setOptionsPrefix(OPTIONS_PREFIX)
    ksp.setFromOptions()
    return ksp
