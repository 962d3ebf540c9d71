"""Equilibrium of elements that are given by modes of deformation B and their stiffnesses k.

With k = C Cᵀ and G = Cᵀ B assembled, the equations are s = G u and Gᵀ s = f. The stiffness
matrix GᵀG squares the condition number, which grows as the fourth power of the number of
elements in a slender span. So its factors only serve to correct u and s until they settle,
and where they are too poor for that, the two equations are factorised as they stand.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import norm, splu

from ..errors import SolverError
from ..support.arrays import Floats, Ints, Mask

type Inverse = Callable[[Floats], tuple[Floats, Floats]]  # f ↦ (u, s)

_ACCEPTED = 1e-9  # the relative size of the last correction


class Equilibrium(NamedTuple):
    """The solution: displacements and reactions by freedom, and forces by element and mode."""

    displacements: Floats
    reactions: Floats
    forces: Floats  # (elements, modes)


def equilibrium(B: Floats, k: Floats, freedoms: Ints, loads: Floats, free: Mask) -> Equilibrium:
    """Solve for the displacements and forces.

    Args:
        B: Each element's modes of deformation, (elements, modes, its freedoms).
        k: Their stiffnesses, (elements, modes, modes).
        freedoms: The numbers of B's columns among all freedoms.
        loads: The force on each freedom.
        free: Which freedoms are unknown. The others are zero.

    Returns:
        The solution.
    """
    elements, modes, _ = B.shape
    idle = np.eye(modes) * (k == 0)  # a mode without stiffness: warping that is switched off
    C = np.linalg.cholesky(k + idle) - idle
    rows, columns = np.broadcast_arrays(
        np.arange(elements * modes).reshape(elements, modes, 1), freedoms[:, None]
    )
    entries = C.swapaxes(1, 2) @ B
    kept = entries != 0
    G = sparse.csc_array(
        (entries[kept], (rows[kept], columns[kept])), shape=(elements * modes, len(loads))
    )
    u, s = np.zeros(len(loads)), np.zeros(elements * modes)
    if loads[free].any():
        u[free], s = _solve(G[:, free], loads[free])
    forces = np.einsum("nij,nj->ni", C, s.reshape(elements, modes))
    return Equilibrium(u, np.where(free, 0, G.T @ s - loads), forces)


def _solve(G: sparse.csc_array, f: Floats) -> tuple[Floats, Floats]:
    scale = 1 / norm(G, axis=0)  # so that the units of the freedoms do not matter
    G, f = G @ sparse.diags_array(scale), f * scale
    for factorised in (_stiffness_method, _mixed_method):
        try:
            inverse = factorised(G)
        except RuntimeError:  # SuperLU met a zero pivot
            continue
        u, s, change = _refined(G, f, inverse)
        if change < _ACCEPTED:
            return u * scale, s
    raise SolverError(
        "the equations cannot be solved to nine digits: the structure is nearly a mechanism, "
        "or its stiffnesses differ by too many orders of magnitude"
    )


def _stiffness_method(G: sparse.csc_array) -> Inverse:
    K = (G.T @ G).tocsc()
    factors = splu(K, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return lambda f: (u := factors.solve(f), G @ u)


def _mixed_method(G: sparse.csc_array) -> Inverse:
    modes, weight = G.shape[0], 1e-8  # about the least singular value at which GᵀG fails
    system = [[weight * sparse.eye_array(modes), -G], [G.T, None]]
    factors = splu(sparse.block_array(system, format="csc"))

    def inverse(f: Floats) -> tuple[Floats, Floats]:
        both = factors.solve(np.concatenate([np.zeros(modes), f]))
        return both[modes:] / weight, both[:modes]

    return inverse


def _refined(G: sparse.csc_array, f: Floats, inverse: Inverse) -> tuple[Floats, Floats, float]:
    """u, s and the size of their last correction, once corrections have ceased to shrink."""
    (u, s), last = inverse(f), np.inf
    while True:
        du, ds = inverse(f - G.T @ s)
        u, s = u + du, s + ds
        change = np.max([abs(du).max() / abs(u).max(), abs(ds).max() / abs(s).max()])
        if not 1e-14 < change < last / 2:
            return u, s, change
        last = change
