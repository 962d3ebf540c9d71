"""The mirror axes of a region, and the half or quarter of it that they leave.

Only lines and arcs are compared, since five points fix each of them. They must match to round-off.
Points here are complex numbers y + iz.
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..support.arrays import EPS, Complexes, Floats, Ints, as_complex
from .curves import Arc, Curve, EllipticArc, Line
from .motion import Motion
from .paths import Path
from .section import Region

_MISFIT = 32 * EPS  # of the largest coordinate
_TRIES = 8  # directions; a regular polygon has hundreds, and its holes may suit none of them
_FIVE = np.linspace(0, 1, 5)
_ASKEW = cmath.exp(1j)  # a direction along which no two curves of a drawing are level


class Axis(NamedTuple):
    """Through a `point`, along a unit `direction`."""

    point: complex
    direction: complex

    def image(self, points: Complexes) -> Complexes:
        return self.point + self.direction**2 * (points - self.point).conj()

    def coordinates(self, point: Floats) -> complex:
        """Along the axis, and to the left of it."""
        return (complex(*point) - self.point) / self.direction

    @property
    def motion(self) -> Motion:
        turn, point = self.direction**2, np.array([self.point.real, self.point.imag])
        matrix = np.array([[turn.real, turn.imag], [turn.imag, -turn.real]])
        return Motion(matrix, point - matrix @ point)


class Cut(Line):
    """A side of a half that lies on an `axis`, with material beyond it."""

    axis: Axis

    def part(self, t0: float, t1: float) -> "Cut":
        line = super().part(t0, t1)
        return _cut(line.start, line.end, self.axis)


class Folding(NamedTuple):
    """A `region` whose images in one or two perpendicular `axes` make up the whole."""

    region: Region
    axes: tuple[Axis, ...]
    misfit: float  # the distance by which those images may miss the whole's curves


def folding(region: Region) -> Folding | None:
    """The half or the quarter of a region, if it has a mirror axis."""
    if not all(isinstance(curve, Line | EllipticArc) for loop in region.loops for curve in loop):
        return None
    marks = _Marks(region)
    for axis in marks.likely_axes():
        if half := marks.halved(axis):
            across = Axis(axis.point, axis.direction * 1j)
            if quarter := _Marks(half.region).halved(across):
                return Folding(quarter.region, (axis, across), half.misfit + quarter.misfit)
            return half
    return None


class _Marks:
    """Five `points` along each curve of a region; for a whole circle, its centre five times."""

    def __init__(self, region: Region) -> None:
        self.loops = region.loops
        curves = [curve for loop in self.loops for curve in loop]
        start, end = as_complex(np.array([(c.start, c.end) for c in curves])).T[..., None]
        self.points: Complexes = start + _FIVE * (end - start)
        self.kinds = np.zeros(len(curves))
        """What else an image must share: the radius of a whole circle, or a mark of a cut."""
        reach = np.abs(start).max()
        for i, curve in enumerate(curves):
            if isinstance(curve, Arc) and _is_circle(curve):
                self.points[i], self.kinds[i] = complex(*curve.centre), curve.radius
            elif isinstance(curve, EllipticArc):
                self.points[i] = as_complex(curve.at(_FIVE))
            elif isinstance(curve, Cut):
                self.kinds[i] = -reach
        self.allowed = _MISFIT * max(np.abs(self.points).max(), self.kinds.max())

    def likely_axes(self) -> Iterator[Axis]:
        """Any axis passes through the mean of the marks, and keeps their distances from that.

        Those that are nearest to y or z come first.
        """
        points = self.points[:, 1:4:2].ravel()
        centre = complex(*(math.fsum(x.tolist()) / len(x) for x in (points.real, points.imag)))
        offsets = points - centre
        radii = np.abs(offsets)
        if (furthest := radii.max()) <= self.allowed:  # circles about one point
            yield Axis(centre, 1)
            return
        alike = offsets[radii >= furthest - 2 * self.allowed]
        turns = alike / alike[0].conj()
        for turn in turns[np.abs(turns.imag).argsort(kind="stable")[:_TRIES]].tolist():
            upright = abs(turn.imag) * furthest <= 2 * self.allowed
            yield Axis(centre, cmath.sqrt(round(turn.real) if upright else turn / abs(turn)))

    def halved(self, axis: Axis) -> Folding | None:
        """The half to the left of an `axis`, if the other half is its image."""
        images = axis.image(self.points[:, ::-1])
        twin = np.empty(len(images), dtype=int)
        twin[self._order(images)] = self._order(self.points)
        misfit = np.abs(images - self.points[twin]).max() + abs(self.kinds - self.kinds[twin]).max()
        if misfit > self.allowed:
            return None

        halves, holes, first = [], [], 0
        for loop in self.loops:
            if 0 <= (last := int(twin[first]) - first) < len(loop):
                halves.append(_left_half(loop, last, axis, is_hole=first > 0))
            elif axis.coordinates(loop[0].start).imag > 0:
                holes.append(loop)
            first += len(loop)
        # Round the outer loop, and back along the axis through the holes that it crosses.
        halves[1:] = sorted(halves[1:], key=lambda half: axis.coordinates(half[0].start).real)
        outer: list[Curve] = []
        for half, following in zip(halves, halves[1:] + halves[:1], strict=True):
            outer += [*half, _cut(half[-1].end, following[0].start, axis)]
        return Folding(Region(tuple(outer), tuple(holes)), (axis,), float(misfit))

    def _order(self, points: Complexes) -> Ints:
        """Of the curves, by a number that round-off hardly changes."""
        return ((points[:, 1] * _ASKEW + points[:, 2]).real + self.kinds).argsort()


def _left_half(loop: Path, last: int, axis: Axis, *, is_hole: bool) -> Path:
    """Of a loop whose first curve is the image of its curve number `last`."""
    if isinstance(circle := loop[0], Arc) and _is_circle(circle):
        heading = math.degrees(cmath.phase(axis.direction)) + 180 * is_hole
        return (Arc(circle.centre, circle.radius, heading, circle.sweep / 2),)

    def along(place: int) -> float:
        curve = curves[place // 2]
        return axis.coordinates(curve.at(0.5) if place % 2 else curve.start).real

    # The places where the axis crosses, counted in halves of a curve. A hole runs along the axis.
    curves, begin, end = loop * 2, last + 1, last + 1 + len(loop)
    if (along(begin) < along(end)) != is_hole:
        begin, end = end, end + len(loop)
    half = list(curves[begin // 2 : (end + 1) // 2])
    if begin % 2:
        half[0] = half[0].part(0.5, 1)
    if end % 2:
        half[-1] = half[-1].part(0, 0.5)
    return tuple(half)


def _is_circle(arc: Arc) -> bool:
    return abs(arc.sweep) == 360


def _cut(start: Floats, end: Floats, axis: Axis) -> Cut:
    cut = Cut._trusted(start, end, math.dist(start, end))
    cut.axis = axis
    return cut
