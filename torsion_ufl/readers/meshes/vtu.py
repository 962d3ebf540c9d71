"""VTK's unstructured grids (.vtu), as ParaView, DOLFINx and `Result.export` write them."""

import re
import tempfile
from pathlib import Path

import meshio
import numpy as np

from ...errors import InputError
from ...geometry.contacts import clusters
from ...geometry.paths import resolution
from ...geometry.repairs.doubts import warned
from ...geometry.section import Section
from ...mesh.given import MAX_CELLS, Cells
from ...support.text import read_bytes
from ..assigning import Materials
from .converted import numbered_groups, reading, surface_cells
from .files import MAX_BYTES
from .groups import in_plane, mesh_section
from .markup import as_utf8


def read_vtu(path: Path, *, materials: Materials | None = None) -> Section:
    """Read the triangles and quadrilaterals, of any order, of a grid in one piece.

    Args:
        path: The file.
        materials: By the value of an array of whole numbers on the cells.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    with reading(path), tempfile.TemporaryDirectory() as folder:
        data, count = _plain(read_bytes(path, MAX_BYTES))
        (copy := Path(folder, "mesh.vtu")).write_bytes(data)
        mesh = meshio.vtu.read(copy)
        if sum(map(len, mesh.cells)) != count:
            raise InputError("some of the cells are of a kind that is not read")
        kinds, arrays = surface_cells(mesh, mesh.cell_data)
        numbers = np.concatenate([cells.vertices.ravel() for cells in kinds])
        apart = len(numbers) > 4 and len(np.unique(numbers)) == len(numbers)
        section = mesh_section(
            _joined(kinds) if apart else kinds, numbered_groups(arrays), materials
        )
    doubt = "The cells shared no nodes, and were joined where they touch: a slit would be closed."
    return warned(section.named(path.stem), *[doubt] * apart)


def _plain(data: bytes) -> tuple[bytes, int]:
    """The file as meshio takes it, and the number of its cells."""
    head, mark, appended = data.partition(b"<AppendedData")
    head = as_utf8(head)
    counts = re.findall(rb"<Piece\s[^>]*?NumberOfCells\s*=\s*[\"']\s*(\d+)", head)
    if b"UnstructuredGrid" not in head or not counts:
        raise InputError("this is not a VTK unstructured grid")
    if len(counts) > 1:  # of which meshio would keep the last
        raise InputError(
            f"the grid has {len(counts)} pieces: merge them, as ParaView's Clean to Grid does"
        )
    if int(counts[0]) > MAX_CELLS:
        raise InputError(f"a mesh must have from 1 to {MAX_CELLS:,} cells, not {int(counts[0]):,}")
    # meshio refuses version 2, which differs only in the order of a hexahedron's nodes.
    head = re.sub(rb"(<VTKFile[^>]*\sversion\s*=\s*[\"'])2\.\d+", rb"\g<1>1.0", head)
    return head + mark + appended, int(counts[0])


def _joined(kinds: list[Cells]) -> list[Cells]:
    """Cells that have a copy each of their vertices, as for fields that jump, with shared ones."""
    kinds = in_plane(kinds)
    corners = np.concatenate([c.nodes[:, : c.vertices.shape[1]].reshape(-1, 2) for c in kinds])
    numbers = clusters(corners, resolution(corners))
    shares = np.split(numbers, np.cumsum([cells.vertices.size for cells in kinds])[:-1])
    return [
        cells._replace(vertices=share.reshape(cells.vertices.shape))
        for cells, share in zip(kinds, shares, strict=True)
    ]
