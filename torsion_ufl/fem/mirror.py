"""The cells of a discretisation as a DOLFINx mesh, for the functions that users get and give.

The `Numbering` knows which rank has each cell and vertex, so the mesh is put together from its
parts. DOLFINx's `create_mesh` would find all that again, in a tenth of the time of a large solve.
"""

from typing import Any

import numpy as np
import ufl
from dolfinx import common, cpp, fem, graph, mesh

from ..mesh.layout import Layout
from ..support.arrays import Ints
from ..support.parallel import Comm
from .atlas import Atlas
from .numbering import Numbering
from .reference import reference

_TAG = 1202  # of the messages by which ranks find their neighbours; DOLFINx uses it for the same


class Mirror:
    """Each rank has the same cells as in the `atlas`, in the same order. Collective."""

    def __init__(self, atlas: Atlas, numbering: Numbering, comm: Comm) -> None:
        self.mesh, element = _straight(atlas.layout, numbering, comm), atlas.element
        if element.degree > 1:
            curved = fem.coordinate_element(element.scalar.basix_element)
            self.mesh = fem.interpolate_geometry(self.mesh, curved)
            self.mesh.geometry.x[self.mesh.geometry.dofmaps[0], :2] = atlas.x
        self.V = fem.functionspace(self.mesh, element.scalar)


def _straight(layout: Layout, numbering: Numbering, comm: Comm) -> Any:
    """The mesh of degree 1."""
    vertex_map, vertices = _shared_vertices(layout, numbering, comm)
    local = np.empty(layout.vertex_count, dtype=np.int32)
    local[vertices] = np.arange(len(vertices))
    cells = local[layout.cells[numbering.cells]]
    topology = cpp.mesh.Topology(
        mesh.CellType[layout.cell_type],
        vertex_map,
        common.IndexMap(comm, len(cells)),
        graph.adjacencylist(cells)._cpp_object,
        numbering.cells,
    )
    linear = reference(layout.cell_type, 1).lagrange(shape=(2,))
    mapping = fem.coordinate_element(linear.basix_element)
    geometry = mesh.create_geometry(vertex_map, cells, mapping, layout.points[vertices], vertices)
    return mesh.Mesh(cpp.mesh.Mesh_float64(comm, topology, geometry._cpp_object), ufl.Mesh(linear))


def _shared_vertices(layout: Layout, numbering: Numbering, comm: Comm) -> tuple[Any, Ints]:
    """DOLFINx's index map, and the vertices of this rank's cells in its order: first its own."""
    is_vertex = np.arange(len(numbering.sizes)) < layout.vertex_count
    numbers, owned, _ = numbering.counted(is_vertex.astype(int))
    own = numbering.order[numbering.owned]
    met = layout.cells[numbering.cells]
    ghosts = np.unique(met[numbers[met] < owned.start])  # a lower rank has met them first
    owners = np.searchsorted(comm.allgather(owned.stop), numbers[ghosts], "right").astype(np.int32)
    index_map = common.IndexMap(comm, len(owned), numbers[ghosts], owners, _TAG)
    return index_map, np.concatenate([own[is_vertex[own]], ghosts])
