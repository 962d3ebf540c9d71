"""Both bounds by NGSolve at degree 2, on a large mesh without holes, by each of its solvers."""

from typing import Any

import ngsolve as ng
from peer_solvers import TWIST, Drawing, factorising, netgen_geometry

PRANDTL, WARPING = ".*", ""  # the boundaries on which each problem's solution is zero


def large_by_ngsolve(
    drawing: Drawing, size: float, halvings: int, solver: str
) -> tuple[float, float, int]:
    """The bounds, and the number of unknowns, on a mesh of this `size` that is then halved.

    `solver` is "sparsecholesky", or a preconditioner for conjugate gradients: NGSolve's
    "multigrid", "h1amg" or "bddc"; or "two-level", which is multigrid at degree 1 plus Gauss-Seidel
    at degree 2, so that both problems share the large matrix.
    """
    mesh = ng.Mesh(netgen_geometry(drawing, {}).GenerateMesh(maxh=size))
    order = {"multigrid": 2, "two-level": 1}.get(solver)
    systems = [_system(mesh, order, fixed, "multigrid") for fixed in (PRANDTL, WARPING) if order]
    for _ in range(halvings):
        for a, _ in systems:  # geometric multigrid needs the matrix of each level
            a.Assemble()
        mesh.Refine()
    if any(edge.apex for edge in drawing.loops[0]):
        mesh.Curve(2)
    V = ng.H1(mesh, order=2)
    if solver == "sparsecholesky":
        return *factorising(V, ng.dx, 0, "both", condense=False), V.ndof

    systems = systems or [_system(mesh, 2, fixed, solver) for fixed in (PRANDTL, WARPING)]
    operators = [(a.Assemble().mat, preconditioner.mat) for a, preconditioner in systems]
    u, w = V.TnT()
    if solver == "two-level":
        matrix = ng.BilinearForm(ng.grad(u) * ng.grad(w) * ng.dx).Assemble().mat
        up = ng.Embedding(V.ndof, ng.IntRange(0, mesh.nv))  # the basis is hierarchical
        free = ~V.GetDofs(mesh.Boundaries(PRANDTL)), V.FreeDofs()
        operators = [
            (matrix, up @ multigrid @ up.T + matrix.CreateSmoother(unknowns, GS=True))
            for (_, multigrid), unknowns in zip(operators, free, strict=True)
        ]
    lower = _energy(*operators[0], 2 * w)
    polar = ng.Integrate(TWIST * TWIST, mesh, order=4)
    return lower, polar - _energy(*operators[1], TWIST * ng.grad(w)), V.ndof


def _system(mesh: Any, order: int, fixed: str, solver: str) -> tuple[Any, Any]:
    u, w = ng.H1(mesh, order=order, dirichlet=fixed).TnT()
    integrand = ng.grad(u) * ng.grad(w)
    if fixed == WARPING:
        # Mass holds the free constant. Only a trace may enter the solution, but a level that merely
        # preconditions takes more, lest it amplify round-off until the iteration stalls.
        integrand += (1e-11 if order == 2 else 1e-4) * u * w
    a = ng.BilinearForm(integrand * ng.dx, symmetric=True)
    coarse = {"coarsetype": "h1amg"} if solver == "bddc" else {}
    return a, ng.Preconditioner(a, solver, **coarse)


def _energy(matrix: Any, preconditioner: Any, load: Any) -> float:
    """f·K⁻¹f, whose error is the square of the solver's tolerance."""
    f = ng.LinearForm(load * ng.dx).Assemble().vec
    inverse = ng.CGSolver(matrix, preconditioner, tol=1e-7, maxiter=1000, printrates=False)
    return ng.InnerProduct(f, (inverse * f).Evaluate())
