"""Refining until the bounds on J are close enough.

Each cell's share of the gap between the bounds says where the error is. At a corner of angle α the
solution goes as r^λ with λ = π/α, so a ring of graded cells there gains a known factor.
"""

import math
from collections.abc import Callable

import numpy as np

from ..fem.torsion import Torsion
from ..mesh.layout import Layout
from ..mesh.refine import GRADING, grade, halve
from ..support.arrays import Floats
from .options import MAX_DEGREE

_PASSES = 40
_MANY_CELLS = 1000  # an outline with so much detail has small cells, which need a lower degree
_SMALLEST_CELL = 1e-11  # of the largest coordinate; smaller cells would be mostly round-off


def degree_for(tol: float) -> int:
    """The degree that usually reaches `tol` fastest."""
    return 3 + sum(tol < limit for limit in (3e-3, 3e-4, 3e-5, 3e-6, 3e-9))


def refine_to(
    tol: float,
    layout: Layout,
    degree: int,
    solve: Callable[[Layout, int], Torsion],
    *,
    fixed_degree: bool,
    max_dofs: int,
) -> tuple[Torsion, str | None]:
    """The best solution, and the reason if it falls short of `tol`. Collective."""
    if not fixed_degree and len(layout) > _MANY_CELLS:
        degree = max(degree - math.ceil(math.log2(len(layout) / _MANY_CELLS)), min(degree, 4))
    corners = _Corners(layout)
    expected = corners.expected_errors(layout, degree) / tol
    graded = corners.graded(layout, expected / _threshold(expected))
    if graded.dofs(degree) <= max_dofs:
        layout = graded
    while not fixed_degree and degree > 2 and layout.dofs(degree) > max_dofs:
        degree -= 1

    best = solution = solve(layout, degree)
    for _ in range(_PASSES):
        if solution.relative_gap <= tol:
            return solution, None
        best = min(solution, best, key=lambda s: s.relative_gap)
        allowed = max(tol * solution.bounds[0] - 2 * solution.round_off, solution.round_off / 10)
        errors = solution.errors() / max(allowed, tol * solution.GJ / 100)
        if errors.sum() <= 1 or solution.relative_gap > 100 * best.relative_gap:
            return best, "round-off allows no more"

        # Near the budget, ask for less, to spend what is left on the largest errors.
        for patience in (1, 4, 16, 64, 1e3, 1e4, 1e6, 1e8):
            finer, higher = _step(layout, degree, errors / patience, corners, fixed_degree)
            if finer.dofs(higher) <= max_dofs:
                break
        if not 1.1 ** (patience > 1) * layout.dofs(degree) < finer.dofs(higher) <= max_dofs:
            limit = f"the budget of {max_dofs:,} unknowns is spent"
            return best, limit if patience > 1 else "cells are as small as round-off allows"
        layout, degree = finer, higher
        solution = solve(layout, degree)
    return best, f"{_PASSES} refinements were not enough"


class _Corners:
    def __init__(self, layout: Layout) -> None:
        self.vertices, self.angles = layout.joints()
        # A jump in curvature acts like a right angle, r² log r.
        self.smooth = np.abs(self.angles - 180) < 0.1
        self.exponents = np.where(self.smooth, 2.0, 180 / self.angles)

    def expected_errors(self, layout: Layout, degree: int) -> Floats:
        """Each corner's part of the relative gap before any solve.

        The stress around a corner is taken to be the section's mean; the constants are fitted.
        """
        kink = np.minimum(np.abs(self.angles - 180) / 90, 1) ** 2
        strength = np.select(
            [self.smooth, self.exponents < 1.5, self.exponents < 4], [15, 5 * kink, 130], 0
        )
        share = self._sizes(layout) ** 2 / layout.area
        return strength * share * degree ** (-4 * self.exponents)

    def graded(self, layout: Layout, excess: Floats) -> Layout:
        """Graded so that the error at each corner falls by the factor `excess`."""
        wanted = np.ceil(np.log(np.maximum(excess, 1)) / (2 * self.exponents * -math.log(GRADING)))
        room = self._sizes(layout) / (_SMALLEST_CELL * np.abs(layout.points).max())
        layers = np.minimum(wanted, np.log(room) // -math.log(GRADING))
        return grade(layout, self.vertices, layers.astype(int))

    def _sizes(self, layout: Layout) -> Floats:
        size = np.full(layout.vertex_count, np.inf)
        for ends in layout.edges.vertices.T:
            np.minimum.at(size, ends, layout.edge_lengths)
        return size[self.vertices]


def _step(
    layout: Layout, degree: int, errors: Floats, corners: _Corners, fixed_degree: bool
) -> tuple[Layout, int]:
    """The next mesh and degree, for `errors` that should sum to less than 1."""
    threshold = _threshold(errors)
    marked = errors > threshold
    at_vertex = np.zeros(layout.vertex_count)
    np.maximum.at(at_vertex, layout.cells, errors[:, None])
    excess = at_vertex[corners.vertices] / threshold

    if not fixed_degree and degree < MAX_DEGREE and marked.mean() > 0.2:
        degree, marked, excess = degree + 1, errors > 4 * threshold, excess / 2
    smallest = 2 * _SMALLEST_CELL * np.abs(layout.points).max()
    marked &= layout.edge_lengths[layout.edges.of_cell].min(axis=1) > smallest
    return corners.graded(halve(layout, marked), excess / 4**corners.exponents), degree


def _threshold(errors: Floats) -> float:
    """The error below which cells may stay: together they use at most a half of what is allowed.

    It is a power of two, so that round-off never decides between cells of equal error. That keeps
    the mesh the same on any number of ranks.
    """
    ordered = np.sort(errors)
    first_over = np.searchsorted(np.cumsum(ordered), 0.5)
    return (
        2.0 ** math.floor(math.log2(ordered[first_over])) if first_over < len(errors) else math.inf
    )
