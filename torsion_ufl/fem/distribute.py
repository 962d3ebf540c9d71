"""Turning a layout into a distributed DOLFINx mesh."""

from typing import Any

import numpy as np
import ufl
from dolfinx import fem, graph, mesh

from ..mesh.layout import VERTICES, Layout
from ..support.arrays import Floats, Ints
from ..support.parallel import Comm
from .reference import Reference, reference


def distributed_mesh(layout: Layout, element: Reference, comm: Comm) -> tuple[Any, Ints]:
    """The isoparametric mesh, and the layout's number of each local cell. Collective."""
    order: Ints = np.arange(len(layout))
    if comm.size > 1:
        order = _bisected(layout.points[layout.cells].mean(axis=1), order, comm.size)
    linear = mesh.create_mesh(
        comm,
        layout.cells[np.array_split(order, comm.size)[comm.rank]],
        ufl.Mesh(reference(layout.cell_type, 1).vector),
        np.array_split(layout.points, comm.size)[comm.rank],
        _stay if comm.size > 1 else None,
    )
    cells = order[linear.topology.original_cell_index]
    if element.degree == 1:
        return linear, cells
    curved = fem.interpolate_geometry(linear, element.coordinate_map)
    curved.geometry.x[curved.geometry.dofmaps[0], :2] = layout.position(
        cells, element.nodes.coordinates
    )
    return curved, cells


def _bisected(centres: Floats, cells: Ints, parts: int) -> Ints:
    """`cells` in an order whose equal parts are compact, by recursive coordinate bisection.

    Every rank has the whole layout, so this needs no messages, unlike a graph partitioner.
    """
    if parts == 1 or len(cells) < 2:
        return cells
    axis = np.ptp(centres[cells], axis=0).argmax()
    cells = cells[np.argsort(centres[cells, axis], kind="stable")]
    half = parts // 2
    first, second = np.split(cells, [len(cells) * half // parts])
    return np.concatenate(
        [_bisected(centres, first, half), _bisected(centres, second, parts - half)]
    )


def _stay(comm: Comm, parts: int, cell_types: Any, cells: list[Ints]) -> Any:
    """The partitioner that leaves each cell on the rank that brought it."""
    count = len(cells[0]) // len(VERTICES[cell_types[0].name])
    return graph.adjacencylist(np.full((count, 1), comm.rank, dtype=np.int32))._cpp_object
