"""Where a field is largest."""

import functools
from typing import NamedTuple

import numpy as np
from dolfinx import fem, la

from ..support.arrays import Floats
from .discretisation import Discretisation
from .reference import Reference

_STEPS = 128


class Peak(NamedTuple):
    value: float
    point: Floats


def averaged(on: Discretisation, nodal: Floats) -> Floats:
    """Values (cells, nodes) that differ between cells, averaged over the cells at each node."""
    dofs, sums = on.V.dofmap.list, []
    for values in (nodal, np.ones_like(nodal)):
        total = fem.Function(on.V).x
        total.array[:] = np.bincount(dofs.ravel(), values.ravel(), len(total.array))
        total.scatter_reverse(la.InsertMode.add)
        total.scatter_forward()
        sums.append(total.array[dofs])
    return sums[0] / sums[1]


def peak(on: Discretisation, nodal: Floats) -> Peak:
    """The largest value of a Lagrange field, at any node or along the boundary. Collective.

    Warping and the magnitude of its stress are largest on the boundary. Of peaks that differ only
    by round-off, the one furthest along a fixed direction is taken, on any number of ranks.
    """
    cells, sides = np.nonzero(on.layout.edges.on_boundary[on.cells])
    along = np.empty((len(cells), _STEPS + 1))
    for side, table in enumerate(_side_tables(on.element)):
        along[sides == side] = nodal[cells[sides == side]] @ table.T

    # The vertex of the parabola through the best sample and its neighbours, kept on the side.
    i = np.clip(along.argmax(axis=1), 1, _STEPS - 1)
    before, at, after = (along[np.arange(len(i)), i + k] for k in (-1, 0, 1))
    slope, bend = (after - before) / 2, before - 2 * at + after
    step = np.clip(slope / np.maximum(-bend, np.abs(slope) / 2 + 1e-300), -1, 1)
    a, b = on.element.along_sides(np.array([0.0, 1.0]))[sides].transpose(1, 0, 2)
    reference = a + ((i + step) / _STEPS)[:, None] * (b - a)

    values = np.concatenate([at + step * (slope + step * bend / 2), nodal.ravel()])
    largest = max(on.comm.allgather(values.max(initial=-np.inf)))
    on_sides, at_nodes = np.split(values >= largest - 1e-9 * abs(largest), [len(cells)])
    points = np.vstack(
        [
            on.layout.position(on.cells[cells[on_sides]], reference[on_sides, None])[:, 0],
            on.x.reshape(-1, 2)[at_nodes],
        ]
    )
    points = np.vstack(on.comm.allgather(points))
    return Peak(float(largest), points[(points @ [1, 0.618]).argmax()])


@functools.cache
def _side_tables(element: Reference) -> Floats:
    return element.tabulate(element.along_sides(np.linspace(0, 1, _STEPS + 1)))[0]
