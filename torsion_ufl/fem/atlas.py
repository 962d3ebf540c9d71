"""Which chart and material each cell has, and their data at points of the cells."""

import dataclasses
import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..charts import CURVILINEAR, CartesianChart, Chart, CurvilinearChart
from ..errors import SolverError
from ..geometry.composites.composite import Composite
from ..geometry.section import Section
from ..mesh.blocks import Block
from ..mesh.layout import Layout
from ..mesh.moduli import moduli_in_cells
from ..support.arrays import Floats, Ints, Mask, Point
from .reference import Points, Reference

type Formulation = str | type[CurvilinearChart]


@dataclasses.dataclass(frozen=True, eq=False)
class Setting:
    """What a solve keeps through all its meshes and degrees."""

    section: Section  # in the mesh's coordinates
    formulation: Formulation
    pole: Floats  # the point that the section twists about
    one_pole: bool  # whether all charts use that one, as in the paper, in place of their own
    origin: Point = (0.0, 0.0)  # where the mesh's (0, 0) lies for the user

    @property
    def materials(self) -> tuple[Any, ...]:
        return getattr(self.section, "materials", ())

    @property
    def formulation_name(self) -> str:
        return self.formulation if isinstance(self.formulation, str) else self.formulation.name

    def chart_of(self, block: Block) -> type[Chart]:
        kinds = CURVILINEAR if isinstance(self.formulation, str) else (self.formulation,)
        return next((k for k in kinds if k.covers(block, self.formulation_name)), CartesianChart)


class Atlas:
    """The charts of some `cells` of a layout. Arrays and cell numbers here refer to those cells."""

    def __init__(
        self, setting: Setting, layout: Layout, element: Reference, cells: Ints, x: Floats
    ) -> None:
        self.setting, self.layout, self.element, self.cells = setting, layout, element, cells
        self.x = x
        """The positions (cells, nodes, 2) of the nodes."""
        of_block = [setting.chart_of(block) for block in layout.blocks]
        used = {of_block[number] for number in np.unique(layout.block)}
        self.kinds = sorted(used, key=lambda kind: (kind is not CartesianChart, kind.name))
        """The kinds of chart that any cell of the layout has."""
        self.block_kind: Ints = np.array(
            [self.kinds.index(k) if k in used else -1 for k in of_block]
        )
        self.kind: Ints = self.block_kind[layout.block[cells]]

        self.block_poles: Floats = np.tile(setting.pole, (len(of_block), 1))
        self.q = x if used == {CartesianChart} else x.copy()
        """The nodes in the coordinates of their cell's chart."""
        for number, kind in enumerate(of_block):
            if issubclass(kind, CurvilinearChart) and not setting.one_pole:
                self.block_poles[number] = kind.natural_pole(layout.blocks[number])
        for kind, local in self.by_kind(np.arange(len(cells))):
            if issubclass(kind, CurvilinearChart):
                uv = layout.parameters(cells[local], element.nodes.coordinates)
                for number, rows in layout.by_block(cells[local]):
                    parent = layout.parent[cells[local[rows]]]
                    self.q[local[rows]] = kind.coordinates(layout.blocks[number], parent, uv[rows])

        affine = [
            b.straight and k is CartesianChart for b, k in zip(layout.blocks, of_block, strict=True)
        ]
        self.affine = np.array(affine)[layout.block[cells]]
        """The cells whose chart is an affine image of the reference cell."""

    def by_kind(self, cells: Ints) -> Iterator[tuple[type[Chart], Ints]]:
        """Each kind of chart, with the positions in `cells` of those that have it."""
        for number, kind in enumerate(self.kinds):
            yield kind, np.flatnonzero(self.kind[cells] == number)

    def chart_data(self, kind: Any, cells: Ints, points: Points) -> dict[str, Floats]:
        """The values (cells, points, …) of the `data` fields of a `kind` of chart."""
        q = np.stack([points.interpolate(self.q[cells, :, i]) for i in (0, 1)], axis=-1)
        values: dict[str, Floats] = {
            name: np.empty(q.shape[:2] + shape) for name, shape in data_fields(kind).items()
        }
        for number, rows in self.layout.by_block(self.cells[cells]):
            sampled = kind.sample(self.layout.blocks[number], q[rows])
            for name, array in values.items():
                array[rows] = sampled[name]
        return values

    def material_data(self, cells: Ints, points: Points) -> dict[str, Floats]:
        """E (cells, points) and G (cells, points, 2, 2) in (y, z), or (cells, 1, …) if uniform."""
        section, layout, numbers = self.setting.section, self.layout, self.cells[cells]
        assert isinstance(section, Composite)
        region = layout.region[numbers]
        uniform, E, G = self._uniform_moduli
        E, G = E[region, None], G[region, None]
        if len(rows := np.flatnonzero(~uniform[region])):
            count, points = points.coordinates.shape[-2], points.of_cells(rows)
            E, G = E.repeat(count, axis=1), G.repeat(count, axis=1)
            x = None
            if self.kinds[self.kind[cells[0]]] is CartesianChart:
                x = np.stack([points.interpolate(self.x[cells[rows], :, i]) for i in (0, 1)], -1)
            E[rows], G[rows] = moduli_in_cells(
                section, layout, numbers[rows], points.coordinates, x
            )
        return {"E": E, "fixed_G": G}

    @functools.cached_property
    def _uniform_moduli(self) -> tuple[Mask, Floats, Floats]:
        """Which parts have one E and one G throughout, and those."""
        assert isinstance(self.setting.section, Composite)
        found = [filling.uniform for filling in self.setting.section._fillings]
        if self.layout.region.max() + 1 != len(found):
            raise SolverError("the mesh does not follow the parts of the section")
        E, G = zip(*(moduli or (1.0, np.eye(2)) for moduli in found), strict=True)
        return np.array([moduli is not None for moduli in found]), np.array(E), np.array(G)


def data_fields(kind: type[Chart]) -> dict[str, tuple[int, ...]]:
    """The name and the shape of each field that a `kind` of chart declares as `data`."""
    return {f.name: f.metadata["shape"] for f in dataclasses.fields(kind) if "shape" in f.metadata}
