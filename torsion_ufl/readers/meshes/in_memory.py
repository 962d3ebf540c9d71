"""A DOLFINx mesh, with the tags of its cells."""

from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry.section import Section
from ...mesh.given import Cells, Element
from ...mesh.layout import VERTICES
from ..assigning import Materials
from .groups import Group, mesh_section


def from_dolfinx(source: Any, *, materials: Materials | None = None) -> Section:
    """Gather a mesh from all its ranks. Collective on the mesh's communicator.

    Args:
        source: A mesh, a pair (mesh, cell tags), or the `MeshData` of `dolfinx.io.gmsh`.
        materials: By the value of a tag, or the name of a physical group.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    mesh, *others = source if isinstance(source, tuple) else [source]
    tags = others[0] if others else None
    topology, geometry = mesh.topology, mesh.geometry
    if topology.dim != 2:
        raise InputError(f"a section's mesh has cells of dimension 2, not {topology.dim}")
    if len(geometry.cmaps) > 1:
        raise InputError("a DOLFINx mesh must have cells of one kind")
    if tags is not None and getattr(tags, "dim", None) != 2:
        raise InputError("the tags that go with a mesh must be the MeshTags of its cells")
    element = _element_of(topology.cell_name(), geometry.cmaps[0])
    corners = len(VERTICES[element.cell_type])
    local = geometry.dofmaps[0][: topology.index_map(2).size_local]
    numbers = geometry.index_map().local_to_global(local.ravel()).reshape(local.shape)
    tagged = np.full(len(geometry.dofmaps[0]), np.nan)
    if tags is not None:
        tagged[tags.indices] = tags.values

    pieces = mesh.comm.allgather((numbers[:, :corners], geometry.x[local], tagged[: len(local)]))
    vertices, nodes, values = (np.concatenate(column) for column in zip(*pieces, strict=True))
    physical = getattr(source, "physical_groups", {})
    names = {group.tag: (name,) for name, group in physical.items() if group.dim == 2}
    groups = [
        Group((*names.get(value, ()), f"{value:.15g}"), values == value)
        for value in np.unique(values[~np.isnan(values)])
    ]
    return mesh_section([Cells(element, vertices, nodes.astype(float))], groups, materials)


def _element_of(cell_type: str, coordinate_map: Any) -> Element:
    from basix import LagrangeVariant

    variant = LagrangeVariant(coordinate_map.variant or LagrangeVariant.equispaced)
    return Element(cell_type, coordinate_map.degree, variant.name)
