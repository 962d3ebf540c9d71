"""A user's own mesh as a section. Its cells, curved or not, are taken to be the exact shape."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ..errors import InputError, place
from ..geometry import series
from ..geometry.curves import Curve, Line, SeriesCurve
from ..geometry.motion import Motion
from ..geometry.outline import Outline
from ..geometry.paths import Path, resolution
from ..geometry.section import Region, Section
from ..support.arrays import Floats, Ints, as_points, cross, norm
from ..support.runtime import require_dolfinx
from .blocks import Block, Plane
from .layout import SIDES, VERTICES, Layout
from .refine import as_triangles

MAX_CELLS = 2_000_000


class Element(NamedTuple):
    """A Lagrange element by name, which unlike Basix's own can be sent to other ranks."""

    cell_type: str
    degree: int
    variant: str = "equispaced"

    @property
    def basix(self) -> Any:
        return _basix_element(self)


@cache
def _basix_element(element: Element) -> Any:
    require_dolfinx()
    import basix

    cell, variant = basix.CellType[element.cell_type], basix.LagrangeVariant[element.variant]
    return basix.create_element(basix.ElementFamily.P, cell, element.degree, variant)


@dataclass(eq=False)
class LagrangeCells(Block):
    """Cells that are polynomial images of the reference cell."""

    element: Element
    nodes: Floats  # (cells, nodes, 2)

    def position(self, parent: Ints, uv: Floats) -> Floats:
        table = self.element.basix.tabulate(0, np.ascontiguousarray(uv).reshape(-1, 2))
        nodes = self.nodes[parent]
        return nodes[:, :1] + table.reshape(*uv.shape[:2], -1) @ (nodes - nodes[:, :1])


class Cells(NamedTuple):
    """Cells of one kind, with their vertices and nodes in the order of Basix."""

    element: Element
    vertices: Ints  # (cells, corners): numbers that neighbours share
    nodes: Floats  # (cells, nodes, 2)


class MeshSection(Section):
    """The domain of a mesh. Quadrilaterals that are mixed with triangles are cut in two."""

    name = "mesh"

    def __init__(self, kinds: Sequence[Cells]) -> None:
        if not 0 < (count := sum(len(cells.nodes) for cells in kinds)) <= MAX_CELLS:
            raise InputError(f"a mesh must have from 1 to {MAX_CELLS:,} cells, not {count:,}")
        self._kinds, self._degree = kinds, max(cells.element.degree for cells in kinds)
        if self._degree > 1:
            # Curved edges that stand for one smooth curve meet at a slight angle.
            self.smooth_degrees = 2.0
        parts = [_layout(*cells) for cells in kinds]
        self.layout = Layout.joined(parts if len(parts) == 1 else list(map(as_triangles, parts)))
        _check_conforming(self.layout)
        _ = self.regions

    def _moved(self, motion: Motion) -> Self:
        return type(self)([cells._replace(nodes=motion(cells.nodes)) for cells in self._kinds])

    def curves(self, cells: Ints, sides: Ints) -> list[Curve]:
        """The exact shape of edges.

        Args:
            cells: Their numbers in the layout.
            sides: One side of each.

        Returns:
            A curve for each, with its cell on the left.
        """
        layout = self.layout
        ends = layout.points[layout.cells[cells[:, None], SIDES[layout.cell_type][sides]]]

        def edges_at(t: Floats) -> Floats:
            return (layout.side_position(cells, sides, t) - ends[:, :1]).transpose(1, 0, 2)

        terms = series.interpolate(edges_at, self._degree + 1).transpose(1, 0, 2)
        tiny = 1e-3 * resolution(layout.points)
        return [
            SeriesCurve(start, edge) if np.abs(edge[2:]).max(initial=0) > tiny else Line(start, end)
            for (start, end), edge in zip(ends, terms, strict=True)
        ]

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        curves = self.curves(*np.nonzero(self.layout.edges.on_boundary))
        ends = self.layout.boundary.tolist()
        leaving = {i: (j, curve) for (i, j), curve in zip(ends, curves, strict=True)}
        loops: list[Path] = []
        while leaving:
            vertex, loop = next(iter(leaving)), []
            while vertex in leaving:
                vertex, curve = leaving.pop(vertex)
                loop.append(curve)
            loops.append(tuple(loop))
        try:
            return Outline(*loops).regions
        except InputError as error:
            raise InputError(f"the cells overlap, or meet without sharing nodes: {error}") from None


def _layout(element: Element, vertices: Ints, nodes: Floats) -> Layout:
    """The cells, each turned anticlockwise."""
    corners, nodes = VERTICES[element.cell_type], as_points("a mesh", nodes)
    _, d_du, d_dv = element.basix.tabulate(1, element.basix.points)[..., 0]
    det = cross(d_du @ (nodes - nodes[:, :1]), d_dv @ (nodes - nodes[:, :1]))
    clockwise = det.sum(axis=1) < 0
    det[clockwise] *= -1
    size = norm(nodes - nodes[:, :1]).max(axis=1)
    if (bad := (det.min(axis=1) < -1e-9 * size**2) | (det.max(axis=1) <= 1e-14 * size**2)).any():
        raise InputError(f"the cell at {place(nodes[bad][0].mean(axis=0))} is flat or folded")

    order = np.where(clockwise[:, None], [0, 2, 1, 3][: len(corners)], np.arange(len(corners)))
    vertices = np.take_along_axis(vertices, order, axis=1)
    if element.degree == 1 and len(corners) == 3:
        return Layout.of(Plane(), vertices, np.take_along_axis(nodes, order[..., None], axis=1))
    return Layout.of(LagrangeCells(element, nodes), vertices, corners[order], np.arange(len(nodes)))


def _check_conforming(layout: Layout) -> None:
    start, end = layout.cells[:, SIDES[layout.cell_type]].reshape(-1, 2).T
    directed = np.sort(start * layout.vertex_count + end)
    if len(twice := directed[1:][np.diff(directed) == 0]):
        raise InputError(
            f"cells overlap at {place(layout.points[twice[0] // layout.vertex_count])}"
        )
    if (leaving := np.bincount(layout.boundary[:, 0])).max() > 1:
        point = place(layout.points[leaving.argmax()])
        raise InputError(f"the mesh touches itself in the single point {point}")
