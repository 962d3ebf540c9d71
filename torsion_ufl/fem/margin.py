"""How much GJ may change because polynomial edges miss their curves."""

import functools
from typing import NamedTuple

import numpy as np
import ufl
from numpy.polynomial import chebyshev

from .. import forms
from ..charts import CartesianChart, Chart, Expr, IntrinsicChart
from ..mesh.blocks import Wall
from ..mesh.hidden import Hidden, hidden_detail
from ..support.arrays import EPS, Floats, Ints, Mask, cross, norm
from .discretisation import Discretisation
from .kernels import Build, Nodal
from .reference import Points, Reference
from .samples import Samples, position

# The first-order change is doubled, to cover the higher orders and the rule along the side.
_SAFETY = 2
_PLACING = 8 * EPS  # of the largest coordinate: a miss below it is round-off, which has its margin


class _SideRule(NamedTuple):
    """Gauss's rule on the sides of the reference cell."""

    fractions: Floats  # along a side
    points: Points  # on each side in turn
    to_terms: Floats  # the matrix from positions on a side to their Chebyshev coefficients
    to_steps: Floats  # and to the vectors ds


def geometry_margin(space: Discretisation, psi: Nodal) -> Floats:
    """The share of each of this rank's cells.

    Moving a boundary outwards by δ adds ∫τ·γ δ ds to GJ (Hadamard's formula), and an interface
    changes it by less than the sum of that from both sides. Where a patch and its neighbour draw
    their border differently, ψ also jumps by ∇ψ·δ across it, and a jump j costs ∫2|τ|j ds to first
    order. With |∇ψ| ≤ |γ| + |r|, and the border's own |τ||γ|δ, that is |τ| (3|γ| + 2|r|) δ.

    Args:
        space: The mesh and its charts.
        psi: The warping function.

    Returns:
        What each cell adds to both sides of the bounds.
    """
    layout, count = space.layout, space.degree + 3
    margin = np.zeros(len(space.cells))
    if space.affine.all():
        return margin
    outline = (layout.edges.on_boundary | layout.on_interface)[space.cells]
    if hidden := hidden_detail(layout, space.cells, outline, count):
        np.add.at(margin, hidden.cells, _change_in_detail(space, psi, hidden))
        outline[hidden.cells, hidden.sides] = False
    patch = _patch_borders(space)
    cells, sides = np.nonzero((outline | (patch >= 0)) & _approximate(space)[:, None])
    rule = _side_rule(space.element, count)
    along = _Sides(space, rule, cells, sides)
    x = along.evaluate(position)
    miss = layout.side_position(space.cells[cells], sides, rule.fractions) - x
    miss[norm(miss) < _PLACING * np.abs(layout.points).max()] = 0
    if miss.any():
        strain, stress = along.evaluate(_magnitudes, psi).transpose(2, 0, 1)
        ds = rule.to_steps @ (x - x[:, :1])
        change = stress * strain * np.abs(cross(miss, ds)) * outline[cells, sides, None]
        if (border := patch[cells, sides, None] >= 0).any():
            lever = norm(x - space.block_poles[patch[cells, sides], None])
            change += stress * (3 * strain + 2 * lever) * norm(miss) * norm(ds) * border
        np.add.at(margin, cells, change.sum(axis=1))
    return _SAFETY * margin


def _approximate(space: Discretisation) -> Mask:
    """The cells whose sides may miss their curves. An intrinsic chart holds an even wall."""
    exact = [
        space.kinds[kind] is IntrinsicChart and isinstance(b, Wall) and len(b.stretch.faces) == 1
        for b, kind in zip(space.layout.blocks, space.block_kind.tolist(), strict=True)
    ]
    return ~(space.affine | np.array(exact)[space.layout.block[space.cells]])


def _change_in_detail(space: Discretisation, psi: Nodal, hidden: Hidden) -> Floats:
    """The change along each side whose curve may do anything between the points of a rule.

    What the forms know of a side is a polynomial of their rule's degree, in any chart. That is held
    against the curve at every sample of its detail. A notch of depth δ also shields about πδ²/2 of
    area from stress, however narrow it is, which the term with the slope of δ covers.
    """
    layout, count, row, t = space.layout, 2 * space.degree + 5, hidden.row, hidden.fractions
    rule = _side_rule(space.element, count)
    on_sides = _Sides(space, rule, hidden.cells, hidden.sides)
    x = on_sides.evaluate(position)
    strain, stress = on_sides.evaluate(_magnitudes, psi).transpose(2, 0, 1)
    terms = rule.to_terms @ (x - x[:, :1])
    basis = chebyshev.chebvander(2 * t - 1, count - 1)
    drawn = sum(basis[:, n, None] * terms[row, n] for n in range(count)) + x[row, 0]
    cells, sides = space.cells[hidden.cells[row]], hidden.sides[row]
    miss = layout.side_position(cells, sides, t[:, None])[:, 0] - drawn
    miss[norm(miss) < count * _PLACING * np.abs(layout.points).max()] = 0

    ds, within = np.diff(drawn, axis=0), row[1:] == row[:-1]
    along = ds / np.maximum(norm(ds), 1e-300)[:, None]
    first, last = cross(miss[:-1], along), cross(miss[1:], along)
    area = (np.abs(first) + np.abs(last)) / 2 * (norm(ds) + 2 * np.abs(last - first))
    nearest = np.searchsorted((rule.fractions[:-1] + rule.fractions[1:]) / 2, t)
    density = (strain * stress)[row, nearest] * hidden.crowding
    return np.bincount(row[1:], area * (density[:-1] + density[1:]) / 2 * within)


class _Sides:
    """The points of a `rule` along one side of each cell."""

    def __init__(self, space: Discretisation, rule: _SideRule, cells: Ints, sides: Ints) -> None:
        self.samples = Samples(space, rule.points, cells)
        count = len(rule.fractions)
        self.chosen = np.arange(len(cells))[:, None], sides[:, None] * count + np.arange(count)

    def evaluate(self, build: Build, *args: Nodal) -> Floats:
        return self.samples.evaluate(build, *args)[self.chosen]


def _magnitudes(chart: Chart, psi: Expr) -> list[Expr]:
    """|γ| and |τ|."""
    vectors = forms.strain(chart, psi), forms.shear_stress(chart, psi, 1, 1)
    return [ufl.sqrt(ufl.dot(vector, vector)) for vector in vectors]


@functools.cache
def _side_rule(element: Reference, count: int) -> _SideRule:
    t, weights = np.polynomial.legendre.leggauss(count)
    points = element.points(element.along_sides((t + 1) / 2).reshape(-1, 2))
    to_terms = np.linalg.inv(chebyshev.chebvander(t, count - 1))
    slopes = chebyshev.chebvander(t, count - 2) @ chebyshev.chebder(to_terms)
    return _SideRule((t + 1) / 2, points, to_terms, weights[:, None] * slopes)


def _patch_borders(space: Discretisation) -> Ints:
    """For each side of each local cell: the block of a patch that meets Cartesian cells, or −1."""
    layout, of_cell = space.layout, space.layout.edges.of_cell
    patch = np.full(len(layout.edges.vertices), -1)
    if len(space.kinds) > 1:
        cartesian = np.array([kind is CartesianChart for kind in space.kinds])
        cartesian = cartesian[space.block_kind[layout.block]]
        patch[of_cell[~cartesian]] = layout.block[~cartesian, None]
        patch[np.bincount(of_cell[cartesian].ravel(), minlength=len(patch)) == 0] = -1
    return patch[of_cell[space.cells]]
