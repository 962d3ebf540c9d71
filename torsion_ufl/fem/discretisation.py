"""A layout with a degree and charts: everything that forms are assembled on."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from dolfinx import fem, mesh
from mpi4py import MPI

from ..charts import CartesianChart, Chart, IntrinsicChart
from ..errors import InputError, place
from ..geometry.curves import Line
from ..geometry.spine import Frame, frame, natural_pole
from ..mesh.blocks import Block
from ..mesh.layout import BATCH, SIDES, Layout, check_size
from ..support.arrays import Floats, Ints, Mask, cross, dot, norm
from ..support.parallel import Comm, together
from . import jit
from .distribute import distributed_mesh
from .reference import reference


class Discretisation:
    """Collective. Arrays over cells are for this rank's cells, in DOLFINx's order.

    `pole` is the point that the section twists about. Intrinsic charts have their own poles,
    unless `one_pole` makes them all use that one, as the paper does.
    """

    def __init__(
        self,
        layout: Layout,
        degree: int,
        formulation: str,
        pole: Floats,
        one_pole: bool,
        comm: Comm,
    ) -> None:
        self.dofs = layout.dofs(degree)
        check_size(self.dofs)
        self.layout, self.degree, self.formulation = layout, degree, formulation
        self.pole, self.one_pole, self.comm = pole, one_pole, comm
        self.element = reference(layout.cell_type, degree)
        self.mesh, self.cells = distributed_mesh(layout, self.element, comm)
        self.V = fem.functionspace(self.mesh, self.element.scalar)

        self.intrinsic_blocks: Mask = np.array([self._is_intrinsic(b) for b in layout.blocks])
        self.intrinsic: Mask = self.intrinsic_blocks[layout.block[self.cells]]
        self.curved: Mask = ~np.array([b.straight for b in layout.blocks])[layout.block[self.cells]]
        self.x: Floats = self.mesh.geometry.x[self.mesh.geometry.dofmaps[0], :2]
        self.q = self._chart_coordinates()
        together(comm, self._check_orientation)
        self._charts = list(self._make_charts())
        self.batches = [cells for _, groups in self._charts for cells in groups]

    def at_degree(self, degree: int) -> "Discretisation":
        return Discretisation(
            self.layout, degree, self.formulation, self.pole, self.one_pole, self.comm
        )

    @cached_property
    def charts(self) -> tuple[Chart, ...]:
        """The charts, complete with the tags of their cells, for forms that DOLFINx compiles."""
        values = np.where(self.intrinsic, IntrinsicChart.tag, CartesianChart.tag).astype(np.int32)
        tags = mesh.meshtags(self.mesh, 2, np.arange(len(values), dtype=np.int32), values)
        return tuple(replace(chart, tags=tags) for chart, _ in self._charts)

    def forms(self, build: Callable[..., Any], *args: Any, accurate: bool = True) -> list[Any]:
        """`build(chart, *args)` as a DOLFINx form for each of `batches`; see `jit.bind`."""
        forms = []
        for chart, cells in self._charts:
            if isinstance(chart, CartesianChart) and not accurate:
                chart = replace(chart, quadrature_degree=self.element.plain_degree)
            forms += jit.bind(build, chart, cells, self.mesh, *args)
        return forms

    def integral(self, build: Callable[..., Any], *args: Any) -> float:
        return self.sum(sum(fem.assemble_scalar(form) for form in self.forms(build, *args)))

    def constant(self, value: Any) -> Any:
        return fem.Constant(self.mesh, np.asarray(value, dtype=float))

    def sum(self, value: Any) -> Any:
        """The sum of a number or an array over the ranks."""
        return self.comm.allreduce(value, MPI.SUM)

    def frames(self, cells: Ints, zeta: Floats) -> Frame:
        """The spine at `zeta` (cells, points), for local `cells` whose blocks have one."""
        at = Frame(np.empty((*zeta.shape, 2)), np.empty((*zeta.shape, 2)), np.empty(zeta.shape))
        for number, rows in self.layout.by_block(self.cells[cells]):
            spine = self.layout.blocks[number].spine
            assert spine is not None
            for whole, part in zip(at, frame(spine, zeta[rows]), strict=True):
                whole[rows] = part
        return at

    @cached_property
    def own_pole(self) -> Floats:
        """The pole of each cell's chart."""
        return self.block_poles[self.layout.block[self.cells]]

    @cached_property
    def block_poles(self) -> Floats:
        poles = np.tile(self.pole, (len(self.layout.blocks), 1))
        for number, block in enumerate(self.layout.blocks):
            if block.spine is not None and self.intrinsic_blocks[number] and not self.one_pole:
                poles[number] = natural_pole(block.spine)
        return poles

    @cached_property
    def on_spine(self) -> Mask:
        """The cells that have intrinsic coordinates, whether or not the formulation uses them."""
        has_spine = np.array([block.spine is not None for block in self.layout.blocks])
        return has_spine[self.layout.block[self.cells]]

    @cached_property
    def stretch(self) -> float:
        """The largest ratio of a cell's longest side to its shortest. Collective."""
        sides = [norm(self.x[:, a] - self.x[:, b]) for a, b in SIDES[self.layout.cell_type]]
        ratios = np.max(sides, axis=0) / np.min(sides, axis=0)
        return self.comm.allreduce(ratios.max(initial=1), MPI.MAX)

    def _is_intrinsic(self, block: Block) -> bool:
        if block.spine is None or self.formulation == "cartesian":
            return False
        return self.formulation == "intrinsic" or not isinstance(block.spine, Line)

    def _chart_coordinates(self) -> Floats:
        """(η, ζ) at the nodes of the cells that have them, and (y, z) at the others."""
        cells = np.flatnonzero(self.on_spine)
        if len(cells) == 0:
            return self.x
        q, numbers = self.x.copy(), self.cells[cells]
        uv = self.layout.parameters(numbers, self.element.nodes)
        for number, rows in self.layout.by_block(numbers):
            block = self.layout.blocks[number]
            q[cells[rows]] = block.coordinates(self.layout.parent[numbers[rows]], uv[rows])
        return q

    def _check_orientation(self) -> None:
        _, d_du, d_dv = self.element.tabulate(self.element.points)
        for cells in batches(self.curved):
            nodes = np.where(self.intrinsic[cells, None, None], self.q[cells], self.x[cells])
            nodes = nodes - nodes[:, :1]
            sound = (cross(d_du @ nodes, d_dv @ nodes) > 0).all(axis=1)
            if self.degree == 1:  # the forms pass through the straight cell, which needs an area
                a, b = (self.x[cells, i] - self.x[cells, 0] for i in (1, 2))
                sound &= np.abs(cross(a, b)) > 1e-12 * norm(a) * norm(b)
            if not sound.all():
                raise InputError(
                    f"cells of degree {self.degree} are too long to follow the curve near "
                    f"{place(self.x[cells[~sound][0]].mean(axis=0))}: use more of them along it"
                )

    def _make_charts(self) -> Iterator[tuple[Chart, list[Ints]]]:
        domain, pole = self.mesh.ufl_domain(), self.constant(self.pole)
        common = domain, None, self.element.accurate_degree, pole
        anywhere = self.intrinsic_blocks[self.layout.block]
        if not anywhere.all():
            yield CartesianChart(*common), batches(~self.intrinsic)
        if anywhere.any():
            q = self.field(self.element.broken_vector, self.q)
            yield IntrinsicChart(*common, q, self._spine_field()), batches(self.intrinsic)

    def _spine_field(self) -> Any:
        spine = fem.Function(fem.functionspace(self.mesh, self.element.spine))
        values = spine.x.array.reshape(-1, self.element.spine.block_size)
        for cells in batches(self.intrinsic):
            zeta = self.q[cells, :, 1] @ self.element.tabulate(self.element.points)[0].T
            at, pole = self.frames(cells, zeta), self.own_pole[cells, None]
            r_P = at.r_P - pole
            columns = dot(r_P, at.e_eta), dot(r_P, at.e_zeta), at.curvature, at.e_zeta
            dofs = spine.function_space.dofmap.list[cells]
            values[dofs] = np.dstack([*columns, np.broadcast_to(pole, r_P.shape)])
        return spine

    def function(self, values: Floats) -> Any:
        """The function in `V` with `values` (cells, nodes)."""
        function = fem.Function(self.V)
        function.x.array[self.V.dofmap.list] = values
        function.x.scatter_forward()
        return function

    def field(self, element: Any, values: Floats) -> Any:
        """The function in a discontinuous `element` with `values` (cells, nodes, components)."""
        function = fem.Function(fem.functionspace(self.mesh, element))
        dofs = function.function_space.dofmap.list
        function.x.array.reshape(-1, element.block_size)[dofs] = values
        return function


def batches(which: Mask) -> list[Ints]:
    """The numbers of the chosen cells, in batches."""
    cells = np.flatnonzero(which).astype(np.int32)
    return np.array_split(cells, 1 + len(cells) // BATCH)
