"""Where a field is largest."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, Mask, norm
from .discretisation import Discretisation
from .reference import Reference
from .samples import Samples

STEPS = 128  # along a side; a parabola through three of them finds a peak to about 1e-9
TIE = 1e-9  # peaks within this share of each other differ by the round-off of a solve
_DIRECTION = np.array([1, 0.618])  # along which no edge of a drawing is likely to be level


class Peak(NamedTuple):
    value: float
    point: Floats


def averaged(space: Discretisation, nodal: Floats, within: Mask | None = None) -> Floats:
    """Values (cells, nodes) that differ between cells, averaged at each node. Collective.

    With a mask, only the cells `within` it count, and the others get zero.
    """
    weights = np.broadcast_to(1.0 if within is None else within[:, None], nodal.shape)
    return weights * space.sum_by_node(nodal * weights) / np.maximum(space.sum_by_node(weights), 1)


def peak(
    space: Discretisation, nodal: Floats, field: Callable[[Samples], Floats] | None = None
) -> Peak:
    """The largest value of a Lagrange field. Collective.

    Within a uniform material, warping and the magnitude of its stress are largest on the boundary.
    In others the cells are searched too: for the `field` itself if it is given, which its nodal
    values may follow poorly. Of peaks that tie, the one furthest along a fixed direction is taken,
    on any number of ranks.
    """
    layout = space.layout
    faces = (layout.edges.on_boundary | layout.on_interface)[space.cells]
    cells, sides = np.nonzero(faces & nodal.any(axis=1)[:, None])
    on_sides, fractions = summits(along_sides(space, nodal, cells, sides))
    within, inner_cells, inner = _inner_summits(space, nodal, field)

    values = on_sides, within, nodal.ravel()
    largest = max(space.comm.allgather(np.concatenate(values).max(initial=-np.inf)))
    side, inside, node = (each >= largest - TIE * abs(largest) for each in values)
    found = [
        layout.side_position(space.cells[cells[side]], sides[side], fractions[side, None])[:, 0],
        layout.position(space.cells[inner_cells[inside]], inner[inside])[:, 0],
        space.x.reshape(-1, 2)[node],
    ]
    points = np.vstack(space.comm.allgather(np.vstack(found)))
    return Peak(float(largest), points[(points @ _DIRECTION).argmax()])


def highest(peaks: Sequence[Peak]) -> Peak:
    """The largest of several peaks, with ties decided as within one."""
    value = max(one.value for one in peaks)
    tied = [one.point for one in peaks if one.value >= value - TIE * abs(value)]
    return Peak(value, max(tied, key=lambda point: point @ _DIRECTION))


def summits(along: Floats) -> tuple[Floats, Floats]:
    """The top of each row of samples `along` a side, and the fraction of the side at which it is.

    It is the vertex of the parabola through the best sample and its neighbours, kept on the side.
    """
    i = np.clip(along.argmax(axis=1), 1, STEPS - 1)
    before, best, after = (along[np.arange(len(i)), i + k] for k in (-1, 0, 1))
    slope, bend = (after - before) / 2, before - 2 * best + after
    step = np.clip(slope / np.maximum(-bend, np.abs(slope) / 2 + 1e-300), -1, 1)
    return best + step * (slope + step * bend / 2), (i + step) / STEPS


def stretch_above(space: Discretisation, nodal: Floats, level: float, near: Floats) -> Floats:
    """The points of the stretch of boundary `near` a point where a field stays above a `level`.

    Those of a whole loop end where they begin. There are none if no stretch is. Collective.
    """
    cells, sides = np.nonzero(space.layout.edges.on_boundary[space.cells])
    above = along_sides(space, nodal, cells, sides)[:, :-1] >= level
    mine = {(space.cells[cells[i]], sides[i]): above[i] for i in np.flatnonzero(above.any(axis=1))}
    found = {key: row for rows in space.comm.allgather(mine) for key, row in rows.items()}
    stretches = []
    for loop in space.layout.loops:
        high = np.concatenate(
            [found.get(key, np.zeros(STEPS, bool)) for key in zip(*loop, strict=True)]
        )
        order = np.roll(np.arange(len(high)), -high.argmin())
        for run in np.split(order, np.flatnonzero(np.diff(high[order])) + 1):
            if high[run[0]]:
                edge, step = np.divmod(np.append(run, run[: int(high.all())]), STEPS)
                fraction = step[:, None] / STEPS
                stretches.append(
                    space.layout.side_position(loop[0][edge], loop[1][edge], fraction)[:, 0]
                )
    return min(stretches, key=lambda points: norm(points - near).min(), default=np.empty((0, 2)))


def along_sides(space: Discretisation, nodal: Floats, cells: Ints, sides: Ints) -> Floats:
    """A Lagrange field at evenly spaced points of some sides of local cells."""
    along = np.empty((len(cells), STEPS + 1))
    for side, table in enumerate(_side_tables(space.element)):
        along[sides == side] = nodal[cells[sides == side]] @ table.T
    return along


@functools.cache
def _side_tables(element: Reference) -> Floats:
    return element.points(element.along_sides(np.linspace(0, 1, STEPS + 1))).table()


def _inner_summits(
    space: Discretisation, nodal: Floats, field: Callable[[Samples], Floats] | None
) -> tuple[Floats, Ints, Floats]:
    """The tops of the local cells that may hold the peak, those cells, and the points in them."""
    if all(material.is_uniform for material in space.setting.materials):
        return np.empty(0), np.empty(0, dtype=int), np.empty((0, 1, 2))
    signed = space.sum(int((nodal < 0).any()))

    def at(points: Floats, cells: Ints) -> Floats:
        if field:
            return field(Samples(space, points, cells))
        if signed:
            return space.element.points(points).interpolate(nodal[cells])
        # A magnitude has a cone where it vanishes, and its square has none.
        return np.abs(space.element.points(points).interpolate(nodal[cells] ** 2)) ** 0.5

    count, triangles = 2 * space.degree + 5, space.layout.cell_type == "triangle"
    lattice = _square(np.linspace(0, 1, count))
    lattice = lattice[lattice.sum(axis=1) <= 1 + 1e-9] if triangles else lattice
    cells = np.flatnonzero(nodal.any(axis=1))
    values = at(lattice, cells)
    top = max(space.comm.allgather(values.max(initial=-np.inf)))
    # Between the points of such a lattice, a polynomial rises by less than this share of its range.
    close = values.max(axis=1) + 0.1 * np.ptp(values, axis=1) >= top
    cells, values, rows = cells[close], values[close], np.arange(close.sum())
    best, around = lattice[values.argmax(axis=1), None], _square(np.linspace(-1, 1, 5))
    for step in 0.3 ** np.arange(8 if len(cells) else 0) / (count - 1):
        points = np.clip(best + step * around, 0, 1)
        points /= np.maximum(points.sum(axis=-1, keepdims=True), 1) if triangles else 1
        values = at(points, cells)
        best = points[rows, values.argmax(axis=1), None]
    return values.max(axis=1), cells, best


def _square(t: Floats) -> Floats:
    return np.stack(np.meshgrid(t, t), axis=-1).reshape(-1, 2)
