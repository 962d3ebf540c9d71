"""Where exact curves meet, and on which side of a boundary a point lies."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from ..support.arrays import EPS, Floats, Ints, Mask, cross, norm
from .curves import Curve, Line
from .paths import Path, sag, trace
from .section import interior_angles

_SAMPLES = np.linspace(0, 1, 9)  # enough for curves that turn by a few tens of degrees


def components(count: int, links: Ints) -> Ints:
    """Which of a number of things hang together.

    Args:
        count: The number of things.
        links: Two rows of indices; each column links two things.

    Returns:
        A label for each thing, from 0 up.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(links.shape[1]), tuple(links)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def clusters(points: Floats, tolerance: float) -> Ints:
    """Which points are one.

    Args:
        points: Rows (y, z).
        tolerance: Points within about this distance are one.

    Returns:
        A label for each point, from 0 up.
    """
    from scipy.spatial import KDTree

    cells, cell_of = np.unique(
        np.round((points - points[0]) / tolerance * 4), axis=0, return_inverse=True
    )
    return components(len(cells), KDTree(cells).query_pairs(5, output_type="ndarray").T)[cell_of]


def distance(curve: Curve, points: Floats) -> Floats:
    """How far points lie from a curve.

    Args:
        curve: Any curve.
        points: Points (y, z), of any leading shape.

    Returns:
        One distance for each point.
    """
    return norm(points - curve.at(curve.nearest(points)))


def boxes(curves: Sequence[Curve], margin: float) -> list[shapely.Polygon]:
    """A box around each curve.

    Args:
        curves: Any curves.
        margin: The least distance from a curve to its box.

    Returns:
        The boxes, with sides along the axes.
    """

    def corners(curve: Curve) -> tuple[float, ...]:
        points = trace((curve,), 10)
        spare = margin + sag(curve, points, 10)
        return (*(points.min(axis=0) - spare), *(points.max(axis=0) + spare))

    return list(shapely.box(*np.array([corners(curve) for curve in curves]).T))


def summits(a: Curve, b: Curve) -> list[float]:
    """Where one gently bent curve runs parallel to another, and so is nearest or farthest.

    Args:
        a: The curve to look along.
        b: The other.

    Returns:
        Parameters of `a`; none where the curves are parallel throughout.
    """

    def slope(t: Floats) -> Floats:
        return cross(b.tangent(b.nearest(a.at(t))), a.tangent(t))

    return list(_roots(slope, _SAMPLES, 1e-13))


def meetings(a: Curve, b: Curve, tolerance: float) -> list[Floats]:
    """The points, other than ends, where two gently bent curves cross or just touch.

    Args:
        a: One curve.
        b: The other.
        tolerance: Curves that part by no more than this touch: a tangent gives one point, not two.

    Returns:
        The points (y, z).
    """
    if a.length > b.length:
        a, b = b, a

    def height(t: Floats) -> Floats:
        """How far a(t) lies to the left of b."""
        s = b.nearest(a.at(t))
        return cross(b.tangent(s), a.at(t) - b.at(s))

    if isinstance(a, Line) and isinstance(b, Line):
        first, last = cross(b.end - b.start, np.array([a.start, a.end]) - b.start) / b.length
        crosses = min(first, last) < -tolerance and max(first, last) > tolerance
        found = [first / (first - last)] if crosses else []
    else:
        found = summits(a, b)
        found += _roots(height, np.union1d(_SAMPLES, found), tolerance)
    return [point for point in map(a.at, found) if distance(b, point) <= tolerance]


def inside(loops: Sequence[Path], points: Floats) -> Mask:
    """Which points lie in the material.

    Args:
        loops: A boundary, with the material on its left.
        points: Rows (y, z).

    Returns:
        One truth value for each point.
    """
    result = np.zeros(len(points), dtype=bool)
    for loop in loops:
        result ^= shapely.contains_xy(shapely.Polygon(trace(loop)), points)

    # Close to a curve its chords may be wrong, and the nearest point of the boundary decides.
    curves = [curve for loop in loops for curve in loop]
    traces = [trace((curve,)) for curve in curves]
    doubt = max(sag(curve, chords, 2) for curve, chords in zip(curves, traces, strict=True))
    tree = shapely.STRtree([shapely.LineString(chords) for chords in traces])
    near, owner = tree.query(shapely.points(points), "dwithin", 3 * doubt)
    angles = [interior_angles(loop) for loop in loops]
    corners = np.concatenate([np.column_stack([a, np.roll(a, -1)]) for a in angles])
    least = np.full(len(points), 2 * doubt)
    for i in np.unique(owner):
        k = near[owner == i]
        t = curves[i].nearest(points[k])
        offset = points[k] - curves[i].at(t)
        left = cross(curves[i].tangent(t), offset) > 0
        # Only points outside are nearest to a convex corner, and only those inside to a reflex one.
        angle = np.select([t == 0, t == 1], corners[i], 180)
        left = np.where(np.abs(angle - 180) > 1, angle > 180, left)
        nearer = norm(offset) < least[k]
        result[k[nearer]], least[k[nearer]] = left[nearer], norm(offset)[nearer]
    return result


def _roots(function: Callable[[Floats], Floats], t: Floats, noise: float) -> Iterator[float]:
    """A root for each change of sign between samples `t` that stand out from the `noise`."""
    values = function(t)
    for i, j in pairwise(np.flatnonzero(np.abs(values) > noise)):
        if (values[i] > 0) != (values[j] > 0):
            from scipy.optimize import brentq  # slow to import, and most outlines never get here

            yield brentq(function, t[i], t[j], xtol=EPS, rtol=4 * EPS, disp=False)
