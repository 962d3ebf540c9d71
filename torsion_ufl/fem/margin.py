"""How much GJ may change because polynomial edges miss their curves."""

import functools

import numpy as np
import ufl

from .. import forms
from ..charts import CartesianChart, Chart, Expr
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
    """
    layout = space.layout
    outline = (layout.edges.on_boundary | layout.on_interface)[space.cells]
    patch = _patch_borders(space)
    border = patch >= 0
    cells = np.flatnonzero(~space.affine & (outline | border).any(axis=1))
    margin = np.zeros(len(space.cells))
    if len(cells):
        points, side, steps = _side_rule(space.element)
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
        margin[cells] = _SAFETY * change.sum(axis=1)
    return margin


def _magnitudes(chart: Chart, psi: Expr) -> list[Expr]:
    vectors = forms.strain(chart, psi), forms.shear_stress(chart, psi, 1, 1)
    return [ufl.sqrt(ufl.dot(vector, vector)) for vector in vectors]


@functools.cache
def _side_rule(element: Reference) -> tuple[Points, Ints, Floats]:
    """Gauss points on each side in turn, the side of each, and its step in the reference cell."""
    t, weights = np.polynomial.legendre.leggauss(element.degree + 3)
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
