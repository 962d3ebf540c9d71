"""gmsh's .msh files."""

import re
import subprocess
import sys
import tempfile
from itertools import batched
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..geometry.section import Section
from ..mesh.given import Cells, Element
from ..support.arrays import Floats, Ints, norm
from ..support.runtime import gmsh_model
from ..support.text import decode, read_bytes
from .assigning import Materials
from .meshes.groups import Group, mesh_section

MAX_BYTES = 500_000_000
_HEADER = re.compile(rb"\s*\$MeshFormat\s+[\d.]+\s+([01])\s")
_SECTION_MARK = re.compile(
    r"^\$(end)?(meshformat|physicalnames|entities|nodes|elements)$", re.I | re.M
)
_WORDS = {
    word.lower(): word
    for word in ("End", "MeshFormat", "PhysicalNames", "Entities", "Nodes", "Elements", "")
}


def read_msh(path: Path, *, materials: Materials | None = None) -> Section:
    """Read the triangles and quadrilaterals, of any order, of an ASCII or binary .msh file.

    Args:
        path: The file.
        materials: By the name or number of a physical group.

    Returns:
        The mesh's domain, with the materials if there are any.
    """
    try:
        return mesh_section(*_read_by_gmsh(_checked(path)), materials).named(path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _checked(path: Path) -> bytes:
    """The file as gmsh expects it, and only if gmsh will take it for a mesh."""
    data = read_bytes(path, MAX_BYTES)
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


def _read_by_gmsh(data: bytes) -> tuple[list[Cells], list[Group]]:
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
            names, numbers, members, *cells = arrays.values()
    groups = [
        Group((name, str(number)) if name else (str(number),), own)
        for name, number, own in zip(names.tolist(), numbers, members, strict=True)
    ]
    return [_from_gmsh(*kind) for kind in batched(cells, 4)], groups


def _from_gmsh(order: Ints, reference: Floats, vertices: Ints, nodes: Floats) -> Cells:
    corners = vertices.shape[1]
    element = Element("triangle" if corners == 3 else "quadrilateral", int(order))
    as_basix = norm(element.basix.points[:, None] - reference).argmin(axis=1)
    return Cells(element, vertices[:, as_basix[:corners]], nodes[:, as_basix])
