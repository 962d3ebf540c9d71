"""Refining further, until the estimated errors of some constants are within the tolerance too."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..fem.accuracy import Estimate
from ..fem.torsion import Torsion
from ..geometry.section import Section
from ..mesh.layout import Layout
from ..mesh.refine import halve
from ..results.names import PEAKS
from ..results.notes import undefined
from ..results.result import Result
from ..support.arrays import Floats
from .corners import Corners
from .options import MAX_DEGREE, Options
from .refinement import Solve, solved_on, threshold_of

_PASSES = 30
_PATIENCE = 3  # passes in a row that may fail to halve the error; one that doubles it counts twice
_SMALLEST_CELL = 1e-10  # of the largest coordinate; in smaller cells a stress is mostly round-off
_MOST_GAIN = 1e5  # that one pass asks of the rings at a corner


class _State(NamedTuple):
    result: Result
    name: str  # of the constant that is furthest from the tolerance
    error: float  # its estimated error, over its scale
    spread: Floats  # each cell's terms of such errors, which add up
    at_peak: Floats  # each cell's errors of a largest value, of which the most counts


def check_defined(section: Section, names: Sequence[str]) -> None:
    """Refuse to converge what the `section` does not have."""
    reasons = undefined(section) if names else {}
    for name in names:
        if name in reasons:
            raise InputError(f"{name} cannot converge: {reasons[name]}")


def converged(
    first: Torsion,
    options: Options,
    solve: Solve,
    result_of: Callable[[Torsion], Result],
) -> tuple[Result, str | None]:
    """The best result from the mesh of `first` on, and the reason if it falls short. Collective."""
    tol, torsion, idle = options.tol or 0.0, first, 0
    best = state = _judged(result_of(first), options.converge)
    reason = f"{_PASSES} refinements were not enough"
    for _ in range(_PASSES):
        if best.error <= tol:
            break
        step = idle < _PATIENCE and _step(torsion, state, tol, options, everywhere=idle > 0)
        if not step:
            spent = idle < _PATIENCE and state is best
            budget = f"the budget of {options.max_dofs:,} unknowns is spent"
            reason = budget if spent else "refining no longer reduces it"
            break
        torsion = solved_on(solve, *step)
        state = _judged(result_of(torsion), options.converge)
        idle = 0 if state.error < best.error / 2 else idle + 1 + (state.error > 2 * best.error)
        best = min(best, state, key=lambda found: found.error)
    if best.error <= tol:
        return best.result, None
    what = "the relative gap" if best.name == "J" else f"the relative error of {best.name}"
    return best.result, f"{what} may be {best.error:.2g}, not {tol:g}: {reason}"


def _judged(result: Result, names: Sequence[str]) -> _State:
    torsion = result._solution.torsion
    shares = (torsion.gap + 2 * torsion.margin) / torsion.GJ
    found = [("J", Estimate(torsion.relative_gap, 1.0, shares))]
    for name in names:
        estimates = [e for nu in _poisson_ratios(result) for e in result._estimates_of(name, nu)]
        if not estimates:
            lack = "no entry has a bounded tau_max" if name in PEAKS else "it is undefined here"
            reason = result.notes.get(name, lack)
            raise InputError(f"{name} cannot converge: {reason}")
        found += [(name, e.times(1 / e.scale)) for e in estimates if e.error]
    name, worst = max(found, key=lambda named: named[1].error)
    spread = np.max([e.shares for _, e in found], axis=0)
    at_peak = np.max([e.at_peak + 0 * spread for _, e in found], axis=0)
    return _State(result, name, worst.error, *map(torsion.space.gathered, (spread, at_peak)))


def _poisson_ratios(result: Result) -> list[float]:
    """The ends of the range that a constant may be asked for with."""
    materials = result._solution.setting.materials
    return [0.0, (materials[0].nu or 0.0) if materials else 0.5]


def _step(
    torsion: Torsion, state: _State, tol: float, options: Options, *, everywhere: bool
) -> tuple[Layout, int] | None:
    """The next mesh and degree, if there is any within the budget.

    After a pass that gained little, the error may come from further off: `everywhere` then also
    refines the cells with the largest terms, however small those are.
    """
    layout, degree = torsion.space.layout, torsion.space.degree
    corners = Corners(layout, getattr(torsion.space.setting.section, "junctions", ()))
    # Errors fall fastest with the degree. Cells are cut too where one degree cannot be enough.
    rises = options.degree is None and degree < MAX_DEGREE
    for higher in (degree + 1, degree)[not rises :]:
        for aim in np.geomspace(tol, max(min(state.error, 1) / 2, tol), 4):
            allowed = aim * (4 if higher > degree and not everywhere else 1)
            budget = min(allowed, state.spread.sum()) if everywhere else allowed
            spread = state.spread / (budget / 2 + 1e-300)
            excess = np.maximum(spread / threshold_of(spread), state.at_peak / (allowed / 2))
            finer = _refined(layout, excess, corners, higher)
            if finer.dofs(higher) <= options.max_dofs:
                return finer, higher
    return None


def _refined(layout: Layout, excess: Floats, corners: Corners, degree: int) -> Layout:
    """Cells whose error is `excess` times too large are halved, and graded at a corner."""
    shortest = layout.edge_lengths[layout.edges.of_cell].min(axis=1)
    marked = (excess > 1) & (shortest > _SMALLEST_CELL * np.abs(layout.points).max())
    at_corners = np.clip(corners.largest_at(layout, excess * marked), 1, _MOST_GAIN)
    # Rounded, so that the rings are the same on any number of ranks.
    left = 2 ** np.floor(np.log2(at_corners)) / 4**corners.exponents
    return corners.graded(halve(layout, marked), left, degree)
