"""How much GJ may change because polynomial edges miss their curves."""

import functools

import numpy as np
import ufl
from numpy.polynomial import chebyshev

from .. import forms
from ..charts import CartesianChart, Chart, Expr
from ..mesh.hidden import Hidden, hidden_detail
from ..support.arrays import EPS, Floats, Ints, cross, norm
from .discretisation import Discretisation
from .kernels import Nodal
from .reference import Points, Reference
from .samples import Samples

# The first-order change is doubled, to cover the higher orders and the rule along the side.
_SAFETY = 2
_PLACING = 8 * EPS  # of the largest coordinate: a miss below it is round-off, which has its margin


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
    layout = space.layout
    outline = (layout.edges.on_boundary | layout.on_interface)[space.cells]
    patch = _patch_borders(space)
    border = patch >= 0
    cells = np.flatnonzero(~space.affine & (outline | border).any(axis=1))
    margin = np.zeros(len(space.cells))
    if len(cells) and (hidden := hidden_detail(layout, space.cells, outline, space.degree + 3)):
        np.add.at(margin, hidden.cells, _SAFETY * _change_in_detail(space, psi, hidden))
        outline[hidden.cells, hidden.sides] = False
    if len(cells):
        points, side, steps = _side_rule(space.element, space.degree + 3)
        samples = Samples(space, points, cells)
        miss = layout.position(space.cells[cells], points.coordinates) - samples.x
        miss[norm(miss) < _PLACING * np.abs(layout.points).max()] = 0
        ds = samples.tangents[0] * steps[:, :1] + samples.tangents[1] * steps[:, 1:]
        strain, stress = np.moveaxis(samples.evaluate(_magnitudes, psi), -1, 0)
        change = stress * strain * np.abs(cross(miss, ds)) * outline[cells][:, side]
        if border.any():
            lever = norm(samples.x - space.block_poles[patch[cells][:, side]])
            jump = stress * (3 * strain + 2 * lever) * norm(miss) * norm(ds)
            change += jump * border[cells][:, side]
        margin[cells] += _SAFETY * change.sum(axis=1)
    return margin


def _change_in_detail(space: Discretisation, psi: Nodal, hidden: Hidden) -> Floats:
    """The change along each side whose curve may do anything between the points of a rule.

    What the forms know of a side is a polynomial of their rule's degree, in any chart. That is held
    against the curve at every sample of its detail. A notch of depth δ also shields about πδ²/2 of
    area from stress, however narrow it is, which the term with the slope of δ covers.
    """
    layout, count, row, t = space.layout, 2 * space.degree + 5, hidden.row, hidden.fractions
    samples = Samples(space, _side_rule(space.element, count)[0], hidden.cells)
    own = np.arange(len(hidden.cells))[:, None], hidden.sides[:, None] * count + np.arange(count)
    x, density = samples.x[own], samples.evaluate(_magnitudes, psi).prod(axis=-1)[own]

    nodes = np.polynomial.legendre.leggauss(count)[0]
    terms = np.linalg.solve(chebyshev.chebvander(nodes, count - 1), x - x[:, :1])
    basis = chebyshev.chebvander(2 * t - 1, count - 1)
    drawn = sum(basis[:, n, None] * terms[row, n] for n in range(count)) + x[row, 0]
    cells, sides = space.cells[hidden.cells[row]], hidden.sides[row]
    miss = layout.side_position(cells, sides, t[:, None])[:, 0] - drawn
    miss[norm(miss) < count * _PLACING * np.abs(layout.points).max()] = 0

    ds, within = np.diff(drawn, axis=0), row[1:] == row[:-1]
    along = ds / np.maximum(norm(ds), 1e-300)[:, None]
    first, last = cross(miss[:-1], along), cross(miss[1:], along)
    area = (np.abs(first) + np.abs(last)) / 2 * (norm(ds) + 2 * np.abs(last - first))
    nearest = np.searchsorted((nodes[:-1] + nodes[1:]) / 2, 2 * t - 1)
    density = density[row, nearest] * hidden.crowding
    return np.bincount(row[1:], area * (density[:-1] + density[1:]) / 2 * within)


def _magnitudes(chart: Chart, psi: Expr) -> list[Expr]:
    vectors = forms.strain(chart, psi), forms.shear_stress(chart, psi, 1, 1)
    return [ufl.sqrt(ufl.dot(vector, vector)) for vector in vectors]


@functools.cache
def _side_rule(element: Reference, count: int) -> tuple[Points, Ints, Floats]:
    """Gauss points on each side in turn, the side of each, and its step in the reference cell."""
    t, weights = np.polynomial.legendre.leggauss(count)
    sides = np.diff(element.along_sides(np.array([0.0, 1.0])), axis=1)
    points = element.points(element.along_sides((t + 1) / 2).reshape(-1, 2))
    return (
        points,
        np.repeat(range(len(sides)), len(t)),
        (sides * weights[:, None] / 2).reshape(-1, 2),
    )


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
