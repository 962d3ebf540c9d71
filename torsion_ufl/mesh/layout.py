"""A mesh before DOLFINx sees it: small, exact, and the same on every rank."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..support.arrays import Floats, Ints, Mask, cross, norm, turn
from .blocks import Block, Plane

MAX_DOFS = 10_000_000
TOO_SLENDER = 1e6  # size over wall, past which round-off may take all digits of a solve
SMOOTH = 1e-2  # the degrees that the boundary may seem to turn where it has no corner
BATCH = 2048  # cells whose data at quadrature points fits the processor's cache

# Vertices and sides are numbered as in Basix. Each side runs anticlockwise round its cell.
VERTICES = {
    "triangle": np.array([[0.0, 0], [1, 0], [0, 1]]),
    "quadrilateral": np.array([[0.0, 0], [1, 0], [0, 1], [1, 1]]),
}
SIDES = {
    "triangle": np.array([[1, 2], [2, 0], [0, 1]]),
    "quadrilateral": np.array([[0, 1], [2, 0], [1, 3], [3, 2]]),
}


class Edges(NamedTuple):
    vertices: Ints  # (edges, 2)
    of_cell: Ints  # (cells, sides)
    on_boundary: Mask  # (cells, sides)


@dataclass(frozen=True, eq=False)
class Layout:
    """Anticlockwise cells, each a piece of one block."""

    cells: Ints  # (cells, corners): vertex numbers, with none left unused
    uv: Floats  # (cells, corners, 2): the corners in the parameter plane of the block
    block: Ints  # (cells,): index into `blocks`
    parent: Ints  # (cells,): index within the block, for blocks that hold many maps
    region: Ints  # (cells,): index into the section's materials, or 0 if it names none
    blocks: tuple[Block, ...]

    @property
    def copies(self) -> int:
        """How many cells of the section each cell stands for."""
        return 1

    @property
    def misplaced(self) -> float:
        """The distance by which nodes may miss the section, beyond their own round-off."""
        return 0.0

    @classmethod
    def of(
        cls, block: Block, cells: Ints, uv: Floats, parent: Ints | None = None, region: int = 0
    ) -> "Layout":
        zeros = np.zeros(len(cells), dtype=np.int64)
        parent = zeros if parent is None else parent
        return cls(
            cells=cells, uv=uv, block=zeros, parent=parent, region=zeros + region, blocks=(block,)
        )

    @classmethod
    def joined(cls, parts: Sequence["Layout"]) -> "Layout":
        """Layouts that number their vertices in common, as one."""
        first = np.cumsum([0, *(len(part.blocks) for part in parts)])
        cells = np.concatenate([part.cells for part in parts])
        used = np.bincount(cells.ravel()) > 0
        return cls(
            cells=(np.cumsum(used) - 1)[cells],
            uv=np.concatenate([part.uv for part in parts]),
            block=np.concatenate([part.block + n for part, n in zip(parts, first, strict=False)]),
            parent=np.concatenate([part.parent for part in parts]),
            region=np.concatenate([part.region for part in parts]),
            blocks=tuple(block for part in parts for block in part.blocks),
        )

    def __len__(self) -> int:
        return len(self.cells)

    def subdivided(self, origin: Ints, cells: Ints, uv: Floats) -> "Layout":
        """The layout of new `cells`, each of which lies within its `origin`."""
        return replace(
            self,
            cells=cells,
            uv=uv,
            block=self.block[origin],
            parent=self.parent[origin],
            region=self.region[origin],
        )

    @property
    def cell_type(self) -> str:
        return "triangle" if self.cells.shape[1] == 3 else "quadrilateral"

    @cached_property
    def vertex_count(self) -> int:
        return int(self.cells.max()) + 1

    def dofs(self, degree: int) -> int:
        """The number of Lagrange nodes."""
        inner = (degree - 1) * (degree - 2) // 2 if self.cells.shape[1] == 3 else (degree - 1) ** 2
        return self.vertex_count + (degree - 1) * len(self.edges.vertices) + inner * len(self)

    def by_block(self, cells: Ints) -> Iterator[tuple[int, Ints]]:
        """Batches of positions in `cells`, each with the number of the block that they share."""
        block = self.block[cells]
        order, ends = block.argsort(kind="stable"), np.bincount(block).cumsum().tolist()
        for number, (start, end) in enumerate(pairwise([0, *ends])):
            for first in range(start, end, BATCH):
                yield number, order[first : min(first + BATCH, end)]

    def parameters(self, cells: Ints, reference: Floats) -> Floats:
        """(u, v) at reference points, which are shared (points, 2) or given for each cell."""
        s, t = reference[..., 0], reference[..., 1]
        if self.cell_type == "triangle":
            return np.stack([1 - s - t, s, t], axis=-1) @ self.uv[cells]
        return (
            np.stack([(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t], axis=-1) @ self.uv[cells]
        )

    def position(self, cells: Ints, reference: Floats) -> Floats:
        """The exact positions (cells, points, 2) of reference points."""
        return self._mapped(cells, self.parameters(cells, reference))

    def _mapped(self, cells: Ints, uv: Floats) -> Floats:
        """Turn the parameters `uv` into positions, in place."""
        for number, rows in self.by_block(cells):
            if not isinstance(block := self.blocks[number], Plane):
                uv[rows] = block.position(self.parent[cells[rows]], uv[rows])
        return uv

    def side_position(self, cells: Ints, sides: Ints, fractions: Floats) -> Floats:
        """The exact positions at `fractions` of a side of each cell, shared or for each cell."""
        a, b = VERTICES[self.cell_type][SIDES[self.cell_type][sides].T][:, :, None]
        return self.position(cells, a + fractions[..., None] * (b - a))

    @cached_property
    def points(self) -> Floats:
        """The positions of the vertices."""
        corner = np.empty(self.vertex_count, dtype=np.int64)  # of any one cell at each
        corner[self.cells.ravel()] = np.arange(self.cells.size)
        uv = self.uv.reshape(-1, 1, 2).take(corner, axis=0)
        return self._mapped(corner // self.cells.shape[1], uv)[:, 0]

    @cached_property
    def edges(self) -> Edges:
        return self._edges

    @cached_property
    def _edges(self) -> Edges:
        """With all sides on the boundary that have no neighbour."""
        a, b = self.cells[:, SIDES[self.cell_type]].transpose(2, 0, 1)
        keys = np.minimum(a, b) * self.vertex_count + np.maximum(a, b)
        unique, index, count = np.unique(keys, return_inverse=True, return_counts=True)
        return Edges(
            np.column_stack(np.divmod(unique, self.vertex_count)), index, count[index] == 1
        )

    @cached_property
    def edge_lengths(self) -> Floats:
        return self._lengths(self.edges.vertices)

    def _lengths(self, ends: Ints) -> Floats:
        start, end = self.points.take(ends.T, axis=0)
        return norm(end - start)

    @cached_property
    def boundary(self) -> Ints:
        """The boundary edges as (from, to), with the material on their left."""
        return self.cells[:, SIDES[self.cell_type]][self.edges.on_boundary]

    @cached_property
    def area(self) -> float:
        """The area within straight edges."""
        start, end = self.points[self.boundary.T] - self.points[0]
        return float(abs(cross(start, end).sum()) / 2)

    @property
    def cell_areas(self) -> Floats:
        """Of the straight triangles."""
        a, b, c = self.points[self.cells.T]
        return cross(b - a, c - a) / 2

    @cached_property
    def wall_thickness(self) -> float:
        """The mean thickness of walls and layers, roughly."""
        faces = self.edges.of_cell[self.edges.on_boundary | self.on_interface]
        return float(2 * self.area / self._lengths(self.edges.vertices[faces]).sum())

    @cached_property
    def slenderness(self) -> float:
        """The largest coordinate over the mean wall thickness."""
        return float(np.abs(self.points).max() / self.wall_thickness)

    @cached_property
    def part(self) -> Ints:
        """For each vertex, the lowest vertex of its connected part."""
        return components(self.vertex_count, self.edges.vertices)

    @cached_property
    def part_of_cell(self) -> Ints:
        """The connected part of each cell, counted from 0."""
        is_lowest = self.part == np.arange(self.vertex_count)
        return (np.cumsum(is_lowest) - 1)[self.part[self.cells[:, 0]]]

    @property
    def part_count(self) -> int:
        return int(self.part_of_cell.max()) + 1

    @cached_property
    def on_interface(self) -> Mask:
        """For each side of each cell, whether a cell of another region lies across it."""
        of_cell = self.edges.of_cell
        if not self.region.any():
            return np.zeros(of_cell.shape, dtype=bool)
        total = np.bincount(of_cell.ravel(), np.repeat(self.region, of_cell.shape[1]))
        return (total[of_cell] != 2 * self.region[:, None]) & ~self.edges.on_boundary

    @cached_property
    def loops(self) -> list[tuple[Ints, Ints]]:
        """The cells and the sides along each loop of the boundary, material to the left."""
        cells, sides = np.nonzero(self.edges.on_boundary)
        leaving = {start: edge for edge, start in enumerate(self.boundary[:, 0].tolist())}
        ends = self.boundary[:, 1].tolist()
        loops: list[tuple[Ints, Ints]] = []
        for vertex in sorted(leaving):
            edges = []
            while vertex in leaving:
                edges.append(leaving.pop(vertex))
                vertex = ends[edges[-1]]
            if edges:
                loops.append((cells[edges], sides[edges]))
        return loops

    @cached_property
    def hole(self) -> Ints:
        """For each vertex: −1 inside, 0 on the outer loop of a part, and n on the n-th hole."""
        label, rim = np.full(self.vertex_count, -1), self.boundary[:, 0]
        if self.vertex_count - len(self.edges.vertices) + len(self) == self.part_count:
            label[rim] = 0  # by Euler's formula there is no hole
            return label
        loop = components(self.vertex_count, self.boundary)
        # Every hole has an outer loop around it, whose vertices reach further to the left.
        rim = rim[np.argsort(self.points[rim, 0], kind="stable")]
        outer = loop[rim[np.unique(self.part[rim], return_index=True)[1]]]
        is_hole = np.zeros(self.vertex_count, dtype=bool)
        is_hole[loop[rim]] = True
        is_hole[outer] = False
        label[rim] = (np.cumsum(is_hole) * is_hole)[loop[rim]]
        return label

    def joints(self) -> tuple[Ints, Floats]:
        """The boundary vertices where the solution may be singular, and their angles in degrees.

        These are the corners, and the smooth joints of two curves, where the curvature jumps.
        """
        vertices, angle, new_curve = self._bends(self.edges.on_boundary)
        joint = (np.abs(angle - 180) > SMOOTH) | new_curve
        return vertices[joint], angle[joint]

    def _bends(self, rim: Mask) -> tuple[Ints, Floats, Mask]:
        """The vertices along closed loops of sides, their angles, and where a new curve starts."""
        cells, sides = np.nonzero(rim)
        starts, ends = self.cells[cells, SIDES[self.cell_type][sides].T]
        x = self.side_position(cells, sides, np.array([0, 1e-5, 1 - 1e-5, 1]))
        arriving = np.empty(self.vertex_count, dtype=int)
        arriving[ends] = np.arange(len(cells))
        before = arriving[starts]
        angle = 180 - np.degrees(turn((x[:, 3] - x[:, 2])[before], x[:, 1] - x[:, 0]))
        angle[angle < SMOOTH] = 360  # a crack; spikes of material are never meshed
        curve = self.block[cells]
        for number, rows in self.by_block(cells):
            curve[rows] += len(self.blocks) * self.blocks[number].curve_of(self.parent[cells[rows]])
        return starts, angle, curve != curve[before]


def components(count: int, links: Ints) -> Ints:
    """For each of `count` nodes, the lowest node that `links` connect it to.

    SciPy's routine would take longer to import than a whole section takes to solve.
    """
    label = np.arange(count)
    a, b = links.T
    while len(a):
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(root := label[label], label):
            label = root
        a, b = label[a], label[b]
        a, b = a[a != b], b[a != b]
    return label


def check_size(dofs: float) -> None:
    if dofs > MAX_DOFS:
        raise InputError(
            f"the mesh would have about {dofs:.3g} unknowns, past the limit of {MAX_DOFS:,}: "
            "use fewer cells or a lower degree"
        )
