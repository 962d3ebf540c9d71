"""A boundary as arrays, to find quickly where it faces itself."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...support.arrays import Floats, Ints, Mask, cross, dot, norm
from ..contacts import summits
from ..curves import Curve, Line
from ..paths import Path, resolution

_SPAN = 10.0  # degrees by which a span may turn
_SLACK = float(np.sin(np.radians(_SPAN)))  # how far the chords of two spans may mislead, in cosine


class Spots(NamedTuple):
    """Points of a `Rim`: the span of each, and the fraction of that span's parameters."""

    span: Ints
    fraction: Floats

    def chosen(self, which: Ints | Mask) -> "Spots":
        """The spots at the indices, or under the mask, `which`."""
        return Spots(self.span[which], self.fraction[which])


class Facing(NamedTuple):
    """Pairs of points on faces that run against each other."""

    asked: Ints  # the index of the spot that was asked about
    opposite: Spots
    offset: Floats  # from the one to the other


class Rim:
    """Loops in nearly straight spans.

    A place on it is a `Spots`, or a position: the index of a curve in `curves` plus its t.

    Args:
        loops: Closed, with the material on their left.
    """

    def __init__(self, loops: Sequence[Path]) -> None:
        self.curves = [curve for loop in loops for curve in loop]
        counts = [len(loop) for loop in loops]
        self.first_curves = np.cumsum([0, *counts])
        rows = [_spans(curve) for curve in self.curves]
        self.curve = np.repeat(range(len(rows)), [len(spans) for spans in rows])
        self.loop = np.repeat(range(len(loops)), counts)[self.curve]
        self.bent = np.array([not isinstance(curve, Line) for curve in self.curves])[self.curve]

        table = np.array([span for spans in rows for span in spans])
        self.t0, self.t1, self.sag = table[:, :3].T
        self.start, self.chord = table[:, 3:5], table[:, 5:] - table[:, 3:5]
        self.length = np.maximum(norm(self.chord), np.finfo(float).tiny)
        self.direction = self.chord / self.length[:, None]
        self.stations = np.concatenate([[0], np.cumsum(self.length)])
        self.positions = np.append(self.curve + self.t0, len(self.curves))
        self.perimeters = np.bincount(self.loop, self.length)
        self.noise, self.size = resolution(self.start), float(np.ptp(self.start, axis=0).max())
        self._chords = shapely.linestrings(table[:, 3:].reshape(-1, 2, 2))

    def spots(self, positions: Floats) -> Spots:
        """The spots at `positions`."""
        span = np.searchsorted(self.positions[:-1], positions, side="right") - 1
        return Spots(span, (positions - self.positions[span]) / (self.t1 - self.t0)[span])

    def position(self, spots: Spots) -> Floats:
        """The positions of `spots`."""
        return self.positions[spots.span] + spots.fraction * (self.t1 - self.t0)[spots.span]

    def station(self, positions: Floats) -> Floats:
        """How far along the chords `positions` lie, counted through all loops."""
        return np.interp(positions, self.positions, self.stations)

    def points(self, spots: Spots) -> Floats:
        """The exact points (y, z) of `spots`."""
        points = self.start[spots.span] + spots.fraction[:, None] * self.chord[spots.span]
        inner = (spots.fraction > 0) & (spots.fraction < 1)
        for curve, k in self._on_bent_spans(spots.span, inner):
            points[k] = curve.at(spots.fraction[k])
        return points

    def apart(self, a: Spots, b: Spots) -> Floats:
        """The shorter way along the boundary from `a` to `b`; infinite between loops."""
        way = np.abs(self.station(self.position(a)) - self.station(self.position(b)))
        way = np.minimum(way, self.perimeters[self.loop[a.span]] - way)
        return np.where(self.loop[a.span] == self.loop[b.span], way, np.inf)

    def extremes(self, reach: float) -> Spots:
        """The spots where faces that are within `reach` of each other may come closest."""
        every = np.arange(len(self.curve))
        spans, fractions = [*every, *every], [0.0] * len(every) + [1.0] * len(every)
        bent = np.flatnonzero(self.bent)
        tree = shapely.STRtree(self._chords)
        k, other = tree.query(self._chords[bent], "dwithin", reach + 2 * self.sag[bent])
        against = dot(self.direction[bent[k]], self.direction[other]) < _SLACK - 1
        for i, j in zip(bent[k][against], other[against], strict=True):
            found = summits(self._span(i), self._span(j))
            spans += [i] * len(found)
            fractions += found
        return Spots(np.array(spans), np.array(fractions))

    def facing(self, spots: Spots, reach: float, cosine: float) -> Facing:
        """The nearest point of every span that faces a spot, across void or material.

        Args:
            spots: Where to look from.
            reach: How far to look.
            cosine: Two faces run against each other if their directions' product is below this.

        Returns:
            Any number of pairs for each spot.
        """
        points = self.points(spots)
        tree = shapely.STRtree(shapely.points(points))
        span, asked = tree.query(self._chords, "dwithin", reach + self.sag)
        own = spots.span[asked]
        against = dot(self.direction[own], self.direction[span]) < cosine
        span, asked = span[against], asked[against]

        along = dot(points[asked] - self.start[span], self.direction[span])
        opposite = Spots(span, np.clip(along / self.length[span], 0, 1))
        for curve, k in self._on_bent_spans(span, np.ones(len(span), dtype=bool)):
            opposite.fraction[k] = curve.nearest(points[asked[k]])
        offset = self.points(opposite) - points[asked]
        near = norm(offset) <= reach
        return Facing(asked[near], opposite.chosen(near), offset[near])

    def _span(self, i: int) -> Curve:
        return self.curves[self.curve[i]].part(self.t0[i], self.t1[i])

    def _on_bent_spans(self, spans: Ints, wanted: Mask) -> Iterator[tuple[Curve, Ints]]:
        """Each bent span among the wanted `spans`, with the indices at which it stands there."""
        k = np.flatnonzero(self.bent[spans] & wanted)
        k = k[np.argsort(spans[k])]
        for group in np.split(k, np.flatnonzero(np.diff(spans[k])) + 1) if len(k) else ():
            yield self._span(spans[group[0]]), group


def _spans(curve: Curve) -> list[tuple[float, ...]]:
    """Rows of t0, t1, a bound on the distance from the chord, and the chord's two ends."""
    if isinstance(curve, Line):
        return [(0, 1, 0, *curve.start, *curve.end)]
    t = curve.subdivide(_SPAN)
    points = curve.at(t[:-1, None] + np.diff(t)[:, None] * np.linspace(0, 1, 5))
    start, end = points[:, 0], points[:, -1]
    heights = np.abs(cross((end - start)[:, None], points - start[:, None])).max(axis=1)
    sag = 2 * heights / np.maximum(norm(end - start), np.finfo(float).tiny)
    return list(map(tuple, np.column_stack([t[:-1], t[1:], sag, start, end])))
