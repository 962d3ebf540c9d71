"""Where a field is largest."""

import functools
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, Mask, norm
from .discretisation import Discretisation
from .reference import Reference

_STEPS = 128  # along a side; a parabola through three of them finds a peak to about 1e-9
_TIE = 1e-9  # peaks within this share of each other differ by the round-off of a solve


class Peak(NamedTuple):
    value: float
    point: Floats


def averaged(space: Discretisation, nodal: Floats, within: Mask | None = None) -> Floats:
    """Values (cells, nodes) that differ between cells, averaged at each node. Collective.

    With a mask, only the cells `within` it count, and the others get zero.
    """
    weights = np.broadcast_to(1.0 if within is None else within[:, None], nodal.shape)
    return weights * space.sum_by_node(nodal * weights) / np.maximum(space.sum_by_node(weights), 1)


def peak(space: Discretisation, nodal: Floats) -> Peak:
    """The largest value of a Lagrange field, at any node or along a boundary. Collective.

    Within a uniform material, warping and the magnitude of its stress are largest on the boundary.
    Of peaks that tie, the one furthest along a fixed direction is taken, on any number of ranks.
    """
    layout = space.layout
    cells, sides = np.nonzero((layout.edges.on_boundary | layout.on_interface)[space.cells])
    along = along_sides(space, nodal, cells, sides)

    # The vertex of the parabola through the best sample and its neighbours, kept on the side.
    i = np.clip(along.argmax(axis=1), 1, _STEPS - 1)
    before, best, after = (along[np.arange(len(i)), i + k] for k in (-1, 0, 1))
    slope, bend = (after - before) / 2, before - 2 * best + after
    step = np.clip(slope / np.maximum(-bend, np.abs(slope) / 2 + 1e-300), -1, 1)

    values = np.concatenate([best + step * (slope + step * bend / 2), nodal.ravel()])
    largest = max(space.comm.allgather(values.max(initial=-np.inf)))
    on_sides, at_nodes = np.split(values >= largest - _TIE * abs(largest), [len(cells)])
    fraction = (i + step)[on_sides, None] / _STEPS
    points = layout.side_position(space.cells[cells[on_sides]], sides[on_sides], fraction)[:, 0]
    points = np.vstack(space.comm.allgather(np.vstack([points, space.x.reshape(-1, 2)[at_nodes]])))
    return Peak(float(largest), points[(points @ [1, 0.618]).argmax()])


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
            [found.get(key, np.zeros(_STEPS, bool)) for key in zip(*loop, strict=True)]
        )
        order = np.roll(np.arange(len(high)), -high.argmin())
        for run in np.split(order, np.flatnonzero(np.diff(high[order])) + 1):
            if high[run[0]]:
                edge, step = np.divmod(np.append(run, run[: int(high.all())]), _STEPS)
                fraction = step[:, None] / _STEPS
                stretches.append(
                    space.layout.side_position(loop[0][edge], loop[1][edge], fraction)[:, 0]
                )
    return min(stretches, key=lambda points: norm(points - near).min(), default=np.empty((0, 2)))


def along_sides(space: Discretisation, nodal: Floats, cells: Ints, sides: Ints) -> Floats:
    """A Lagrange field at evenly spaced points of some sides of local cells."""
    along = np.empty((len(cells), _STEPS + 1))
    for side, table in enumerate(_side_tables(space.element)):
        along[sides == side] = nodal[cells[sides == side]] @ table.T
    return along


@functools.cache
def _side_tables(element: Reference) -> Floats:
    return element.points(element.along_sides(np.linspace(0, 1, _STEPS + 1))).table()
