"""Which rank has each cell, and which cells share each node.

Every rank has the whole layout, so none of this needs a message.
"""

import numpy as np

from ..mesh.layout import SIDES, Layout
from ..support.arrays import Floats, Ints
from ..support.parallel import Comm


class Numbering:
    """The nodes on the cells' rims belong to entities: first the vertices, and then the edges."""

    def __init__(self, layout: Layout, degree: int, comm: Comm) -> None:
        order: Ints = np.arange(len(layout))
        if comm.size > 1:
            order = _bisected(
                layout.points.T.take(layout.cells.T, axis=1).sum(axis=1), order, comm.size
            )
        shares = np.array_split(order, comm.size)
        self.cells: Ints = shares[comm.rank]
        """The layout's number of each of this rank's cells."""

        entities = np.hstack([layout.cells, layout.vertex_count + layout.edges.of_cell])
        self.sizes: Ints = np.repeat(
            [1, degree - 1], [layout.vertex_count, len(layout.edges.vertices)]
        )
        """The number of nodes of each entity."""
        first_met, met = np.empty(len(self.sizes), dtype=np.int64), entities[order].ravel()
        first_met[met[::-1]] = np.arange(len(met))[::-1]
        self.order: Ints = met[first_met[met] == np.arange(len(met))]
        """The entities as the cells meet them, rank by rank. The first to meet one owns it."""
        starts = np.cumsum([0, *map(len, shares)]) * entities.shape[1]
        self.owned = slice(
            *np.searchsorted(first_met[self.order], starts[comm.rank : comm.rank + 2])
        )
        """This rank's part of `order`."""

        # Basix counts an edge's nodes from the cell's lower corner, and here from the lower vertex.
        vertices, corners = layout.cells[self.cells], layout.cells.shape[1]
        low, high = np.sort(SIDES[layout.cell_type]).T
        steps = np.arange(degree - 1, dtype=np.int8)
        along = np.where((vertices[:, low] < vertices[:, high])[..., None], steps, steps[::-1])
        self.entity: Ints = np.repeat(
            entities[self.cells], np.repeat([1, degree - 1], corners), axis=1
        )
        """(cells, rim): the entity of each node on the rim of each local cell."""
        self.step: Ints = np.hstack(
            [np.zeros(vertices.shape, np.int8), along.reshape(len(vertices), corners * len(steps))]
        )
        """(cells, rim): which of its entity's nodes that is."""

    def counted(self, sizes: Ints) -> tuple[Ints, range, int]:
        """Number `sizes` things for each entity: its first number, this rank's, and their count."""
        ends = np.concatenate([[0], np.cumsum(sizes[self.order])])
        first = np.empty_like(self.order)
        first[self.order] = ends[:-1]
        return first, range(ends[self.owned.start], ends[self.owned.stop]), int(ends[-1])

    def nodes(self) -> tuple[Ints, int]:
        """A number (cells, rim) for each node, the same on all ranks, and their count."""
        first, _, count = self.counted(self.sizes)
        return first[self.entity] + self.step, count


def _bisected(centres: Floats, cells: Ints, parts: int) -> Ints:
    """`cells` in an order whose equal parts are compact, by bisecting their `centres` (2, all)."""
    if parts == 1 or len(cells) < 2:
        return cells
    own = centres.take(cells, axis=1)
    cells = cells[np.argsort(own[np.ptp(own, axis=1).argmax()], kind="stable")]
    half = parts // 2
    first, second = np.split(cells, [len(cells) * half // parts])
    return np.concatenate(
        [_bisected(centres, first, half), _bisected(centres, second, parts - half)]
    )
