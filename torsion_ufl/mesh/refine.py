"""Refining triangles: halving them, and grading them geometrically towards vertices."""

import numpy as np

from ..support.arrays import Floats, Ints, Mask, norm
from .layout import SIDES, Layout

# Children by the number of cut sides. 0 to 2 are the corners and 3 to 5 the cuts opposite them,
# after turning the cell so that side 0 is the only one cut, or the only one uncut.
_WHOLE = [[0, 1, 2]]
_ONE = [[0, 1, 3], [0, 3, 2]]
_TWO = [[0, 5, 4], [5, 1, 2], [5, 2, 4]]
_TWO_OTHER_DIAGONAL = [[0, 5, 4], [5, 1, 4], [4, 1, 2]]
_THREE = [[0, 5, 4], [5, 1, 3], [4, 3, 2], [3, 4, 5]]
_PATTERNS = _WHOLE, _ONE, _TWO, _TWO_OTHER_DIAGONAL, _THREE
_CHILDREN = np.concatenate(_PATTERNS)
_PATTERN_OF_CHILD = np.repeat(range(len(_PATTERNS)), [*map(len, _PATTERNS)])


def halve(layout: Layout, marked: Mask) -> Layout:
    """Cut the marked cells in four, and as many neighbours as keeps shapes good.

    A neighbour is always cut along its longest side first, as in Plaza & Carey's algorithm.
    """
    return bisect(layout, layout.edges.of_cell[marked])


def bisect(layout: Layout, edges: Ints) -> Layout:
    """Halve some `edges`, and the longest side of each cell that is cut at all."""
    of_cell, cut = layout.edges.of_cell, np.zeros(len(layout.edges.vertices), dtype=bool)
    cut[edges] = True
    longest = of_cell[np.arange(len(layout)), layout.edge_lengths[of_cell].argmax(axis=1)]
    while (pending := cut[of_cell].any(axis=1) & ~cut[longest]).any():
        cut[longest[pending]] = True
    return _split(layout, np.where(cut, 0.5, np.nan))


def halve_all(layout: Layout) -> Layout:
    """Cut every cell in four."""
    nodes = np.vstack([np.eye(3), (1 - np.eye(3)) / 2])
    vertices = np.hstack([layout.cells, layout.vertex_count + layout.edges.of_cell])
    return layout.subdivided(
        np.repeat(np.arange(len(layout)), 4),
        vertices.take(_THREE, axis=1).reshape(-1, 3),
        (nodes[np.ravel(_THREE)] @ layout.uv).reshape(-1, 3, 2),
    )


def ring(layout: Layout, vertices: Ints, ratios: Floats) -> Layout:
    """Cut the cells around `vertices`, so that those at each shrink by one of the `ratios`.

    An edge between two of them is halved.
    """
    ratio = np.full(layout.vertex_count, np.nan)
    ratio[vertices] = ratios
    first, second = ratio[layout.edges.vertices.T]
    from_one_end = np.where(np.isnan(first), 1 - second, first)
    return _split(layout, np.where(np.isnan(first + second), from_one_end, 0.5))


def as_triangles(layout: Layout) -> Layout:
    """Quadrilaterals cut in two, with all diagonals the same way."""
    if layout.cell_type == "triangle":
        return layout
    halves = [[0, 1, 3], [0, 3, 2]]
    origin = np.repeat(np.arange(len(layout)), 2)
    return layout.subdivided(
        origin, layout.cells[:, halves].reshape(-1, 3), layout.uv[:, halves].reshape(-1, 3, 2)
    )


def _split(layout: Layout, fraction: Floats) -> Layout:
    """Cut each edge at a `fraction` of the way from its lower vertex; NaN leaves it whole."""
    of_cell, (a, b) = layout.edges.of_cell, SIDES["triangle"].T
    new_vertex = layout.vertex_count + np.cumsum(~np.isnan(fraction)) - 1
    s = np.where(layout.cells[:, a] < layout.cells[:, b], fraction[of_cell], 1 - fraction[of_cell])
    cut = ~np.isnan(s)
    count = cut.sum(axis=1)

    odd_side = (cut == (count == 1)[:, None]).argmax(axis=1)
    turned = (odd_side[:, None] + np.arange(3)) % 3
    slots = np.arange(len(layout))[:, None], np.hstack([turned, turned + 3])

    def with_cuts(corners: Floats) -> Floats:
        cuts = corners[:, a] + s[..., None] * (corners[:, b] - corners[:, a])
        return np.hstack([corners, cuts])[slots]

    vertices = np.hstack([layout.cells, new_vertex[of_cell]])[slots]
    uv, x = with_cuts(layout.uv), with_cuts(layout.points[layout.cells])
    other_is_shorter = norm(x[:, 4] - x[:, 1]) < norm(x[:, 5] - x[:, 2])

    pattern = count + ((count == 3) | (count == 2) & other_is_shorter)
    origin, child = np.nonzero(pattern[:, None] == _PATTERN_OF_CHILD)
    corners = origin[:, None], _CHILDREN[child]
    return layout.subdivided(origin, vertices[corners], uv[corners])
