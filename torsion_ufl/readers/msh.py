"""Sections from meshes: gmsh's .msh files, and DOLFINx meshes."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, norm
from ..errors import InputError
from ..inputs.text import decode
from ..mesh.given import MeshSection
from ..runtime import gmsh_model, require_dolfinx

MAX_BYTES = 500_000_000
_HEADER = re.compile(rb"\s*\$MeshFormat\s+[\d.]+\s+([01])\s")


def read_msh(path: Path) -> MeshSection:
    """The triangles or quadrilaterals, of any order, of an ASCII or binary .msh file."""
    try:
        return _read(path).named(path.stem)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_dolfinx(mesh: Any) -> MeshSection:
    """The section that a DOLFINx mesh covers. Collective on the mesh's communicator."""
    if mesh.topology.dim != 2:
        raise InputError(f"a section's mesh has cells of dimension 2, not {mesh.topology.dim}")
    geometry, owned = mesh.geometry, mesh.topology.index_map(2).size_local
    local = geometry.dofmaps[0][:owned]
    numbers = geometry.index_map().local_to_global(local.ravel()).reshape(local.shape)
    pieces = mesh.comm.allgather((numbers, geometry.x[: geometry.index_map().size_local]))
    cells, points = (np.concatenate(column) for column in zip(*pieces, strict=True))
    cmap = geometry.cmaps[0]
    return _section(_element(mesh.topology.cell_name(), cmap.degree, cmap.variant), cells, points)


def _read(path: Path) -> MeshSection:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    data = path.read_bytes()
    if not (header := _HEADER.match(data)) or header[1] == b"0":
        data = decode(data).encode()
    # gmsh runs any file that is not a mesh as a script, and also a script that lies beside one.
    # So it only gets a copy that starts as a mesh does, in a folder of its own.
    if not _HEADER.match(data):
        raise InputError("this is not a gmsh mesh: it does not start with $MeshFormat")
    with tempfile.TemporaryDirectory() as folder, gmsh_model() as gmsh:
        (copy := Path(folder, "section.msh")).write_bytes(data.lstrip())
        try:
            gmsh.merge(str(copy))
        except Exception as error:  # gmsh raises nothing more specific
            reason = str(error).replace(str(copy), path.name)
            raise InputError(f"the mesh is damaged ({reason})") from None
        return _from_gmsh(gmsh.model.mesh)


def _from_gmsh(mesh: Any) -> MeshSection:
    if len(mesh.getElementTypes(3)):
        raise InputError("this is a mesh of a solid; a section's mesh is plane")
    if len(types := mesh.getElementTypes(2)) != 1:
        found = ", ".join(mesh.getElementProperties(t)[0] for t in types) or "none"
        raise InputError(f"the mesh must have surface cells of one kind; it has {found}")
    name, _, order, count, reference, corners = mesh.getElementProperties(types[0])
    element = _element("triangle" if corners == 3 else "quadrilateral", order)
    if count != element.dim:
        raise InputError(f"cells of the kind {name} lack inner nodes: save complete ones")
    reference = reference.reshape(count, 2)
    reference = reference if corners == 3 else (reference + 1) / 2
    as_basix = norm(element.points[:, None] - reference).argmin(axis=1)

    tags, xyz, _ = mesh.getNodes(returnParametricCoord=False)
    by_tag = np.argsort(tags)
    cells = by_tag[np.searchsorted(tags[by_tag], mesh.getElementsByType(types[0])[1])]
    return _section(element, cells.reshape(-1, count)[:, as_basix], xyz.reshape(-1, 3))


def _element(cell_type: str, degree: int, variant: int | None = None) -> Any:
    require_dolfinx()
    import basix

    spacing = basix.LagrangeVariant(variant or basix.LagrangeVariant.equispaced)
    return basix.create_element(basix.ElementFamily.P, basix.CellType[cell_type], degree, spacing)


def _section(element: Any, cells: Ints, xyz: Floats) -> MeshSection:
    """The mesh lies in a plane of constant third coordinate, or else of constant first one."""
    extent = np.ptp(xyz[np.unique(cells)], axis=0) if len(cells) else np.zeros(3)
    flat = extent <= 1e-9 * extent.max()
    if np.isfinite(extent).all() and not (flat[2] or flat[0]):
        raise InputError("the mesh does not lie in the xy plane, nor in the yz plane")
    return MeshSection(element, cells.astype(np.int64), xyz[:, :2] if flat[2] else xyz[:, 1:])
