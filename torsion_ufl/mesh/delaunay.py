"""Finishing the constrained Delaunay triangulation that GEOS begins.

GEOS clips ears and then flips edges for a limited number of passes. Along a wall of many nodes that
leaves slivers, which would pass for places where the outline touches itself.
"""

import numpy as np

from ..support.arrays import Floats, Ints, turn

_FEW_NODES = 200  # GEOS makes this many passes
_TIE = 1e-6  # radians; four nodes so nearly on a circle may keep either diagonal


def flipped(points: Floats, triangles: Ints) -> Ints:
    """Flip inner edges until the two angles opposite each sum to 180° at most (Lawson).

    Args:
        points: The nodes.
        triangles: Anticlockwise triangles that fill a polygon.

    Returns:
        The triangles of the same polygon, with its edges kept.
    """
    if len(points) < _FEW_NODES:
        return triangles
    triangles = triangles.copy()
    for _ in range(4 * len(points)):
        # Side 3i + k lies opposite corner k of triangle i.
        apex, start, end = (np.roll(triangles, -k, axis=1).ravel() for k in range(3))
        keys = np.minimum(start, end) * len(points) + np.maximum(start, end)
        order = keys.argsort()
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        sides = np.column_stack([order[shared], order[shared + 1]])
        angles = np.abs(turn(points[start] - points[apex], points[end] - points[apex]))
        sides = sides[angles[sides].sum(axis=1) > np.pi + _TIE]
        if not len(sides):
            break
        # No triangle may take part in two flips at once.
        taken: set[int] = set()
        for one, other in sides.tolist():
            if taken.isdisjoint(pair := (one // 3, other // 3)):
                taken.update(pair)
                triangles[pair[0]] = apex[one], start[one], apex[other]
                triangles[pair[1]] = apex[other], end[one], apex[one]
    return triangles
