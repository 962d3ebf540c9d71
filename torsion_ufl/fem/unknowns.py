"""Which unknown each node on the cells' rims has, and PETSc's matrices for those unknowns."""

from typing import Any

import numpy as np
from petsc4py import PETSc

from ..support.arrays import Floats, Ints
from .discretisation import Discretisation

FREE, ZERO = -1, 0


class Unknowns:
    """Those of all nodes on the rims, or of the vertices alone if `linear`.

    `group` has a number for each entity of the `Numbering`: `FREE` if its nodes are unknowns of
    their own, `ZERO` if they are none, and n if they all share the n-th unknown, which belongs to
    rank 0.
    """

    def __init__(self, space: Discretisation, group: Ints, *, linear: bool = False) -> None:
        self.space, self.free, self.shared = space, group == FREE, max(int(group.max()), 0)
        layout, numbering = space.layout, space.numbering
        sizes = np.arange(len(group)) < layout.vertex_count if linear else numbering.sizes
        first, owned, count = numbering.counted(sizes * self.free)
        self.first: Ints = np.where(self.free, first + self.shared, group - 1).astype(PETSc.IntType)
        """The first unknown of each entity, or −1."""
        start = owned.start + self.shared if space.comm.rank else 0
        self.owned, self.size = range(start, owned.stop + self.shared), count + self.shared

        nodes = slice(layout.cells.shape[1] if linear else None)
        entity = numbering.entity[:, nodes]
        self.of_node: Ints = self.first[entity] + numbering.step[:, nodes] * self.free[entity]
        """(cells, nodes): the unknown of each node, or −1."""

    def summed(self, values: Floats | Ints) -> Floats:
        """For each of this rank's unknowns, the sum of `values` (cells, nodes). Collective."""
        comm, start, stop = self.space.comm, self.owned.start, self.owned.stop
        sums = np.bincount(self.of_node.ravel() + 1, values.ravel(), stop + 1)[1:]
        sums = sums.astype(float, copy=False)  # which it is not for a rank without cells
        if comm.size > 1:
            foreign = np.flatnonzero(sums[:start])  # only lower ranks own any of our nodes
            for unknowns, theirs in comm.allgather((foreign, sums[foreign]))[comm.rank + 1 :]:
                sums[unknowns[unknowns < stop]] += theirs[unknowns < stop]
        return sums[start:]

    def matrix(self, blocks: Floats) -> Any:
        """The sum of the cells' matrices. Collective."""
        unknown, count, comm = self.of_node, len(self.owned), self.space.comm
        # Room for each row: its cells' entries, and again for those that reach other ranks.
        entries = (unknown >= 0).sum(axis=1, keepdims=True).repeat(unknown.shape[1], axis=1)
        room = [np.minimum(self.summed(entries), count)]
        if comm.size > 1:
            reach = unknown < self.owned.start
            elsewhere = self.summed(entries * reach.any(axis=1, keepdims=True))
            room.append(np.minimum(elsewhere, self.size - count))
        nnz = [n.astype(PETSc.IntType) if count else 0 for n in room] + [0] * (comm.size == 1)
        matrix = PETSc.Mat().createAIJ(((count, self.size),) * 2, nnz=nnz, comm=comm)
        if len(unknown):  # PETSc leaves out the entries whose index is negative
            matrix.setValuesRCV(unknown, unknown, blocks.reshape(len(blocks), -1), addv=True)
        matrix.assemble()
        return matrix

    def interpolation(self, linear: "Unknowns") -> Any:
        """The matrix that interpolates from the unknowns at the vertices to these. Collective."""
        layout, numbering, element = self.space.layout, self.space.numbering, self.space.element

        # A row has the two ends of its node's edge, or its vertex twice.
        entities = numbering.order[numbering.owned]
        entities = entities[self.free[entities]]
        vertices = np.arange(layout.vertex_count)[:, None].repeat(2, axis=1)
        ends = np.vstack([vertices, layout.edges.vertices])[entities]
        sizes = numbering.sizes[entities]
        columns = linear.first[ends].repeat(sizes, axis=0)
        steps = np.arange(len(columns)) - (sizes.cumsum() - sizes).repeat(sizes)
        along = element.edge_fractions[steps] * (entities >= layout.vertex_count).repeat(sizes)
        weights = np.column_stack([1 - along, along])
        if self.space.comm.rank == 0:
            columns = np.vstack([np.arange(self.shared)[:, None].repeat(2, axis=1), columns])
            weights = np.vstack([np.tile([1.0, 0], (self.shared, 1)), weights])
        weights[columns < 0] = 0
        same = columns[:, 0] == columns[:, 1]  # as for an edge with both ends on one hole
        weights[same] = weights[same] @ [[1, 0], [1, 0]]

        kept = weights > 0
        starts = np.append(0, kept.sum(axis=1).cumsum()).astype(PETSc.IntType)
        shape = (len(self.owned), self.size), (len(linear.owned), linear.size)
        rows = starts, columns[kept].astype(PETSc.IntType), weights[kept]
        return PETSc.Mat().createAIJ(shape, csr=rows, comm=self.space.comm)
