"""A user's own mesh whose cells have materials."""

import copy
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from ..errors import InputError, place
from ..geometry.composites.composite import Composite
from ..geometry.composites.network import Edge, Network, faces
from ..geometry.composites.parts import checked_parts
from ..geometry.curves import Line
from ..geometry.mending import merged
from ..geometry.motion import Motion
from ..geometry.outline import Outline
from ..geometry.paths import resolution
from ..materials import Material
from ..support.arrays import Ints
from .composite import regions_beyond
from .given import MeshSection
from .layout import SIDES


class MeshComposite(Composite):
    """A mesh in parts. Its cells stay as they are given.

    Args:
        mesh: The cells.
        part: For each of them, through all kinds in their order, an index into `materials`; or −1.
        materials: Of each part. One that no cell has is dropped.
        reference: As for a `Composite`.
    """

    shape: MeshSection

    def __init__(
        self,
        mesh: MeshSection,
        part: Ints,
        materials: Sequence[Material],
        *,
        reference: Material | str | None = None,
    ) -> None:
        if len(mesh._kinds) > 1:  # then each quadrilateral has become two triangles
            halves = [np.full(len(k.vertices), k.vertices.shape[1] - 2) for k in mesh._kinds]
            part = np.repeat(part, np.concatenate(halves))
        if (part < 0).any():
            bare = mesh.layout.points[mesh.layout.cells[part.argmin()]].mean(axis=0)
            raise InputError(f"the cell at {place(bare)} has no material")
        used, region = np.unique(part, return_inverse=True)
        self.shape = _in_regions(mesh, region)
        for name in ("name", "unit", "notes", "warnings", "smooth_degrees"):
            setattr(self, name, getattr(mesh, name))
        outlines = [Outline._trusted(list(faces(loops))) for loops in self._network.part_loops]
        pairs = [(outline, materials[i]) for outline, i in zip(outlines, used, strict=True)]
        _, self._sections, self._fillings = checked_parts(pairs)
        self._refer_to(reference)

    def refilled(self) -> Self:
        """Give the parts their materials anew, after the mesh was moved.

        Returns:
            The section with its tensors and functions in the present axes.
        """
        section = copy.copy(self)
        section._fillings = checked_parts(self.parts)[2]
        return section

    def _moved(self, motion: Motion) -> Self:
        moved = super()._moved(motion)
        moved.shape = _in_regions(moved.shape, self.shape.layout.region)
        return moved

    @cached_property
    def _network(self) -> Network:
        layout = self.shape.layout
        beyond = regions_beyond(layout)
        cells, sides = np.nonzero(beyond < layout.region[:, None])
        ends = layout.cells[cells[:, None], SIDES[layout.cell_type][sides]]
        curves = self.shape.curves(cells, sides)
        numbers = np.column_stack([ends, layout.region[cells], beyond[cells, sides]]).tolist()
        edges = [Edge(curve, *row) for curve, row in zip(curves, numbers, strict=True)]
        noise = resolution(layout.points) / 4
        return Network(_straightened(edges, noise), tuple(range(layout.region.max() + 1)))


def _in_regions(mesh: MeshSection, region: Ints) -> MeshSection:
    mesh = copy.copy(mesh)
    mesh.layout = replace(mesh.layout, region=region)
    return mesh


def _straightened(edges: list[Edge], noise: float) -> tuple[Edge, ...]:
    """With one line for all that go straight on, so that only true vertices are junctions."""
    meeting = Counter(vertex for edge in edges for vertex in (edge.start, edge.end))
    leaving = {edge.start: edge for edge in edges if meeting[edge.start] == 2}
    onwards = {
        edge.end: after
        for edge in edges
        if (after := leaving.get(edge.end))
        and isinstance(edge.curve, Line)
        and len(merged((edge.curve, after.curve), noise)) == 1
    }
    joined = []
    for edge in (edge for edge in edges if edge.start not in onwards):
        while after := onwards.get(edge.end):
            if len(line := merged((edge.curve, after.curve), noise)) == 1:
                edge = edge._replace(curve=line[0], end=after.end)
            else:  # turns that are each too slight to see have added up
                joined.append(edge)
                edge = after
        joined.append(edge)
    return tuple(joined)
