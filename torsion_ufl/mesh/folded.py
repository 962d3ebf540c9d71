"""The mesh of a half or a quarter of a symmetric section, which stands for the whole."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..errors import InputError, SolverError
from ..geometry.motion import Motion
from ..geometry.section import Section
from ..geometry.symmetry import Axis, Cut, folding
from ..support.arrays import Floats, Ints, norm
from .blocks import Image, Plane
from .chords import Nodes, Side
from .layout import SIDES, SMOOTH, TOO_SLENDER, Edges, Layout, components
from .spacing import Fineness
from .unstructured import triangulated

_FLIP = [0, 2, 1]  # the corners of a cell in the order of its image's


@dataclass(frozen=True, eq=False)
class Folded(Layout):
    """Connected triangles, cut off along one or two `axes`. Cuts are no part of the boundary."""

    axes: tuple[Axis, ...]
    cuts: tuple[tuple[int, int, int], ...]  # the axis, the first vertex and the last of each
    misfit: float
    has_holes: bool

    @property
    def copies(self) -> int:
        return 2 ** len(self.axes)

    @property
    def misplaced(self) -> float:
        return self.misfit

    def dofs(self, degree: int) -> int:
        """The number of Lagrange nodes in the whole section."""
        on_cuts = degree * sum(map(len, self.on_axes)) + len(self.cuts)
        ends = [vertex for _, *both in self.cuts for vertex in both]
        at_centre = len(ends) - len(set(ends))
        return self.copies * super().dofs(degree) - self.copies // 2 * on_cuts + at_centre

    @cached_property
    def on_axes(self) -> list[Ints]:
        """For each axis, the edges along it."""
        _, of_cell, rim = self._edges
        starts, ends = self.cells[:, SIDES["triangle"]][rim].T.tolist()
        leaving = dict(zip(starts, zip(of_cell[rim].tolist(), ends, strict=True), strict=True))
        found: list[list[int]] = [[] for _ in self.axes]
        for axis, vertex, last in self.cuts:
            while vertex != last:
                edge, vertex = leaving[vertex]
                found[axis].append(edge)
        return [np.array(edges, dtype=np.int64) for edges in found]

    @cached_property
    def edges(self) -> Edges:
        vertices, of_cell, rim = self._edges
        real = np.ones(len(vertices), dtype=bool)
        real[np.concatenate(self.on_axes)] = False
        return Edges(vertices, of_cell, rim & real[of_cell])

    @cached_property
    def area(self) -> float:
        return float(self.cell_areas.sum())

    @cached_property
    def hole(self) -> Ints:
        label, rim = np.full(self.vertex_count, -1), self.boundary.ravel()
        if not self.has_holes:
            label[rim] = 0
            return label
        line = components(self.vertex_count, self.boundary)[rim]
        centre = self.axes[0].point  # from which the outline reaches furthest
        outer = line[norm(self.points[rim] - (centre.real, centre.imag)).argmax()]
        label[rim] = np.unique(np.where(line == outer, -1, line), return_inverse=True)[1]
        return label

    def joints(self) -> tuple[Ints, Floats]:
        vertices, angle, new_curve = self._bends(self._edges.on_boundary)
        # One edge of the boundary ends on an axis, where the angle goes on, and none within a cut.
        edges = np.bincount(self.boundary.ravel(), minlength=self.vertex_count)[vertices]
        angle[edges == 1] *= 2
        joint = (edges > 0) & (np.abs(angle - 180) > SMOOTH) | (edges == 2) & new_curve
        return vertices[joint], angle[joint]

    @cached_property
    def whole(self) -> Layout:
        """Each axis in turn appends the images of all cells so far."""
        layout = Layout(self.cells, self.uv, self.block, self.parent, self.region, self.blocks)
        for axis, edges in zip(self.axes, self.on_axes, strict=True):
            on_axis = np.zeros(self.vertex_count, dtype=bool)
            on_axis[self.edges.vertices[edges]] = True
            corners = on_axis[self.cells]
            if len(layout) > len(self):
                corners = np.vstack([corners, corners[:, _FLIP]])
            cells = np.where(corners, layout.cells, layout.cells + layout.vertex_count)
            layout = Layout.joined([layout, _image(layout, cells, axis.motion)])
        return layout


def folded_layout(section: Section, fineness: Fineness) -> Folded | None:
    """The first mesh of a half or a quarter, if the section is one part with a mirror axis."""
    if len(section.regions) > 1 or not (found := folding(section.regions[0])):
        return None
    sides = {curve: Side(curve, Nodes(np.array([0.0, 1.0]))) for curve in found.region.outer}
    try:
        layout = Layout.joined(triangulated([found.region], fineness, sides))
    except (InputError, SolverError):  # half a tip may be too sharp; the whole has the truer word
        return None
    first = [0, *accumulate(len(side.t) - 1 for side in sides.values())]
    cuts = tuple(
        (found.axes.index(curve.axis), first[i], first[i + 1] % first[-1])
        for i, curve in enumerate(sides)
        if isinstance(curve, Cut)
    )
    fields = layout.cells, layout.uv, layout.block, layout.parent, layout.region, layout.blocks
    folded = Folded(*fields, found.axes, cuts, found.misfit, bool(section.regions[0].holes))
    # Past this, J could still be found, but no load of another symmetry would keep a digit.
    return folded if folded.slenderness <= TOO_SLENDER else None


def _image(layout: Layout, cells: Ints, mirror: Motion) -> Layout:
    """The `layout` in a `mirror`, where its `cells` have other vertices."""
    plane = np.array([isinstance(block, Plane) for block in layout.blocks])
    uv = np.where(plane[layout.block, None, None], mirror(layout.uv), layout.uv[..., ::-1])
    blocks = tuple(b if isinstance(b, Plane) else Image(b, mirror) for b in layout.blocks)
    return Layout(cells[:, _FLIP], uv[:, _FLIP], layout.block, layout.parent, layout.region, blocks)
