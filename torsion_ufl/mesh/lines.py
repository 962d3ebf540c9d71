"""Points along the boundary of a layout, and the layers that a straight line passes through."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..geometry.paths import Path
from ..support.arrays import Floats, Ints, cross, dot, norm, perp
from .layout import SIDES, VERTICES, Layout

_STEPS = 16  # along the side of a cell, which a line crosses at most once in each
_SAME = 1e-9  # of the layout's size: places that are closer are one


class OnSides(NamedTuple):
    """Points on the sides of cells. Each array has a row for each point."""

    loop: Ints
    cell: Ints
    side: Ints
    reference: Floats  # in the cell
    x: Floats
    s: Floats  # the length of boundary before the point, through all loops


class Layers(NamedTuple):
    """The stretches of a line that each lie in one region."""

    starts: Floats  # distances along the line
    regions: Ints
    end: float


def along_boundary(layout: Layout, loops: Iterable[Path], count: int, least: int) -> OnSides:
    """Points along the boundary, from end to end of each cell's side.

    Args:
        layout: The mesh.
        loops: The section's loops, which give the order and the starting points.
        count: The number of points, which the sides share by their lengths.
        least: The number of points that even the shortest side gets.

    Returns:
        The points, with the material on their left.
    """
    loop, cells, sides = _in_order(layout, loops)
    lengths = layout.edge_lengths[layout.edges.of_cell[cells, sides]]
    steps = np.maximum(np.ceil(count * lengths / lengths.sum() - 1e-6).astype(int), least - 1)
    edge = np.repeat(np.arange(len(cells)), steps + 1)
    number = np.arange(len(edge)) - np.searchsorted(edge, edge)
    # Each point, and the four quarters of the step that led to it.
    fractions = np.maximum(number[:, None] - np.linspace(1, 0, 5), 0) / steps[edge, None]
    x = layout.side_position(cells[edge], sides[edge], fractions)
    fine, coarse = (norm(np.diff(x[:, ::n], axis=1)).sum(axis=1) for n in (1, 2))
    s = np.cumsum(fine + (fine - coarse) / 3)  # chords miss an arc by the square of their length
    a, b = VERTICES[layout.cell_type][SIDES[layout.cell_type][sides[edge]].T]
    reference = a + fractions[:, -1:] * (b - a)
    return OnSides(loop[edge], cells[edge], sides[edge], reference, x[:, -1], s)


def nearest_normal(layout: Layout, point: Floats) -> tuple[Floats, Floats]:
    """The point of the boundary that is nearest to another.

    Args:
        layout: The mesh.
        point: (y, z), within the section or outside it.

    Returns:
        That point, and the unit normal that leads from it into the material.
    """
    cells, sides = np.nonzero(layout.edges.on_boundary)
    x = layout.side_position(cells, sides, np.linspace(0, 1, _STEPS + 1))
    chords, offsets = np.diff(x, axis=1), point - x[:, :-1]
    within = np.clip(dot(offsets, chords) / dot(chords, chords), 0, 1)
    distances = norm(offsets - within[..., None] * chords)
    # In a thin curved wall the nearest chord may belong to the other face, so several are tried.
    near = np.argsort(distances.min(axis=1), kind="stable")[:8]
    cells, sides, step = cells[near], sides[near], distances[near].argmin(axis=1)

    low, high = np.maximum(step - 1, 0) / _STEPS, np.minimum(step + 2, _STEPS) / _STEPS
    for _ in range(36):
        middle = (low + high) / 2
        h = np.where(middle < 0.5, 1e-4, -1e-4)[:, None]
        x = layout.side_position(cells, sides, middle[:, None] + h * np.arange(3))
        feet, ahead = x[:, 0], x - x[:, :1]
        tangents = (4 * ahead[:, 1] - ahead[:, 2]) / h  # of the parabola through the three
        further = dot(point - feet, tangents) > 0
        low, high = np.where(further, middle, low), np.where(further, high, middle)
    best = norm(point - feet).argmin()
    return feet[best], perp(tangents[best]) / norm(tangents[best])


def layers_along(
    layout: Layout, start: Floats, direction: Floats, end: float | None = None
) -> Layers:
    """Where a straight line through the material passes from one region into the next.

    Args:
        layout: The mesh.
        start: Where the line enters the material.
        direction: A unit vector.
        end: The line's length. By default it runs until it leaves the material.

    Returns:
        The layers, in their order.
    """
    tiny = _SAME * np.ptp(layout.points, axis=0).max()
    cells, sides = np.nonzero(layout.edges.on_boundary | layout.on_interface)
    x = layout.side_position(cells, sides, np.linspace(0, 1, _STEPS + 1))
    left = cross(direction, x - start)
    sign = np.sign(left) * (np.abs(left) > tiny)
    edge, step = np.nonzero(sign[:, :-1] != sign[:, 1:])
    cells, sides, before = cells[edge], sides[edge], sign[edge, step]
    enters = before > sign[edge, step + 1]  # since a side has its cell on its left

    low, width = step / _STEPS, 1 / _STEPS
    for _ in range(48):
        width /= 2
        x = layout.side_position(cells, sides, (low + width)[:, None])[:, 0] - start
        low = low + width * ((cross(direction, x) > 0) == enters)
    distance = dot(x, direction)

    if end is None:
        leaves = ~enters & layout.edges.on_boundary[cells, sides] & (distance > 100 * tiny)
        end = float(distance[leaves].min(initial=np.inf))
    inside = np.flatnonzero(enters & (distance > -100 * tiny) & (distance < end - 100 * tiny))
    inside = inside[np.argsort(distance[inside], kind="stable")]
    inside = inside[np.diff(distance[inside], prepend=-np.inf) > 100 * tiny]
    starts = np.where(distance[inside] > 100 * tiny, distance[inside], 0.0)
    return Layers(starts, layout.region[cells[inside]], end)


def _in_order(layout: Layout, loops: Iterable[Path]) -> tuple[Ints, Ints, Ints]:
    """The loop, the cell and the side of each edge of the boundary, whatever the mesh."""
    owner = np.repeat(np.arange(len(layout.loops)), [len(cells) for cells, _ in layout.loops])
    cells, sides = map(np.concatenate, zip(*layout.loops, strict=True))
    starts, ahead = layout.side_position(cells, sides, np.array([0, 1e-3])).swapaxes(0, 1)
    tangents = (ahead - starts) / norm(ahead - starts)[:, None]
    tiny = 1e3 * _SAME * np.ptp(layout.points, axis=0).max()
    rows, free = [], np.ones(len(cells), dtype=bool)
    for first, *_ in loops:
        # The two faces of a slit start at one point, and are told apart by their directions.
        miss = norm(starts - first.start) + tiny * norm(tangents - first.end_tangents[0])
        best = np.where(free, miss, np.inf).argmin()
        edges = np.flatnonzero(owner == owner[best])
        rows.append(np.roll(edges, edges[0] - best))
        free[edges] = False
    order = np.concatenate(rows)
    return np.repeat(np.arange(len(rows)), [*map(len, rows)]), cells[order], sides[order]
