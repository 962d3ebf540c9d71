"""Sections from meshes: gmsh's .msh files, and DOLFINx meshes."""

import re
import subprocess
import sys
import tempfile
from itertools import batched
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..mesh.given import Cells, Element, MeshSection
from ..mesh.layout import VERTICES
from ..support.arrays import Floats, Ints, norm
from ..support.runtime import gmsh_model
from ..support.text import decode

MAX_BYTES = 500_000_000
_HEADER = re.compile(rb"\s*\$MeshFormat\s+[\d.]+\s+([01])\s")
_SECTION_MARK = re.compile(r"^\$(end)?(meshformat|entities|nodes|elements)$", re.I | re.M)
_WORDS = {word.lower(): word for word in ("End", "MeshFormat", "Entities", "Nodes", "Elements", "")}


def read_msh(path: Path) -> MeshSection:
    """The triangles and quadrilaterals, of any order, of an ASCII or binary .msh file."""
    try:
        return _section(_read_by_gmsh(_checked(path))).named(path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_dolfinx(mesh: Any) -> MeshSection:
    """The section that a DOLFINx mesh covers. Collective on the mesh's communicator."""
    topology, geometry = mesh.topology, mesh.geometry
    if topology.dim != 2:
        raise InputError(f"a section's mesh has cells of dimension 2, not {topology.dim}")
    if len(geometry.cmaps) > 1:
        raise InputError("a DOLFINx mesh must have cells of one kind")
    element = _element_of(topology.cell_name(), geometry.cmaps[0])
    corners = len(VERTICES[element.cell_type])
    local = geometry.dofmaps[0][: topology.index_map(2).size_local]
    numbers = geometry.index_map().local_to_global(local.ravel()).reshape(local.shape)
    pieces = mesh.comm.allgather((numbers[:, :corners], geometry.x[local]))
    vertices, nodes = (np.concatenate(column) for column in zip(*pieces, strict=True))
    return _section([Cells(element, vertices, nodes.astype(float))])


def _element_of(cell_type: str, coordinate_map: Any) -> Element:
    from basix import LagrangeVariant

    variant = LagrangeVariant(coordinate_map.variant or LagrangeVariant.equispaced)
    return Element(cell_type, coordinate_map.degree, variant.name)


def _checked(path: Path) -> bytes:
    """The file as gmsh expects it, and only if gmsh will take it for a mesh."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1) if path.stat().st_size <= MAX_BYTES else None
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None
    if data is None or len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES:,} bytes")
    if not (header := _HEADER.match(data)) or header[1] == b"0":
        data = _tidied(decode(data)).encode()
    # gmsh runs any file that does not start as a mesh does as a script.
    if not _HEADER.match(data):
        raise InputError("this is not a gmsh mesh: it does not start with $MeshFormat")
    if b"$EndElements" not in data:
        raise InputError("the mesh is damaged (it ends before $EndElements)")
    return data.lstrip()


def _tidied(text: str) -> str:
    """Without blank lines and padding, and with the marks that matter in gmsh's letter case."""
    text = "\n".join(filter(None, map(str.strip, text.split("\n")))) + "\n"
    return _SECTION_MARK.sub(lambda m: "$" + "".join(_WORDS[w.lower()] for w in m.groups("")), text)


def _read_by_gmsh(data: bytes) -> list[Cells]:
    # gmsh also runs a script that lies beside a mesh, so it gets a copy in a folder of its own.
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "section.msh"), Path(folder, "cells.npz")
        source.write_bytes(data)
        command = [sys.executable, "-P", Path(__file__).with_name("msh_process.py"), source, target]
        try:
            done = subprocess.run(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=120 + len(data) / 1e6,
            )
        except subprocess.TimeoutExpired:
            raise InputError("the mesh is damaged (gmsh does not finish reading it)") from None
        if done.returncode == 2:
            raise InputError(done.stdout.decode(errors="replace").strip()[:300])
        if done.returncode:
            with gmsh_model():  # which says so if gmsh itself is what fails
                raise InputError("the mesh is damaged (gmsh fails on it)")
        with np.load(target) as arrays:
            return [_from_gmsh(*kind) for kind in batched(arrays.values(), 4)]


def _from_gmsh(order: Ints, reference: Floats, vertices: Ints, nodes: Floats) -> Cells:
    corners = vertices.shape[1]
    element = Element("triangle" if corners == 3 else "quadrilateral", int(order))
    as_basix = norm(element.basix.points[:, None] - reference).argmin(axis=1)
    return Cells(element, vertices[:, as_basix[:corners]], nodes[:, as_basix])


def _section(kinds: list[Cells]) -> MeshSection:
    """The mesh lies in a plane of constant third coordinate, or else of constant first one."""
    xyz = np.concatenate([cells.nodes.reshape(-1, 3) for cells in kinds])
    if not np.isfinite(xyz).all():
        raise InputError("the mesh has a node whose coordinates are not finite")
    extent = np.ptp(xyz, axis=0) if len(xyz) else np.zeros(3)
    flat = extent <= 1e-9 * extent.max()
    if not (flat[2] or flat[0]):
        raise InputError("the mesh does not lie in the xy plane, nor in the yz plane")
    plane = slice(0, 2) if flat[2] else slice(1, 3)
    return MeshSection([cells._replace(nodes=cells.nodes[..., plane]) for cells in kinds])
