"""Where exact curves meet, and on which side of a boundary a point lies."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.optimize import brentq
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..support.arrays import EPS, Floats, Ints, Mask, cross, norm
from .curves import Curve
from .paths import Path, sag, trace
from .section import interior_angles


def clusters(points: Floats, tolerance: float) -> Ints:
    """A label for each point, from 0 up, shared by points within about `tolerance`."""
    cells, cell_of = np.unique(
        np.round((points - points[0]) / tolerance * 4), axis=0, return_inverse=True
    )
    i, j = KDTree(cells).query_pairs(5, output_type="ndarray").T
    links = coo_array((np.ones(len(i)), (i, j)), shape=(len(cells), len(cells)))
    return connected_components(links, directed=False)[1][cell_of]


def distance(curve: Curve, points: Floats) -> Floats:
    return norm(points - curve.at(curve.nearest(points)))


def boxes(curves: Sequence[Curve], margin: float) -> list[shapely.Polygon]:
    """A box around each curve, with at least `margin` to spare."""

    def box(curve: Curve) -> shapely.Polygon:
        points = trace((curve,), 10)
        spare = margin + sag(curve, points, 10)
        return shapely.box(*(points.min(axis=0) - spare), *(points.max(axis=0) + spare))

    return [box(curve) for curve in curves]


def meetings(a: Curve, b: Curve, tolerance: float) -> list[Floats]:
    """The points, other than ends, where two gently bent curves cross or just touch.

    Curves that part by no more than `tolerance` touch: a tangent gives one point, not two.
    """
    if a.length > b.length:
        a, b = b, a

    def height(t: Floats) -> Floats:
        """How far a(t) lies to the left of b."""
        s = b.nearest(a.at(t))
        return cross(b.tangent(s), a.at(t) - b.at(s))

    def slope(t: Floats) -> Floats:
        return cross(b.tangent(b.nearest(a.at(t))), a.tangent(t))

    samples = np.linspace(0, 1, 9)
    summits = list(_roots(slope, samples, 1e-13))
    crossings = _roots(height, np.union1d(samples, summits), tolerance)
    points = [a.at(t) for t in (*summits, *crossings)]
    return [point for point in points if distance(b, point) <= tolerance]


def inside(loops: Sequence[Path], points: Floats) -> Mask:
    """Which points lie in the material, which is on the left of the loops."""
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
            yield brentq(function, t[i], t[j], xtol=EPS, rtol=4 * EPS, disp=False)
