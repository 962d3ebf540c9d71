"""The nodes on the sides of a region, and the polygon through them with its triangles.

Positions and vectors here are complex numbers y + iz, except those that are called `points`.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
import shapely

from ..errors import InputError
from ..geometry.curves import Curve, Line
from ..geometry.symmetry import Cut
from ..support.arrays import Complexes, Floats, Ints, Mask, as_complex
from .delaunay import flipped

MAX_NODES = 400_000
_MANY_NODES = 2000  # past which the constrained triangulation, which is quadratic, is the slower


@dataclass(eq=False)
class Nodes:
    """Parameters from 0 to 1. Opposite sides of a patch share theirs."""

    t: Floats

    def add(self, t: Floats) -> None:
        merged = np.concatenate([self.t, t])
        merged.sort()
        self.t = merged[np.concatenate([[True], merged[1:] - merged[:-1] > 1e-13])]
        self.t[-1] = 1


@dataclass(eq=False)
class Side:
    """A curve with its nodes, which it may run through `backwards`."""

    curve: Curve
    nodes: Nodes
    backwards: bool = False
    _samples: Complexes | None = None

    def __post_init__(self) -> None:
        self.kind = not isinstance(self.curve, Line), isinstance(self.curve, Cut)
        """Whether it is curved, and whether it is a cut."""
        self.ends = complex(*self.curve.start.tolist()), complex(*self.curve.end.tolist())

    @property
    def t(self) -> Floats:
        return 1 - self.nodes.t[::-1] if self.backwards else self.nodes.t

    def add(self, t: Floats) -> None:
        self.nodes.add(1 - t if self.backwards else t)

    def sampled(self) -> Complexes:
        """The start of each edge, and the curve's tangents at the edge's two ends."""
        if self._samples is None or self._samples.shape[1] != len(self.nodes.t) - 1:
            at, tangents = as_complex(self.curve.at(self.t)), as_complex(self.curve.tangent(self.t))
            self._samples = np.array([at[:-1], tangents[:-1], tangents[1:]])
        return self._samples


class Chords:
    """The polygon through the present nodes. Edge i runs from node i to node `following[i]`."""

    def __init__(self, loops: Sequence[Sequence[Side]]) -> None:
        self._owners: tuple[Ints, tuple[Ints, Ints]] | None = None  # of the last triangles
        self.sides = [side for loop in loops for side in loop]
        ts = [side.t for side in self.sides]
        counts, t = np.array([len(t) - 1 for t in ts]), np.concatenate(ts)
        self.side = np.arange(len(ts)).repeat(counts)
        if len(self.side) > MAX_NODES:
            raise InputError(f"the outline needs more than the limit of {MAX_NODES:,} nodes")
        edges = np.arange(len(self.side))
        self.span = t[(edges + self.side)[:, None] + (0, 1)]
        self.loop_ends = counts.cumsum()[[n - 1 for n in accumulate(map(len, loops))]]
        self.following = edges + 1
        self.following[self.loop_ends - 1] = [0, *self.loop_ends[:-1]]
        self.previous = self.following.argsort()

        start, end = np.array([side.ends for side in self.sides]).T
        self.nodes = start[self.side] + self.span[:, 0] * (end - start)[self.side]
        self.curved, self.cut = np.array([side.kind for side in self.sides])[self.side].T
        if samples := [side.sampled() for side in self.sides if side.kind[0]]:
            self.nodes[self.curved], leaving, arriving = np.concatenate(samples, axis=1)
        self.points: Floats = self.nodes.view(float).reshape(-1, 2)
        self.vectors = self.nodes[self.following] - self.nodes
        self.lengths = np.abs(self.vectors)

        self.bulge = np.zeros((2, len(edges)))
        """The angles from each chord to its curve, at both ends; positive into the material."""
        if samples:
            chords = self.vectors[self.curved]
            self.bulge[:, self.curved] = np.angle(
                [leaving * chords.conj(), chords * arriving.conj()]
            )

    def split(self, edges: Ints, fractions: Floats | float = 0.5) -> None:
        """Add nodes to the sides. These chords are then out of date."""
        t = self.span[edges, 0] + fractions * (self.span[edges, 1] - self.span[edges, 0])
        by_side = defaultdict(list)
        for side, value in zip(self.side[edges].tolist(), t.tolist(), strict=True):
            by_side[side].append(value)
        for side, values in by_side.items():
            self.sides[side].add(np.array(values))

    def polygon(self) -> shapely.Polygon:
        if len(self.loop_ends) == 1:
            return shapely.polygons(self.points)
        ring = np.searchsorted(self.loop_ends, np.arange(len(self.points)), "right")
        shell, *holes = shapely.linearrings(self.points, indices=ring)
        return shapely.polygons(shell, holes)

    def delaunay(self, polygon: shapely.Polygon) -> Ints:
        """The triangles on these nodes alone, anticlockwise."""
        if len(self.points) > _MANY_NODES:  # mostly the chords need no constraint
            triangles = self._numbered(shapely.delaunay_triangles(shapely.multipoints(self.points)))
            triangles = triangles[shapely.contains_xy(polygon, *self.points[triangles].mean(1).T)]
            count = len(self.points) + 2 * len(self.loop_ends) - 4  # by Euler's formula
            if len(triangles) == count and self.owners(triangles)[0].min() >= 0:
                return triangles
        return flipped(self.points, self._numbered(shapely.constrained_delaunay_triangles(polygon)))

    def _numbered(self, triangles: shapely.Geometry) -> Ints:
        order, corners = self.nodes.argsort(), as_complex(shapely.get_coordinates(triangles))
        numbers = order[self.nodes[order].searchsorted(corners)].reshape(-1, 4)[:, :3]
        return anticlockwise(self.points, numbers)

    def owners(self, triangles: Ints) -> tuple[Ints, Ints]:
        """For each edge, its triangle and the corner of it at which the edge starts; else −1."""
        if self._owners is None or self._owners[0] is not triangles:
            self._owners = triangles, self._find_owners(triangles)
        return self._owners[1]

    def _find_owners(self, triangles: Ints) -> tuple[Ints, Ints]:
        following = np.full(max(triangles.max() + 1, len(self.points)), -1)
        following[: len(self.points)] = self.following
        rows, corners = np.nonzero(following[triangles] == triangles[:, [1, 2, 0]])
        owners = np.full((2, len(self.points)), -1)
        owners[:, triangles[rows, corners]] = rows, corners
        return owners[0], owners[1]

    def apexes(self, triangles: Ints) -> Ints:
        rows, corners = self.owners(triangles)
        return triangles[rows, (corners + 2) % 3]

    def shapes(self, triangles: Ints, points: Floats | None = None) -> Complexes:
        """The apex of each chord's triangle, in the frame where the chord runs from 0 to 1."""
        nodes = self.nodes if points is None else as_complex(points)
        return (nodes[self.apexes(triangles)] - self.nodes) / self.vectors

    def details(self, triangles: Ints, share: float) -> Mask:
        """The edges that are shorter than a `share` of the wall behind them."""
        return self.whole_lengths < share * self.lengths * self.shapes(triangles).imag

    @cached_property
    def whole_lengths(self) -> Floats:
        """The `lengths` in the whole section, where an edge may go on beyond an axis."""
        halved = self.seamless | self.seamless[self.following]
        return np.where(self.cut, np.inf, self.lengths * (1 + halved))

    @cached_property
    def seamless(self) -> Mask:
        """The nodes on an axis of symmetry where the whole section has no corner."""
        cut, previous = self.cut, self.previous
        if not cut.any():
            return cut
        leaving, arriving = self.bulge
        bend = np.angle(self.vectors / self.vectors[previous]) + leaving + arriving[previous]
        return (cut & cut[previous]) | ((cut | cut[previous]) & (np.abs(bend - np.pi / 2) < 1e-4))

    def cramped(self, angles: Floats, share: float) -> Mask:
        """The edges whose curve takes more than a `share` of one of their `base_angles`."""
        return self.curved & np.logical_or(*(self.bulge > share * angles))


def base_angles(shapes: Complexes) -> Floats:
    """The angles (2, triangles) at 0 and at 1, in triangles with these apexes."""
    return np.arctan2(shapes.imag, [shapes.real, 1 - shapes.real])


def anticlockwise(points: Floats, triangles: Ints) -> Ints:
    a, b, c = as_complex(points)[triangles.T[..., None]]
    return np.where(((b - a).conj() * (c - a)).imag > 0, triangles, triangles[:, ::-1])
