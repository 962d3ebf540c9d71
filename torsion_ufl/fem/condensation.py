"""Eliminating the nodes that only one cell has, for all cells at once."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..mesh.layout import Layout
from ..support.arrays import Floats, Ints
from .discretisation import Discretisation

_FEW_ENTRIES = 100_000  # of all cells, for which a NumPy call costs more than a copy
_FEW_ROWS = 24  # that LAPACK inverts faster than by halves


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
        invert = _definite_inverse if definite else np.linalg.inv
        if 0 < len(space.cells) * (rim + inner) ** 2 < _FEW_ENTRIES:
            numbers, blocks = map(np.concatenate, zip(*pieces, strict=True))
            pieces = [(numbers, blocks)]
        for cells, K in pieces:
            inner_inverse[cells] = inverse = invert(K[:, rim:, rim:])
            inwards[cells] = extension = -(inverse @ K[:, rim:, :rim])
            condensed = K[:, :rim, :rim] + K[:, :rim, rim:] @ extension
            matrices[cells] = _blind_to_constants(condensed) if definite else condensed
            if not definite:
                outwards[cells] = -(K[:, :rim, rim:] @ inverse).transpose(0, 2, 1)
        return cls(space, matrices, inner_inverse, inwards, outwards, definite)


class FreeSides:
    """One side on the boundary of each cell that has any, eliminated too.

    In a thin wall these are half of all edges. The `matrices` are left with nothing on them.
    """

    def __init__(self, condensed: Condensed) -> None:
        space = condensed.space
        on_boundary = space.layout.edges.on_boundary[space.cells]
        self._cells = np.flatnonzero(on_boundary.any(axis=1))
        nodes = space.element.side_nodes[on_boundary[self._cells].argmax(axis=1), 2:]
        self._nodes = self._cells[:, None], nodes
        rows = condensed.matrices[self._nodes]
        self._inverse = np.linalg.inv(np.take_along_axis(rows, nodes[:, None], axis=2))
        self._extension = self._inverse @ rows
        self.matrices = condensed.matrices.copy()
        self.matrices[self._cells] -= rows.mT @ self._extension

    @staticmethod
    def edges(layout: Layout) -> Ints:
        """Those of all ranks."""
        of_cell, on_boundary = layout.edges.of_cell, layout.edges.on_boundary
        cells = np.flatnonzero(on_boundary.any(axis=1))
        return of_cell[cells, on_boundary[cells].argmax(axis=1)]

    def solved(self, solve: Callable[[Floats], Floats], load: Floats) -> Floats:
        """The values (cells, rim) for a `load`, from a `solve` that leaves these sides at zero."""
        own, passed = load[self._nodes][..., None], load.copy()
        passed[self._cells] -= (self._extension.mT @ own)[..., 0]
        values = solve(passed)
        others = values[self._cells, :, None]
        values[self._nodes] = (self._inverse @ own - self._extension @ others)[..., 0]
        return values


def _blind_to_constants(matrices: Floats) -> Floats:
    """Symmetric, and without the round-off in the sums of rows, where those should be zero.

    It has the same sign in all cells and acts on the offset of ψ, which would cost three digits.
    """
    matrices = (matrices + matrices.mT) * 0.5
    diagonal, sums = np.einsum("cii->ci", matrices), matrices @ np.ones(matrices.shape[2])
    diagonal -= sums * (np.abs(sums) < 1e-6 * diagonal)
    return matrices


def _definite_inverse(matrices: Floats) -> Floats:
    """By halves, through Schur's complement: twice as fast as LAPACK's pivoting on 30 rows."""
    if (rows := matrices.shape[1]) <= _FEW_ROWS:
        return np.linalg.inv(matrices)
    a, b, inverse = slice(rows // 2), slice(rows // 2, rows), np.empty(matrices.shape)
    first = _definite_inverse(matrices[:, a, a])
    coupling = first @ matrices[:, a, b]
    inverse[:, b, b] = last = _definite_inverse(matrices[:, b, b] - matrices[:, b, a] @ coupling)
    inverse[:, a, b] = mixed = -(coupling @ last)
    inverse[:, b, a] = mixed.mT
    inverse[:, a, a] = first - mixed @ coupling.mT
    return inverse
