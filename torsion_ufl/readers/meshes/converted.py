"""From meshio's cells, which have VTK's order of nodes, to a section."""

import lzma
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.given import MAX_CELLS, Cells, Element
from ...support.arrays import Floats, Ints, norm
from .groups import Group

MAX_GROUPS = 1_000  # an array with more values than this holds results, not groups
SOLID = "this is a mesh of a solid; a section's mesh is plane"

_TRIANGLES = ("triangle", "triangle6", "triangle10", "VTK_LAGRANGE_TRIANGLE")
_QUADRILATERALS = ("quad", "quad8", "quad9", "VTK_LAGRANGE_QUADRILATERAL")
# Of several arrays of whole numbers, the first with one of these in its name holds the groups.
_GROUP_ARRAYS = ("material", "physical", "region", "domain", "tag", "mat", "ref", "part", "")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Name the file in any refusal, and refuse a file on which a library fails.

    Args:
        path: The mesh that is read within.

    Returns:
        A context manager.
    """
    import meshio

    # Its readers check little, and fail in whatever way their input leads them to.
    failures = (
        *(meshio.ReadError, ValueError, LookupError, TypeError, AttributeError, AssertionError),
        *(OSError, RuntimeError, SyntaxError, OverflowError, zlib.error, lzma.LZMAError),
    )
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except failures as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}".removesuffix(": ")
        raise InputError(f"{path}: the mesh is damaged ({cause})") from None


def surface_cells(
    mesh: Any, labels: Mapping[str, Sequence[Ints]]
) -> tuple[list[Cells], dict[str, Floats]]:
    """The triangles and quadrilaterals of a mesh, with points and lines left out.

    Args:
        mesh: meshio's.
        labels: Arrays with a value for each cell, in the mesh's blocks.

    Returns:
        The cells by kind, with nodes in three dimensions, and the arrays in the cells' new order.
    """
    points = np.asarray(mesh.points, dtype=float)
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    rows: dict[tuple[str, int], list[Ints]] = defaultdict(list)
    origins: dict[tuple[str, int], list[Ints]] = defaultdict(list)
    first = 0
    for block in mesh.cells:
        for cell_type, numbers, chosen in _kinds_in(block, len(points)):
            rows[cell_type, numbers.shape[1]].append(numbers)
            origins[cell_type, numbers.shape[1]].append(first + np.flatnonzero(chosen))
        first += len(block)
    if not rows:
        raise InputError("the mesh has no triangles or quadrilaterals")
    order = np.concatenate([index for kind in origins.values() for index in kind])
    if len(order) > MAX_CELLS:
        raise InputError(f"a mesh must have from 1 to {MAX_CELLS:,} cells, not {len(order):,}")
    kinds = [_cells(kind, np.concatenate(numbers), points) for (kind, _), numbers in rows.items()]
    joined = {name: np.concatenate(blocks) for name, blocks in labels.items()}
    return kinds, {
        name: a.ravel()[order] for name, a in joined.items() if a.size == len(a) == first
    }


def numbered_groups(arrays: Mapping[str, Floats]) -> list[Group]:
    """The groups that an array of whole numbers puts the cells in.

    Args:
        arrays: A file's values for each cell, by name.

    Returns:
        A group for each value of the array that is most likely to be meant; none if there is none.
    """
    whole = {
        name: values
        for name, values in arrays.items()
        if not name.startswith("vtk") and np.isfinite(values).all() and (values % 1 == 0).all()
    }
    for name in (name for word in _GROUP_ARRAYS for name in whole if word in name.casefold()):
        if len(numbers := np.unique(whole[name])) <= MAX_GROUPS:
            return [Group((f"{name} {n:.0f}", f"{n:.0f}"), whole[name] == n) for n in numbers]
    return []


def _kinds_in(block: Any, point_count: int) -> Iterator[tuple[str, Ints, Any]]:
    """The cell type, the node numbers and the mask of each kind of surface cell in a block."""
    if block.dim == 3:
        raise InputError(SOLID)
    if block.dim < 2 or not len(block):
        return
    numbers, name = np.asarray(block.data).astype(np.int64), block.type
    if numbers.min() < 0 or numbers.max() >= point_count:
        raise InputError("the mesh is damaged (a cell has a node that is not in the file)")
    if name == "polygon":
        name = {3: "triangle", 4: "quad"}.get(numbers.shape[1], name)
    if name not in _TRIANGLES + _QUADRILATERALS:
        raise InputError(f"the cells must be triangles or quadrilaterals, not of the kind {name}")
    # Some programs write a triangle as a quadrilateral with a node twice.
    differs = numbers != np.roll(numbers, 1, axis=1)
    collapsed = (differs.sum(axis=1) == 3) & (name == "quad")
    if collapsed.any():
        yield "triangle", numbers[collapsed][differs[collapsed]].reshape(-1, 3), collapsed
    if not collapsed.all():
        yield "triangle" if name in _TRIANGLES else "quadrilateral", numbers[~collapsed], ~collapsed


def _cells(cell_type: str, numbers: Ints, points: Floats) -> Cells:
    nodes, corners = points[numbers], 3 if cell_type == "triangle" else 4
    if corners == 4 and numbers.shape[1] == 8:  # the middle of a serendipity cell
        middle = nodes[:, 4:].sum(axis=1) / 2 - nodes[:, :4].sum(axis=1) / 4
        nodes = np.hstack([nodes, middle[:, None]])
    lattice = _triangle_lattice if corners == 3 else _square_lattice
    degree = next((n for n in range(1, 11) if len(lattice(n)) == nodes.shape[1]), None)
    if degree is None:
        raise InputError(f"a {cell_type} with {nodes.shape[1]} nodes is not a Lagrange cell")
    element = Element(cell_type, degree)
    as_basix = norm(degree * element.basix.points[:, None] - lattice(degree)).argmin(axis=1)
    return Cells(element, numbers[:, as_basix[:corners]], nodes[:, as_basix])


def _triangle_lattice(n: int) -> list[tuple[int, int]]:
    """Corners, then sides anticlockwise, then the same again for the nodes inside."""
    if n <= 0:
        return [(0, 0)] * (n == 0)
    along = range(1, n)
    sides = [(i, 0) for i in along] + [(n - i, i) for i in along] + [(0, n - i) for i in along]
    return [(0, 0), (n, 0), (0, n), *sides, *((i + 1, j + 1) for i, j in _triangle_lattice(n - 3))]


def _square_lattice(n: int) -> list[tuple[int, int]]:
    """Corners anticlockwise, then sides along rising coordinates, then the inner rows."""
    along = range(1, n)
    sides = [(i, 0) for i in along] + [(n, j) for j in along]
    sides += [(i, n) for i in along] + [(0, j) for j in along]
    return [(0, 0), (n, 0), (n, n), (0, n), *sides, *((i, j) for j in along for i in along)]
