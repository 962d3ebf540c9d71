"""Grading a mesh towards the points where the solution is singular.

There it goes as r^λ, with λ = π/α at a corner of angle α. Of the gap, the cells at such a point
keep a share that falls as degree^(−4λ) and as size^(2λ). A ring of cells that shrinks them by σ
has an error of its own, which falls exponentially with degree·√σ. So the first ring is gentle, and
the later ones, which start from smaller errors, are ever steeper.

All of this only guesses a mesh. The bounds do not depend on the guess.
"""

from collections.abc import Sequence

import numpy as np

from ..geometry.composites.junctions import Junction
from ..mesh.layout import Layout
from ..mesh.refine import bisect, ring
from ..support.arrays import Floats, Mask, norm

SMALLEST_CELL = 1e-11  # of the largest coordinate; smaller cells would be mostly round-off

# The gap in the cells at a corner over their energy, times degree^(4λ), by the angle in degrees.
# Measured at degree 8 on the first meshes of 22 profiles and polygons; it holds to a factor of 2.
_ANGLES = (45, 60, 90, 120, 150, 170, 178, 180, 182, 190, 220, 270)
_STRENGTHS = (0, 600, 200, 70, 8, 0.4, 0.01, 0, 0.01, 0.15, 0.9, 1.1)
_CURVATURE_JUMP = 2.5  # the same at a smooth joint, where λ = 2; measured from 0.6 to 12
# A ring keeps factor·exp(−3.2 degree √σ) of the error that was there, with these factors for these
# exponents. Fitted at corners of 270° and 90°, for degrees 3 to 12 and σ from 0.03 to 0.25.
_RING_RATE, _RING_FACTORS = 3.2, ((2 / 3, 2), (3, 200))
_STEEPEST, _GENTLEST = 0.02, 0.24  # σ; rings beyond these did not pay
# The shares of the tolerance for all corners together, and for one edge that passes a corner. They
# gave the least time on the same sections, where a second solve costs more than a few cells.
_FOR_CORNERS, _FOR_AN_EDGE = 0.52, 0.002
UNGRADED = 0.95  # the share that they may expect with no ring, where the guess is rather too high
# Below this exponent a corner shows at degree 2, whose gap foretells that at degree 7 to within a
# factor of about 2, on nine outlines of many corners. The table above misses theirs by up to 16.
_STRONG = 1.3
_MOST_RINGS, _MOST_HALVINGS = 25, 4
_ALLOWANCES = 2.0 ** -np.r_[0:8:0.5, 8:18][:, None]  # that are tried for a ring or a tip


class Corners:
    """The corners of a layout, its joints of curves, and the `junctions` of materials."""

    def __init__(self, layout: Layout, junctions: Sequence[Junction] = ()) -> None:
        self.vertices, angles = layout.joints()
        smooth = np.abs(angles - 180) < 0.1
        self.exponents = np.where(smooth, 2.0, 180 / angles)
        self._strengths = np.where(smooth, _CURVATURE_JUMP, np.interp(angles, _ANGLES, _STRENGTHS))
        if junctions:
            self._add(layout, junctions)
        self._ring_factors = np.interp(self.exponents, *_RING_FACTORS)

    def expected(self, layout: Layout, energy: Floats, degree: int) -> Floats:
        """Each corner's part of the relative gap, from each cell's share of the `energy`."""
        return self._strengths * self._around(layout, energy) * degree ** (-4 * self.exponents)

    def learn(self, layout: Layout, energy: Floats, gap: Floats, degree: int) -> None:
        """Take the strengths of the strong corners from the `gap` of a solve at a low `degree`."""
        seen = self._around(layout, gap) / np.maximum(self._around(layout, energy), 1e-300)
        seen *= degree ** (4.0 * np.minimum(self.exponents, _STRONG))
        self._strengths = np.where(self.exponents < _STRONG, seen, self._strengths)

    def prepared(self, layout: Layout, errors: Floats, degree: int) -> Layout:
        """Graded for the corners' `errors`, as shares of the tolerance, to fall well within it."""
        if errors.sum() <= UNGRADED:
            return layout
        if (finer := self._shielded(layout, errors, degree)) is not layout:
            errors *= self._around(finer, finer.cell_areas) / self._around(
                layout, layout.cell_areas
            )
        return self.graded(finer, errors / self._allowance(errors, degree), degree)

    def graded(self, layout: Layout, excess: Floats, degree: int) -> Layout:
        """With rings that bring the error at each corner down by the factor `excess`."""
        excess, size = np.maximum(excess, 1), np.full(layout.vertex_count, np.inf)
        np.minimum.at(size, layout.edges.vertices, layout.edge_lengths[:, None])
        room = size[self.vertices] / (SMALLEST_CELL * np.abs(layout.points).max())
        while (wanted := (excess > 1) & (room > 2)).any():
            wanted = self._apart(layout, wanted)
            ratios = np.maximum(self._ratios(excess, degree), 1 / room)[wanted]
            layout = ring(layout, self.vertices[wanted], ratios)
            excess[wanted] *= ratios ** (2 * self.exponents[wanted])
            room[wanted] *= ratios
        return layout

    def largest_at(self, layout: Layout, per_cell: Floats) -> Floats:
        """The largest value among the cells at each corner."""
        largest = np.zeros(layout.vertex_count)
        np.maximum.at(largest, layout.cells, per_cell[:, None])
        return largest[self.vertices]

    def _apart(self, layout: Layout, wanted: Mask) -> Mask:
        """Those of the `wanted` corners that go first: no two share an edge.

        The stronger one begins, so that its neighbour adds no cells to its many rings. Among
        equals the golden ratio decides, which leaves no long chain waiting.
        """
        rank = np.zeros(layout.vertex_count)
        rank[self.vertices] = wanted * (1 + 2 * (self.exponents < 1) + 0.618 * self.vertices % 1)
        ends = layout.edges.vertices
        rank[np.where(rank[ends[:, 0]] < rank[ends[:, 1]], ends[:, 0], ends[:, 1])] = 0
        return rank[self.vertices] > 0

    def _ratios(self, excess: Floats, degree: int) -> Floats:
        """Of the next rings: as steep as their own error allows, but little more than is needed."""
        excess = np.maximum(excess, 1)
        allowed = (np.log(self._ring_factors * excess) / (_RING_RATE * degree)) ** 2
        needed = excess ** (-0.5 / self.exponents)
        return np.minimum(np.maximum(np.maximum(allowed, 0.6 * needed), _STEEPEST), _GENTLEST)

    def _allowance(self, errors: Floats, degree: int) -> float:
        """The most that each ring and each tip may keep of the `errors`."""
        excess, kept = errors / _ALLOWANCES, np.zeros((len(_ALLOWANCES), len(errors)))
        for _ in range(_MOST_RINGS):
            if not (wanted := excess > 1).any():
                break
            ratios = np.where(wanted, self._ratios(excess, degree), 1)
            share = self._ring_factors * np.exp(-_RING_RATE * degree * np.sqrt(ratios))
            kept += np.minimum(excess * share, 1) * wanted
            excess = excess * ratios ** (2 * self.exponents)
            enough = (kept + np.minimum(excess, 1)).sum(axis=1) * _ALLOWANCES[:, 0] <= _FOR_CORNERS
            if enough.any() and excess[: enough.argmax() + 1].max() <= 1:
                return float(_ALLOWANCES[enough.argmax(), 0])
        return float(_ALLOWANCES[-1, 0])

    def _shielded(self, layout: Layout, errors: Floats, degree: int) -> Layout:
        """With those edges halved that pass a corner too closely.

        Polynomials on an edge converge as the ellipse allows that has its ends as foci, and passes
        through the corner (Bernstein).
        """
        for _ in range(_MOST_HALVINGS):
            at_vertex = np.zeros(layout.vertex_count)
            at_vertex[self.vertices] = errors * self._ring_factors
            lengths = layout.edge_lengths[layout.edges.of_cell]  # each opposite its corner
            axis = np.maximum(lengths.sum(axis=1, keepdims=True) / lengths - 1, 1)
            close = at_vertex[layout.cells] * np.exp(-2 * degree * np.arccosh(axis)) > _FOR_AN_EDGE
            if not close.any():
                break
            layout = bisect(layout, layout.edges.of_cell[close])
        return layout

    def _around(self, layout: Layout, per_cell: Floats) -> Floats:
        """The sum over the cells at each corner."""
        return np.bincount(layout.cells.ravel(), per_cell.repeat(3))[self.vertices]

    def _add(self, layout: Layout, junctions: Sequence[Junction]) -> None:
        """A junction's own exponent takes the place of its angle's."""
        on_faces = layout.edges.of_cell[layout.on_interface | layout.edges.on_boundary]
        candidates = np.unique(layout.edges.vertices[on_faces])
        points = layout.points[candidates]
        at = candidates[[norm(points - junction.point).argmin() for junction in junctions]]
        at, first = np.unique(at, return_index=True)
        exponents = np.array([junction.roughness for junction in junctions])[first]
        strengths = np.interp(180 / exponents, _ANGLES, _STRENGTHS)
        others = ~np.isin(self.vertices, at)
        self.vertices = np.append(self.vertices[others], at)
        self.exponents = np.append(self.exponents[others], exponents)
        self._strengths = np.append(self._strengths[others], strengths)
