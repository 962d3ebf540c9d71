"""XDMF meshes, with their arrays in the file itself, in HDF5 or in binary files."""

import math
import tempfile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import meshio
import numpy as np

from ...errors import InputError
from ...geometry.section import Section
from ...mesh.given import Cells
from ...support.arrays import Floats
from ...support.text import read_bytes
from ..assigning import Materials
from .converted import numbered_groups, reading, surface_cells
from .files import MAX_BYTES, linked
from .groups import mesh_section
from .markup import as_utf8


def read_xdmf(path: Path, *, materials: Materials | None = None) -> Section:
    """Read the one mesh of a file, or that of its first time step.

    Args:
        path: The file.
        materials: By the value of an array of whole numbers on the cells, such as DOLFINx's tags.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    with reading(path):
        root = ElementTree.fromstring(as_utf8(read_bytes(path, MAX_BYTES)))
        grids = [grid for grid in _grids(root) if grid.find("Topology") is not None]
        meshes = [grid for grid in grids if grid.find("Geometry") is not None]
        if len(meshes) != 1:
            raise InputError(f"an XDMF file must hold one mesh, and this has {len(meshes)}")
        geometry = meshes[0].findall("Geometry")[0]
        mesh = _read_grid(meshes[0], geometry, path)
        kinds, arrays = surface_cells(mesh, mesh.cell_data)
        for grid in grids:  # DOLFINx writes tags as further grids, of some cells in any order
            if grid is not meshes[0]:
                arrays |= _tags(_read_grid(grid, geometry, path), kinds)
        return mesh_section(kinds, numbered_groups(arrays), materials).named(path.stem)


def _grids(parent: Element) -> list[Element]:
    """The grids at any depth; of a series in time, the first."""
    children = [child for child in parent if child.tag in ("Domain", "Grid")]
    if parent.get("CollectionType") == "Temporal":
        children = children[:1]
    return [grid for child in children for grid in (child, *_grids(child))]


def _tags(tagged: meshio.Mesh, kinds: list[Cells]) -> dict[str, Floats]:
    """The values of another grid on the mesh's cells; −1 on those that it leaves out."""
    if any(block.dim != 2 for block in tagged.cells):
        return {}
    own, arrays = surface_cells(tagged, tagged.cell_data)

    def keys(kinds: list[Cells]) -> list[frozenset[int]]:
        return [frozenset(row) for cells in kinds for row in cells.vertices.tolist()]

    position = {key: i for i, key in enumerate(keys(own))}
    index = [position.get(key, -1) for key in keys(kinds)]
    return {name: np.append(values, -1)[index] for name, values in arrays.items()}


def _read_grid(grid: Element, geometry: Element, path: Path) -> meshio.Mesh:
    """meshio gets a file of this grid alone, which links only to arrays that were checked."""
    topology = grid.findall("Topology")[0]
    kind = topology.attrib.pop("Type", None) or topology.get("TopologyType", "")
    topology.set("TopologyType", kind.capitalize())
    layout = (geometry.get("Type") or geometry.get("GeometryType", "XYZ")).upper()
    on_cells = [field for field in grid.findall("Attribute") if field.get("Center") == "Cell"]

    root = Element("Xdmf", Version="3.0")
    plain = ElementTree.SubElement(ElementTree.SubElement(root, "Domain"), "Grid")
    with tempfile.TemporaryDirectory() as folder:
        for part in (topology, geometry, *on_cells):
            attributes = {"GeometryType": layout} if part is geometry else part.attrib
            element = ElementTree.SubElement(plain, part.tag, attributes)
            for i, item in enumerate(part.findall("DataItem")):
                element.append(_checked(item, path, Path(folder, f"{len(plain)}-{i}")))
        ElementTree.ElementTree(root).write(copy := Path(folder, "mesh.xdmf"))
        return meshio.xdmf.read(copy)


def _checked(item: Element, path: Path, link: Path) -> Element:
    """A copy of a DataItem, whose file, if it has one, is reached through `link`."""
    if {"Reference", "Seek", "Compression"} & set(item.attrib) or len(item):
        raise InputError("an array that refers to another, or to a part of a file, is not read")
    if 8 * math.prod(map(int, item.attrib["Dimensions"].split())) > MAX_BYTES:
        raise InputError(f"an array is larger than the limit of {MAX_BYTES:,} bytes")
    copy, text = Element("DataItem", {"Format": "XML", **item.attrib}), (item.text or "").strip()
    if copy.get("Format") == "XML":
        copy.text = text
        copy.set("Precision", "8")  # or digits that the file holds would be dropped
    elif copy.get("Format") == "HDF":
        name, _, dataset = text.rpartition(":")
        link.symlink_to(file := linked(path, name.strip()))
        _check_dataset(file, dataset)
        copy.text = f"{link.name}:{dataset}"
    else:
        if item.get("Endian") == "Big":
            raise InputError("big-endian binary arrays are not read")
        link.write_bytes(read_bytes(linked(path, text), MAX_BYTES))
        copy.text = str(link)
    return copy


def _check_dataset(file: Path, name: str) -> None:
    """HDF5 has its own ways to reach other files, and to expand without bound."""
    import h5py

    with h5py.File(file, "r") as node:
        for key in name.strip("/").split("/"):
            if not isinstance(node.get(key, getlink=True), h5py.HardLink):
                raise InputError(f"{file.name} does not itself hold an array {name[:200]!r}")
            node = node[key]
        if node.is_virtual or node.external:
            raise InputError(f"{file.name} does not itself hold an array {name[:200]!r}")
        if node.nbytes > MAX_BYTES:
            raise InputError(f"an array is larger than the limit of {MAX_BYTES:,} bytes")
