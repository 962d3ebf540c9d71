"""The PETSc solver for a system, chosen by its size. PETSc options `torsion_*` override."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..errors import SolverError
from ..support import memory

# The limits are where the times crossed on one core, for rolled profiles, an extrusion, a square
# and an ellipse. A report needs about five right sides.
_STRETCHED = 8  # the ratio of a cell's sides past which multigrid's smoother stops working
_SMALL = 5_000  # rows that PETSc's own factorisation does faster than MUMPS
_LARGE = 50_000  # unknowns past which multigrid is faster than factorising, at a low degree
_HIGH_DEGREE = 20  # entries in a row of triangles of degree 4, from which on smoothing is slow
_HUGE = 500_000  # rows past which factors take gigabytes, so that multigrid is used at any degree
_PATIENCE = 100  # iterations of multigrid, which needs 15 to 30 where it works
# Round-off hides a zero pivot, but leaves a residual of the size of the right side.
_NO_SOLUTION = 1e-3

_PREFIX = "torsion_"
_GAMG = {
    # Aggressive coarsening costs iterations in 2D, and its set-up is slower on several ranks.
    "pc_gamg_aggressive_coarsening": 0,
    "mg_levels_ksp_type": "richardson",
    "mg_levels_ksp_max_it": 1,
    "mg_levels_pc_type": "sor",
}
_HAS_MUMPS = PETSc.Sys.hasExternalPackage("mumps")
# MUMPS's controls (ICNTL) and error codes (INFOG(1)).
_ORDERING, _WORKSPACE = 7, 14
_QAMD = 6  # minimum degree that allows for a hole's dense row; it orders 2D meshes fastest
_SPARE_WORKSPACE = (50, 400, 3000)  # per cent above MUMPS's own estimate, tried in turn
_WORKSPACE_TOO_SMALL = (-8, -9, -11, -12, -14, -15, -17, -20)
_ALLOCATION_FAILED = (-5, -7, -13)


class Solver:
    """Factorises once, or sets multigrid up once, for any number of right sides. Collective.

    Args:
        matrix: A square PETSc matrix, with both of its triangles.
        dofs: The number of unknowns on all ranks, before any were eliminated.
        stretch: Gives the largest ratio of a cell's sides. It is called only for a large system.
        at_vertices: Makes the matrix of the unknowns at vertices, and the one that interpolates
            from those to all. It is called only for multigrid, and is None at degree 1.
        definite: Whether the matrix is known to be symmetric and positive definite. If not, it
            is factorised with pivoting, and each solution is checked.
        narrow: Whether the mesh is a wall of one or two cells across, which fills in least when it
            is eliminated from end to end.
    """

    def __init__(
        self,
        matrix: Any,
        dofs: int,
        stretch: Callable[[], float],
        at_vertices: Callable[[], tuple[Any, Any]] | None = None,
        *,
        definite: bool = True,
        narrow: bool = False,
    ) -> None:
        if definite:
            matrix.setOption(PETSc.Mat.Option.SPD, True)
        # PETSc takes a pivot below 2e-14 for zero, and compliances in SI units come close to that.
        least = matrix.getDiagonal().min()[1] if definite and matrix.size[0] else 1
        self.scale = 2.0 ** -round(np.log2(least)) if 0 < least < 1e-6 else 1
        if self.scale != 1:
            matrix.scale(self.scale)
        self.matrix, self.dofs, self.definite = matrix, dofs, definite
        self.iterative = (
            definite and dofs > _LARGE and stretch() < _STRETCHED and _suits_multigrid(matrix)
        )
        with self._reporting():
            if self.iterative:
                self.ksp = _multigrid(matrix, at_vertices() if at_vertices else None, self.scale)
            else:
                self.ksp = _factorised(matrix, definite, narrow)

    def solve(self, b: Any) -> Any:
        """Solve for one right side, by factorising after all if multigrid fails. Collective.

        Args:
            b: The right side, a PETSc vector.

        Returns:
            The solution, a new PETSc vector.
        """
        x = b.duplicate()
        if b.size == 0:  # every node lies on the outline
            return x
        with self._reporting():
            self.ksp.solve(b, x)
            if self.iterative and not self.ksp.is_converged:
                self.iterative, self.ksp = False, _factorised(self.matrix, self.definite)
                self.ksp.solve(b, x)
        if not self.ksp.is_converged or not np.isfinite(x.norm()):
            reasons = {v: k for k, v in vars(PETSc.KSP.ConvergedReason).items() if k.isupper()}
            raise SolverError(
                f"the linear solver failed on {self.dofs:,} unknowns: "
                f"{reasons[self.ksp.reason]} after {self.ksp.its} iterations"
            )
        if not self.definite and (self.matrix @ x - b).norm() > _NO_SOLUTION * b.norm():
            raise SolverError(f"the matrix of {self.dofs:,} unknowns is singular")
        x.scale(self.scale)
        return x

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except PETSc.Error as error:
            if memory.ran_out(error):
                raise
            raise SolverError(f"PETSc failed on {self.dofs:,} unknowns: {error}") from error


def _suits_multigrid(matrix: Any) -> bool:
    rows, entries = matrix.size[0], matrix.getInfo(PETSc.Mat.InfoType.GLOBAL_SUM)["nz_used"]
    return rows > _HUGE or entries < _HIGH_DEGREE * rows


def _factorised(matrix: Any, definite: bool, narrow: bool = False) -> Any:
    """A direct solver. MUMPS often underestimates its workspace on several ranks, and gets more."""
    for spare in _SPARE_WORKSPACE:
        ksp = _direct(matrix, definite, narrow)
        if ksp.pc.type not in ("cholesky", "lu") or ksp.pc.getFactorSolverType() != "mumps":
            break
        ksp.pc.setFactorSetUpSolverType()
        factor = ksp.pc.getFactorMatrix()
        factor.setMumpsIcntl(_ORDERING, _QAMD)
        factor.setMumpsIcntl(_WORKSPACE, spare)
        ksp.setUp()
        status = factor.getMumpsInfog(1)
        if status in _ALLOCATION_FAILED:
            raise MemoryError(memory.ADVICE)
        if status not in _WORKSPACE_TOO_SMALL:
            break
    return ksp


def _direct(matrix: Any, definite: bool, narrow: bool) -> Any:
    ksp = _create(matrix, "preonly")
    if _HAS_MUMPS and matrix.size[0] > (_SMALL if definite else 0):
        ksp.pc.setType("cholesky" if definite else "lu")
        ksp.pc.setFactorSolverType("mumps")
    else:  # PETSc's LU is faster than its Cholesky, and serial: each rank factorises a copy
        ksp.pc.setType("lu" if matrix.comm.size == 1 else "redundant")
        if matrix.comm.size == 1:
            ksp.pc.setFactorOrdering("rcm" if narrow else "qmd")
    ksp.setFromOptions()
    return ksp


def _multigrid(matrix: Any, at_vertices: tuple[Any, Any] | None, scale: float) -> Any:
    """Conjugate gradients, with smoothing at the full degree and algebraic multigrid below."""
    ksp = _create(matrix, "cg")
    ksp.setNormType(PETSc.KSP.NormType.NATURAL)
    ksp.setTolerances(rtol=1e-12, atol=0, max_it=_PATIENCE)
    linear, options = ksp.pc, dict[str, Any]()
    if at_vertices:
        coarse_matrix, interpolation = at_vertices
        coarse_matrix.scale(scale)
        ksp.pc.setType("mg")
        ksp.pc.setMGLevels(2)
        ksp.pc.setMGInterpolation(1, interpolation)
        down, up = ksp.pc.getMGSmootherDown(1), ksp.pc.getMGSmootherUp(1)
        up.appendOptionsPrefix("up_")
        for smoother, sweep in ((down, "forward"), (up, "backward")):  # together symmetric
            smoother.setOperators(matrix)
            smoother.setType("richardson")
            smoother.setTolerances(max_it=1)
            smoother.pc.setType("sor")
            options[f"{smoother.getOptionsPrefix()}pc_sor_local_{sweep}"] = True
        coarse = ksp.pc.getMGCoarseSolve()
        coarse.setOperators(coarse_matrix)
        linear = coarse.pc
    linear.setType("gamg")
    options |= {linear.getOptionsPrefix() + name: value for name, value in _GAMG.items()}
    with _default_options(options):
        ksp.setFromOptions()
        ksp.setUp()
    return ksp


def _create(matrix: Any, method: str) -> Any:
    ksp = PETSc.KSP().create(matrix.comm)
    ksp.setOptionsPrefix(_PREFIX)
    ksp.setOperators(matrix)
    ksp.setType(method)
    return ksp


@contextmanager
def _default_options(defaults: dict[str, Any]) -> Iterator[None]:
    """Lend PETSc's global database options that petsc4py has no call for, unless it has them."""
    options = PETSc.Options()
    lent = [name for name in defaults if name not in options]
    for name in lent:
        options[name] = defaults[name]
    try:
        yield
    finally:
        for name in lent:
            del options[name]
