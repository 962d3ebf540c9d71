"""The cells of a discretisation as a DOLFINx mesh, for the functions that users get and give."""

from typing import Any

import numpy as np
import ufl
from dolfinx import fem, graph, mesh

from ..mesh.layout import VERTICES
from ..support.arrays import Ints
from ..support.parallel import Comm
from .atlas import Atlas
from .reference import reference


class Mirror:
    """Each rank has the same cells as in the `atlas`, but in DOLFINx's order. Collective."""

    def __init__(self, atlas: Atlas, comm: Comm) -> None:
        layout, element = atlas.layout, atlas.element
        self.mesh = mesh.create_mesh(
            comm,
            layout.cells[atlas.cells],
            ufl.Mesh(reference(layout.cell_type, 1).lagrange(shape=(2,))),
            np.array_split(layout.points, comm.size)[comm.rank],
            _stay if comm.size > 1 else None,
        )
        self.cells: Ints = np.argsort(self.mesh.topology.original_cell_index)
        """DOLFINx's local number of each of the atlas's cells."""
        if element.degree > 1:
            curved = fem.coordinate_element(element.scalar.basix_element)
            self.mesh = fem.interpolate_geometry(self.mesh, curved)
            self.mesh.geometry.x[self.mesh.geometry.dofmaps[0][self.cells], :2] = atlas.x
        self.V = fem.functionspace(self.mesh, element.scalar)

    def dofs(self, V: Any, cells: Ints | slice = slice(None)) -> Ints:
        """The degrees of freedom of a space on `mesh`, in some `cells` of the atlas."""
        return V.dofmap.list[self.cells[cells]]


def _stay(comm: Comm, parts: int, cell_types: Any, cells: list[Ints]) -> Any:
    """The partitioner that leaves each cell on the rank that brought it."""
    count = len(cells[0]) // len(VERTICES[cell_types[0].name])
    return graph.adjacencylist(np.full((count, 1), comm.rank, dtype=np.int32))._cpp_object
