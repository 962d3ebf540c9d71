"""The PETSc solver for a system, chosen by its size. PETSc options `torsion_*` override."""

from collections.abc import Callable
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..errors import SolverError

_PREFIX = "torsion_"
_SMALL = 10_000  # unknowns that PETSc's own factorisation does faster than MUMPS
_LARGE = 50_000  # unknowns past which multigrid is faster than factorising
STRETCHED = 8  # the ratio of a cell's sides past which multigrid's smoother stops working


class Solver:
    """Factorises once, or sets multigrid up once, for any number of right sides. Collective."""

    def __init__(
        self,
        matrix: Any,
        dofs: Any,
        stretched: Any,
        from_vertices: Callable[[], Any] | None = None,
    ) -> None:
        if not isinstance(matrix, PETSc.Mat):  # a discretisation, its matrix and the interpolation
            on, matrix, from_vertices = matrix, dofs, stretched if matrix.degree > 1 else None
            dofs, stretched = on.dofs, on.stretch >= STRETCHED
        matrix.setOption(PETSc.Mat.Option.SPD, True)
        self.matrix, self.dofs = matrix, dofs
        self.iterative = dofs > _LARGE and not stretched
        self.ksp = (
            self._multigrid(from_vertices and from_vertices()) if self.iterative else self._direct()
        )

    def solve(self, b: Any) -> Any:
        x = b.duplicate()
        if b.size == 0:  # every node lies on the outline
            return x
        try:
            self.ksp.solve(b, x)
            if self.iterative and not self.ksp.is_converged:
                self.iterative, self.ksp = False, self._direct()
                self.ksp.solve(b, x)
        except PETSc.Error as error:
            raise SolverError(f"PETSc failed on {self.dofs:,} unknowns: {error}") from error
        if not self.ksp.is_converged or not np.isfinite(x.norm()):
            reasons = {v: k for k, v in vars(PETSc.KSP.ConvergedReason).items() if k.isupper()}
            raise SolverError(
                f"the linear solver failed on {self.dofs:,} unknowns: "
                f"{reasons[self.ksp.reason]} after {self.ksp.its} iterations"
            )
        return x

    def _direct(self) -> Any:
        ksp = self._create("preonly")
        if self.matrix.comm.size == 1 and self.matrix.size[0] <= _SMALL:
            ksp.pc.setType("lu")
        else:
            ksp.pc.setType("cholesky")
            ksp.pc.setFactorSolverType("mumps")
        ksp.setFromOptions()
        return ksp

    def _multigrid(self, from_vertices: Any) -> Any:
        """Conjugate gradients, with smoothing at the full degree and algebraic multigrid below."""
        ksp = self._create("cg")
        ksp.setNormType(PETSc.KSP.NormType.NATURAL)
        ksp.setTolerances(rtol=1e-12, atol=0, max_it=300)
        linear = ksp.pc
        if from_vertices:
            ksp.pc.setType("mg")
            ksp.pc.setMGLevels(2)
            ksp.pc.setMGInterpolation(1, from_vertices)
            smoother, coarse = ksp.pc.getMGSmoother(1), ksp.pc.getMGCoarseSolve()
            smoother.setOperators(self.matrix)
            smoother.setType("richardson")
            smoother.setTolerances(max_it=1)
            smoother.pc.setType("sor")
            coarse.setOperators(self.matrix.ptap(from_vertices))
            linear = coarse.pc
        linear.setType("gamg")
        # Aggressive coarsening costs iterations in 2D, and its set-up is slower on several ranks.
        options = PETSc.Options(linear.getOptionsPrefix())
        if "pc_gamg_aggressive_coarsening" not in options:
            options["pc_gamg_aggressive_coarsening"] = 0
        ksp.setFromOptions()
        return ksp

    def _create(self, method: str) -> Any:
        ksp = PETSc.KSP().create(self.matrix.comm)
        ksp.setOptionsPrefix(_PREFIX)
        ksp.setOperators(self.matrix)
        ksp.setType(method)
        return ksp
