"""Placing nodes on the boundary of a region, at sizes that follow walls, curvature and corners.

The constrained Delaunay triangulation of the nodes so far shows what lies across the wall from
each edge. Nodes are added until the two faces of a wall have them opposite each other, sizes
change gradually, and no curve bulges far into its triangle.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..errors import InputError, place
from ..geometry.curves import Curve, Line
from ..geometry.section import Region
from ..support.arrays import Floats, Ints, Mask, cross, dot, norm, turn
from .delaunay import flipped
from .detail import curve_nodes
from .spacing import FROM_DETAIL, Fineness, graded

MAX_NODES = 400_000
_ROUNDS = 60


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
    _samples: Floats | None = None

    @property
    def t(self) -> Floats:
        return 1 - self.nodes.t[::-1] if self.backwards else self.nodes.t

    def add(self, t: Floats) -> None:
        self.nodes.add(1 - t if self.backwards else t)

    def sampled(self) -> Floats:
        """The start of each edge, and the tangents at its two ends, which lines leave at zero."""
        if self._samples is None or self._samples.shape[1] != len(self.nodes.t) - 1:
            t, self._samples = self.t, np.zeros((3, len(self.nodes.t) - 1, 2))
            self._samples[0] = self.curve.at(t[:-1])
            if not isinstance(self.curve, Line):
                tangents = self.curve.tangent(t)
                self._samples[1:] = tangents[:-1], tangents[1:]
        return self._samples


class Chords:
    """The polygon through the present nodes. Edge i runs from node i to node `following[i]`."""

    def __init__(self, loops: Sequence[Sequence[Side]]) -> None:
        self.sides = [side for loop in loops for side in loop]
        ts = [side.t for side in self.sides]
        counts = [len(t) - 1 for t in ts]
        self.side = np.repeat(np.arange(len(ts)), counts)
        self.span = np.column_stack(
            [np.concatenate([t[:-1] for t in ts]), np.concatenate([t[1:] for t in ts])]
        )
        self.curved = np.repeat([not isinstance(s.curve, Line) for s in self.sides], counts)
        if len(self.span) > MAX_NODES:
            raise InputError(f"the outline needs more than the limit of {MAX_NODES:,} nodes")
        self.loop_ends = np.cumsum(counts)[np.cumsum([len(loop) for loop in loops]) - 1]
        self.following = np.arange(len(self.span)) + 1
        self.following[self.loop_ends - 1] = [0, *self.loop_ends[:-1]]
        self.previous = np.argsort(self.following)
        self.points, *tangents = np.concatenate([side.sampled() for side in self.sides], axis=1)
        self.vectors = self.points[self.following] - self.points

        # The angles from each chord to its curve, at both ends; positive into the material.
        angles = turn(self.vectors, tangents[0]), turn(tangents[1], self.vectors)
        self.bulge = np.column_stack(angles) * self.curved[:, None]

    def split(self, edges: Ints, fractions: Floats | float = 0.5) -> None:
        """Add nodes to the sides. These chords are then out of date."""
        t = self.span[edges, 0] + fractions * (self.span[edges, 1] - self.span[edges, 0])
        for side in np.unique(self.side[edges]):
            self.sides[side].add(t[self.side[edges] == side])

    def polygon(self) -> shapely.Polygon:
        shell, *holes = np.split(self.points, self.loop_ends[:-1])
        return shapely.Polygon(shell, holes)

    def delaunay(self, polygon: shapely.Polygon) -> Ints:
        """The triangles on these nodes alone, anticlockwise."""
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
        keys = self.points @ [1, 1j]
        order = np.argsort(keys)
        triangles = order[np.searchsorted(keys[order], corners @ [1, 1j])].reshape(-1, 4)[:, :3]
        return flipped(self.points, anticlockwise(self.points, triangles))

    def owners(self, triangles: Ints) -> tuple[Ints, Ints]:
        """For each edge, its triangle and the corner of it at which the edge starts; else −1."""
        following = np.full(max(triangles.max() + 1, len(self.points)), -1)
        following[: len(self.points)] = self.following
        rows, corners = np.nonzero(following[triangles] == triangles[:, [1, 2, 0]])
        owners = np.full((2, len(self.points)), -1)
        owners[:, triangles[rows, corners]] = rows, corners
        return owners[0], owners[1]

    def apexes(self, triangles: Ints) -> Ints:
        rows, corners = self.owners(triangles)
        return triangles[rows, (corners + 2) % 3]

    def base_angles(self, apex: Floats) -> Floats:
        """The angles at both ends of each chord, in its triangle with an `apex`."""
        to_apex = apex - self.points
        return np.column_stack(
            [turn(self.vectors, to_apex), turn(to_apex - self.vectors, -self.vectors)]
        )

    def details(self, triangles: Ints, share: float) -> Mask:
        """The edges that are shorter than a `share` of the wall behind them."""
        return norm(self.vectors) < share * _height(self, self.points[self.apexes(triangles)])

    def cramped(self, apex: Floats, share: float) -> Mask:
        """The edges whose curve takes more than a `share` of an angle of their triangle."""
        return self.curved & (self.bulge > share * self.base_angles(apex)).any(axis=1)


def sides_of(region: Region, known: dict[Curve, Side], fineness: Fineness) -> list[list[Side]]:
    """The loops of a region as sides with their first nodes; `known` sides are used as they are."""
    loops = [
        [known.get(curve) or Side(curve, Nodes(np.array([0.0, 1.0]))) for curve in loop]
        for loop in region.loops
    ]
    for side in (side for loop in loops for side in loop):
        if not isinstance(side.curve, Line):
            side.add(curve_nodes(side.curve, fineness))
    for loop in loops:
        if sum(len(side.t) - 1 for side in loop) < 4:
            for side in loop:
                side.add(np.array([0.5]))
    return loops


def place_nodes(loops: Sequence[Sequence[Side]], fineness: Fineness) -> tuple[Chords, Ints]:
    """Add nodes to the sides until they suit a mesh. Returns their chords and triangulation."""
    spaced = False
    for _ in range(_ROUNDS):
        chords = Chords(loops)
        if not (polygon := chords.polygon()).is_valid:
            trouble = _crossing(chords)
            chords.split(trouble)
            continue
        triangles = chords.delaunay(polygon)
        apex = chords.points[chords.apexes(triangles)]
        obtuse = chords.base_angles(apex).sum(axis=1) < np.radians(55)
        # Across a curved edge the apex may be its own neighbour on a convex curve.
        obtuse &= _height(chords, apex) < 0.5 * norm(chords.vectors)
        trouble = np.flatnonzero(obtuse | chords.cramped(apex, 0.6))
        if len(trouble):
            foot = dot(apex - chords.points, chords.vectors) / norm(chords.vectors) ** 2
            chords.split(trouble, np.where(obtuse, foot, 0.5)[trouble])
        elif spaced or not _space(chords, triangles, fineness):
            return chords, triangles
        else:
            spaced = True
    near = place(chords.points[trouble[norm(chords.vectors[trouble]).argmin()]])
    raise InputError(f"the outline cannot be meshed near {near}: it touches itself there")


def anticlockwise(points: Floats, triangles: Ints) -> Ints:
    a, b, c = points[triangles.T]
    return np.where((cross(b - a, c - a) > 0)[:, None], triangles, triangles[:, ::-1])


def _height(chords: Chords, apex: Floats) -> Floats:
    return cross(chords.vectors, apex - chords.points) / norm(chords.vectors)


def _space(chords: Chords, triangles: Ints, fineness: Fineness) -> bool:
    """Cut edges that are long beside the features at their ends. Says whether there were any."""
    longest, pace = fineness.longest, fineness.pace
    lengths, previous = norm(chords.vectors), chords.previous
    shorter = np.minimum(lengths, lengths[previous])
    a, b = triangles[:, [0, 1, 1, 2, 2, 0]].ravel(), triangles[:, [1, 0, 2, 1, 0, 2]].ravel()
    distances = norm(chords.points[a] - chords.points[b])

    # Only where curves meet does the solution vary on the scale of the wall.
    size = np.minimum(2 * shorter, longest)
    at_joint = chords.span[a, 0] == 0
    np.minimum.at(size, a[at_joint], pace.at_joint * distances[at_joint])
    # So it does across the wall from a fillet or a hole.
    sees_bend = (chords.bulge[:, 0] > 0)[b] & ~chords.curved[a] & ~chords.curved[previous[a]]
    np.minimum.at(size, a[sees_bend], pace.across_bend * distances[sees_bend])

    # A detail needs gentle steps along its loop and across the wall.
    tiny = chords.details(triangles, pace.detail)
    sees_detail = (tiny | tiny[previous])[b]
    np.minimum.at(size, a[sees_detail], distances[sees_detail] / 2 + shorter[b[sees_detail]])
    gentle = np.bincount(a[sees_detail], minlength=len(size)) > 0
    growth = np.where(gentle | gentle[chords.following], FROM_DETAIL, pace.along_wall)

    first, last = size, size[chords.following]
    edges = np.flatnonzero((lengths > 1.3 * np.minimum(first, last)) | (lengths > longest))
    rows = np.column_stack([lengths, first, last, growth])[edges].tolist()
    cuts = [graded(length, h0, h1, longest, rate)[1:-1] for length, h0, h1, rate in rows]
    counts = [len(cut) for cut in cuts]
    if any(counts):
        chords.split(np.repeat(edges, counts), np.concatenate(cuts))
    return any(counts)


def _crossing(chords: Chords) -> Ints:
    """The curved edges whose chords spoil the polygon."""
    lines = shapely.linestrings(np.stack([chords.points, chords.points[chords.following]], axis=1))
    i, j = shapely.STRtree(lines).query(lines, predicate="intersects")
    apart = (i != j) & (chords.following[i] != j) & (chords.following[j] != i)
    edges = np.unique(i[apart & chords.curved[i]])
    # With no crossing, a hole lies wholly between a curve and its chord.
    return edges if len(edges) else np.flatnonzero(chords.curved | ~chords.curved.any())
