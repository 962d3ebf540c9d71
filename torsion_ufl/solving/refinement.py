"""Refining until the bounds on J are close enough.

The first mesh is graded by what its corners lead one to expect, which is mostly enough. If not,
each cell's share of the gap between the bounds says where the error is.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import InputError
from ..fem.discretisation import CellsTooLong
from ..fem.torsion import Torsion, noise_of
from ..geometry.composites.junctions import Junction
from ..mesh.layout import TOO_SLENDER, Layout
from ..mesh.refine import halve
from ..support.arrays import Floats
from .corners import SMALLEST_CELL, UNGRADED, Corners
from .options import MAX_DEGREE

type Solve = Callable[[Layout, int], Torsion]

# Past some cells, their own cost outweighs the fixed cost of a solve, and a lower degree pays.
_SOME_CELLS, _MANY_CELLS, _MANY_CORNERS = 150, 1000, 30
_PILOT = 2  # the degree of a first look at a large mesh
_GAIN = 6  # what each degree gains on the gap of a smooth solution at least, on a first mesh
_USUAL, _LOWEST = 8, 6  # degrees near round-off; lower ones need ever more cells there
_PASSES = 40
_HALVINGS = 20  # of cells that are too long for their curve


def degree_for(tol: float) -> int:
    """The degree that reached `tol` fastest on 21 profiles and polygons with few cells."""
    return round(np.interp(-math.log10(tol), (0, 3, 6, 10, 12), (3, 5, 8, 10, 11)))


def refine_to(
    tol: float,
    layout: Layout,
    degree: int,
    solve: Solve,
    *,
    fixed_degree: bool,
    max_dofs: int,
    junctions: Sequence[Junction] = (),
) -> tuple[Torsion, str | None]:
    """The best solution, and the reason if it falls short of `tol`. Collective."""
    corners, energy = Corners(layout, junctions), layout.cell_areas / layout.area
    highest = degree if fixed_degree else _highest_degree(layout, tol)
    # Those of the whole section count, since all constants but J are found there.
    cells, reentrant = layout.copies * len(layout), layout.copies * (corners.exponents < 1).sum()
    degree = min(degree - (not fixed_degree and cells > _SOME_CELLS), highest)
    large = cells > _MANY_CELLS or reentrant > _MANY_CORNERS
    if large and degree > _PILOT and layout.dofs(_PILOT) <= max_dofs:
        # A cheap solve shows which corners carry stress, and whether small cells do with less.
        pilot = solved_on(solve, layout, _PILOT)
        layout, energy = pilot.space.layout, pilot.space.gathered(pilot.energy) / pilot.GJ
        corners.learn(layout, energy, pilot.space.gathered(pilot.gap) / pilot.GJ, _PILOT)
        if not fixed_degree:
            if pilot.relative_gap <= tol:
                return pilot, None
            degree = min(
                degree, _PILOT + math.ceil(math.log(min(pilot.relative_gap, 1) / tol, _GAIN))
            )
    errors = corners.expected(layout, energy, degree) / tol
    if not large and degree < highest:
        at_next = corners.expected(layout, energy, degree + 1) / tol
        if errors.sum() > UNGRADED >= at_next.sum():  # which is quicker than any ring
            errors, degree = at_next, degree + 1
    if (graded := corners.prepared(layout, errors, degree)).dofs(degree) <= max_dofs:
        layout = graded
    while not fixed_degree and degree > 2 and layout.dofs(degree) > max_dofs:
        degree -= 1

    best = solution = solved_on(solve, layout, degree)
    for _ in range(_PASSES):
        if solution.relative_gap <= tol:
            return solution, None
        layout, best = solution.space.layout, min(solution, best, key=lambda s: s.relative_gap)
        if not best.bounds[0] and layout.slenderness > TOO_SLENDER:
            raise InputError(
                "the section is too slender for double precision: its walls are "
                f"{1 / layout.slenderness:.1g} of its size. Use thin-walled theory"
            )
        allowed = max(tol * solution.bounds[0] - 2 * solution.round_off, solution.round_off / 10)
        errors = solution.errors() / max(allowed, tol * solution.GJ / 100)
        if errors.sum() <= 1 or solution.relative_gap > 100 * best.relative_gap:
            return best, "round-off allows no more"

        # Near the budget, ask for less, to spend what is left on the largest errors.
        for patience in (1, 4, 16, 64, 1e3, 1e4, 1e6, 1e8):
            finer, higher = _step(layout, degree, errors / patience, corners, highest)
            if finer.dofs(higher) <= max_dofs:
                break
        if not 1.1 ** (patience > 1) * layout.dofs(degree) < finer.dofs(higher) <= max_dofs:
            limit = f"the budget of {max_dofs:,} unknowns is spent"
            return best, limit if patience > 1 else "cells are as small as round-off allows"
        degree, solution = higher, solved_on(solve, finer, higher)
    return best, f"{_PASSES} refinements were not enough"


def _highest_degree(layout: Layout, tol: float) -> int:
    """The highest whose margins for round-off leave half of `tol`, which matters in thin walls."""
    limit = math.sqrt(tol / (2 * noise_of(layout, 1)))  # the degree whose margins take it all
    if _LOWEST <= 0.9 * limit < _USUAL:  # as a last resort, they may take four fifths
        return int(0.9 * limit)
    return int(np.clip(limit / math.sqrt(2), _USUAL, MAX_DEGREE))


def solved_on(solve: Solve, layout: Layout, degree: int) -> Torsion:
    """On the `layout`, with those cells halved that are too long to follow their curve."""
    for _ in range(_HALVINGS):
        try:
            return solve(layout, degree)
        except CellsTooLong as error:
            layout = halve(layout, np.isin(np.arange(len(layout)), error.cells))
    return solve(layout, degree)


def _step(
    layout: Layout, degree: int, errors: Floats, corners: Corners, highest: int
) -> tuple[Layout, int]:
    """The next mesh and degree, for `errors` that should sum to less than 1."""
    threshold = threshold_of(errors)
    marked = errors > threshold
    # Rounded, so that the rings are the same on any number of ranks.
    excess = 2 ** np.ceil(np.log2(corners.largest_at(layout, errors) / threshold + 1e-3))

    if degree < highest and marked.mean() > 0.2:
        degree, marked, excess = degree + 1, errors > 4 * threshold, excess / 2
    smallest = 2 * SMALLEST_CELL * np.abs(layout.points).max()
    marked &= layout.edge_lengths[layout.edges.of_cell].min(axis=1) > smallest
    layout = halve(layout, marked)
    return corners.graded(layout, excess / 4**corners.exponents, degree), degree


def threshold_of(errors: Floats) -> float:
    """The error below which cells may stay: together they use at most a half of what is allowed.

    It is a power of two, so that round-off never decides between cells of equal error. That keeps
    the mesh the same on any number of ranks.
    """
    ordered = np.sort(errors)
    first_over = np.searchsorted(np.cumsum(ordered), 0.5)
    return (
        2.0 ** math.floor(math.log2(ordered[first_over])) if first_over < len(errors) else math.inf
    )
