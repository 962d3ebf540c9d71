"""A user's own linear problem: its boundary condition, its free constants, and its soundness."""

from typing import Any

import numpy as np
from ufl import Form

from ..charts import Chart, Expr
from ..errors import InputError, SolverError, place
from ..support.arrays import EPS, Floats, Mask
from ..support.parallel import together
from .condensation import Condensed
from .discretisation import Discretisation
from .kernels import TEST, TRIAL, Nodal, OwnForm, kernel
from .linear import System, neumann, prandtl
from .program import Factors
from .reference import Rule
from .user_form import UserForm

BOUNDARIES = ("free", "zero", "prandtl")

# A matrix holds the constants if its rows sum to less than this share of their magnitudes: a few
# hundred roundings, and far below any term in u·w that fixes the constant to useful digits.
_ROW_SUM = 1e-13
# A step of iterative refinement changes a solution by about ε times the condition number. Where it
# changes the second digit, the equations are singular for all purposes.
_UNSTABLE = 1e-2
# A determinant that is negative by less than this share of the trace squared is a rounded zero.
_SEMIDEFINITE = 1e-12
_NOT_ELLIPTIC = (
    "is not elliptic near {}: its term in the two gradients is positive in one direction and "
    "negative in another, so that a condition on the whole boundary leaves the problem ill-posed"
)


def assembled(space: Discretisation, form: UserForm) -> Floats:
    """A user's form in each local cell, by the accurate rule everywhere. Collective."""
    build = OwnForm(form, space.mirror)
    values, hyperbolic = together(space.comm, lambda: _in_cells(space, build, form))
    infinite = ~np.isfinite(values).all(axis=tuple(range(1, values.ndim)))
    for faulty, fault in (infinite, "is not finite near {}"), (hyperbolic, _NOT_ELLIPTIC):
        if space.sum(int(faulty.sum())):
            cell = space.layout.cells[space.gathered(faulty).argmax()]
            near = space.layout.points[cell].mean(axis=0) + form.origin
            raise InputError(f"{form.name} {fault.format(place(near))}")
    return values


def solved(space: Discretisation, a: UserForm, L: UserForm, boundary: str, slack: float) -> Nodal:
    """The u with a(chart, u, w) = L(chart, w) for all w. Collective.

    Where a free boundary leaves a constant open, u has zero mean. The load must then balance, to
    the share `slack` of its magnitude; what is left is taken off evenly.
    """
    K, load = assembled(space, a), assembled(space, L)
    floating = _floating_parts(space, K) & (boundary == "free")
    try:
        pieces = [(np.arange(len(K)), K)]
        condensed = together(space.comm, lambda: Condensed.of(space, pieces, definite=False))
        if boundary == "free":
            system = neumann(condensed, floating)
        else:
            system = prandtl(condensed, free_holes=boundary == "prandtl")
        stable = _is_stable(system, K)
    except (np.linalg.LinAlgError, SolverError):
        stable = False
    if not stable:
        raise InputError(
            f"the form has no unique solution with the boundary {boundary!r}: its matrix is "
            "singular. It may lack a derivative in one direction, vanish in a part of the section, "
            "or stand at an eigenvalue"
        )
    return _balanced(system, K, load, floating, slack) if floating.any() else system.solve(load)


def _in_cells(space: Discretisation, build: OwnForm, form: UserForm) -> tuple[Floats, Mask]:
    """The form in each local cell, and the cells in which it is not elliptic."""
    args, nodes = (TRIAL, TEST)[2 - form.rank :], space.element.node_count
    kernels = {kind: kernel(build, space, kind, args) for kind in space.kinds}
    for found in kernels.values():
        form.check_terms(found)
    shape = kernels[space.kinds[0]].shape + (nodes,) * form.rank
    values, hyperbolic = np.zeros((len(space.cells), *shape)), np.zeros(len(space.cells), bool)
    for batch in space.accurate_quadrature:
        assert isinstance(batch.points, Rule)
        outputs, size = batch.run(kernels[batch.kind], args), (len(batch.cells), nodes**form.rank)
        integrals = [batch.points.integrate(terms, size) for terms in outputs]
        values[batch.cells] = np.hstack(integrals).reshape(-1, *shape)
        if form.rank == 2:
            hyperbolic[batch.cells] = _is_hyperbolic(outputs[0])
    return values, hyperbolic


def _is_hyperbolic(terms: dict[Factors, Any]) -> Mask:
    """For each cell, whether the A in ∇w·A∇u is positive in one direction and negative in one."""
    slopes = (1, 0), (0, 1)
    a, b, c, d = (terms.get(((0, i), (1, j)), 0.0) for i in slopes for j in slopes)
    with np.errstate(all="ignore"):
        negative = a * d - (b + c) ** 2 / 4 < -_SEMIDEFINITE * (np.abs(a) + np.abs(d)) ** 2
    return np.atleast_2d(negative).any(axis=1)


def _floating_parts(space: Discretisation, K: Floats) -> Mask:
    """The parts in which a constant solves the homogeneous equations."""
    resists = np.abs(K.sum(axis=2)).sum(axis=1) > _ROW_SUM * np.abs(K).sum(axis=(1, 2))
    return space.sum_by_part(resists) == 0


def _is_stable(system: System, K: Floats) -> bool:
    """Whether a rough load, which excites every mode, has a solution that round-off leaves be."""
    space = system.space
    rough = np.sin(1e3 * (1 + space.cells[:, None] + 0.618 * np.arange(K.shape[1])))
    load = rough * np.sqrt(np.abs(np.einsum("cii->ci", K)))
    u = system.solve(load).values
    change = system.solve(load - (K @ u[..., None])[..., 0]).values
    size, error = space.sum(np.array([np.abs(u).sum(), np.abs(change).sum()]))
    return bool(error <= _UNSTABLE * size)


def _balanced(system: System, K: Floats, load: Floats, floating: Mask, slack: float) -> Nodal:
    space = system.space
    even = space.assemble(_even_load, TEST)

    def with_reactions(f: Floats) -> tuple[Floats, Floats]:
        """The solution, and the force that it needs at the held node of each part."""
        u = system.solve(f).values
        return u, space.sum_by_part(f.sum(axis=1) - (K.sum(axis=1) * u).sum(axis=1))

    (u, reaction), (u_even, reaction_even) = with_reactions(load), with_reactions(even)
    magnitude = space.sum_by_part(np.abs(load).sum(axis=1))
    noise = 1e3 * EPS * space.sum_by_part((np.abs(K).sum(axis=1) * np.abs(u)).sum(axis=1))
    if (unbalanced := floating & (np.abs(reaction) > slack * magnitude + noise)).any():
        part = int(unbalanced.argmax())
        which = f" on part {part + 1}" * (len(floating) > 1)
        raise InputError(
            f"the problem has no solution with a free boundary: the load{which} does not balance "
            f"(it leaves {reaction[part]:.3g}). Subtract its mean, or hold the boundary with "
            "boundary='zero' or 'prandtl'"
        )
    u = (
        u
        - np.where(floating, reaction / np.where(floating, reaction_even, 1), 0)[space.part, None]
        * u_even
    )
    mean = space.sum_by_part((even * u).sum(axis=1)) / space.sum_by_part(even.sum(axis=1))
    return Nodal(u - (mean * floating)[space.part, None])


def _even_load(chart: Chart, w: Expr) -> Form:
    return w * chart.dA
