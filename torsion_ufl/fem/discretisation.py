"""A layout with a degree and charts: everything that forms are integrated on."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from mpi4py import MPI

from ..charts import Chart
from ..errors import InputError, place
from ..mesh.layout import BATCH, SIDES, Layout, check_size
from ..support.arrays import Floats, Ints, Mask, cross, norm
from ..support.parallel import Comm
from .atlas import Atlas, Setting
from .batch import Batch, in_batches
from .kernels import TEST, TRIAL, Build, Kernel, kernel
from .numbering import Numbering
from .reference import Rule, reference

if TYPE_CHECKING:
    from .mirror import Mirror

_CACHE = 100_000  # numbers
_FEW_CELLS = 64  # for which a second batch costs more than the points that it spares


class CellsTooLong(InputError):
    """Polynomial cells fold over where they try to follow a curve. Halving `cells` mends that."""

    cells: Ints  # their numbers in the layout


class Discretisation(Atlas):
    """The Lagrange space of a `degree`, on this rank's share of the cells. Collective."""

    def __init__(self, setting: Setting, layout: Layout, degree: int, comm: Comm) -> None:
        self.dofs, self.degree, self.comm = layout.dofs(degree), degree, comm
        check_size(self.dofs)
        element = reference(layout.cell_type, degree)
        self.numbering = Numbering(layout, degree, comm)
        cells = self.numbering.cells
        super().__init__(
            setting, layout, element, cells, layout.position(cells, element.nodes.coordinates)
        )

        uniform = np.array([material.is_uniform for material in setting.materials] or [True])
        self.exact: Mask = self.affine & uniform[layout.region[cells]]
        """The cells whose integrands are polynomials, and which so have no error of quadrature."""
        self._check_orientation()
        self.quadrature = [
            *self.batches(self.exact, element.exact_rule),
            *self.batches(~self.exact, element.accurate_rule),
        ]

    @cached_property
    def mirror(self) -> "Mirror":
        """The same in DOLFINx, which a solve does without. Collective."""
        from .mirror import Mirror

        return Mirror(self, self.numbering, self.comm)

    @property
    def mesh(self) -> Any:
        return self.mirror.mesh

    @property
    def V(self) -> Any:
        return self.mirror.V

    @cached_property
    def accurate_quadrature(self) -> list[Batch]:
        """For forms whose degree is not known."""
        return self.batches(np.ones_like(self.exact), self.element.accurate_rule)

    @cached_property
    def stretch(self) -> float:
        """The largest ratio of a cell's longest side to its shortest. Collective."""
        start, end = self.x.transpose(1, 0, 2)[SIDES[self.layout.cell_type].T]
        sides = norm(end - start)
        largest = (sides.max(axis=0) / sides.min(axis=0)).max(initial=1)
        return float(self.comm.allreduce(largest, MPI.MAX))

    def batches(self, which: Mask, rule: Rule) -> list[Batch]:
        """The points of a `rule` in the chosen cells."""
        return [
            Batch(self, kind, cells, rule)
            for number, kind in enumerate(self.kinds)
            for cells in in_batches(which & (self.kind == number))
        ]

    def assemble(self, build: Build, *args: Any, over: Sequence[Batch] | None = None) -> Floats:
        """The form `build(chart, *args)` in each local cell; see `kernels`.

        The array has an axis for the cells, then those of a list of forms, and then one for the
        nodes of `TEST` and one for those of `TRIAL`, if these are among the `args`. It is zero in
        the cells that the batches `over` leave out.
        """
        shape, pieces = self.assemble_in_pieces(build, *args, over=over)
        values = np.zeros((len(self.cells), *shape))
        for cells, piece in pieces:
            values[cells] = piece
        return values

    def assemble_in_pieces(
        self, build: Build, *args: Any, over: Sequence[Batch] | None = None
    ) -> tuple[tuple[int, ...], Iterator[tuple[Ints, Floats]]]:
        """The shape of a cell's value in `assemble`, and each batch's cells with their values."""
        rank = sum(arg is TEST or arg is TRIAL for arg in args)
        kernels, nodes = self._kernels(build, args, rank), self.element.node_count
        shape = kernels[self.kinds[0]].shape + (nodes,) * rank

        # Matrices come in pieces that fit the processor's cache.
        step = max(_CACHE // math.prod(shape), 8) if rank == 2 else BATCH
        if over is None:
            two_rules = len(self.quadrature) > len(self.kinds)  # in the cells of one kind of chart
            at_once = rank < 2 and len(self.layout) <= _FEW_CELLS and two_rules
            over = self.accurate_quadrature if at_once else self.quadrature

        def pieces() -> Iterator[tuple[Ints, Floats]]:
            for batch in over:
                assert isinstance(batch.points, Rule)
                outputs = batch.run(kernels[batch.kind], args)
                for first in range(0, len(batch.cells), step):
                    rows = slice(first, first + step)
                    size = len(batch.cells[rows]), nodes**rank
                    values = [
                        batch.points.integrate(_of_rows(terms, rows), size) for terms in outputs
                    ]
                    joined = np.concatenate(values, axis=1) if len(values) > 1 else values[0]
                    yield batch.cells[rows], joined.reshape(-1, *shape)

        return shape, pieces()

    def integral(self, build: Build, *args: Any) -> Any:
        """The value of a form, or the array of a list of them, over the section. Collective."""
        return self.sum(self.assemble(build, *args).sum(axis=0))

    def sum(self, value: Any) -> Any:
        """The sum of a number or an array over the ranks. Collective."""
        return value if self.comm.size == 1 else self.comm.allreduce(value, MPI.SUM)

    def sum_by_part(self, per_cell: Floats) -> Floats:
        """The sums of `per_cell` (cells, …) over each connected part. Collective."""
        sums = np.zeros((self.layout.part_count, *per_cell.shape[1:]))
        np.add.at(sums, self.part, per_cell)
        return self.sum(sums)

    def sum_by_node(self, nodal: Floats) -> Floats:
        """Values (cells, nodes), each summed over the cells that share its node. Collective."""
        (numbers, count), rim = self.numbering.nodes(), self.element.rim_count
        sums = self.sum(np.bincount(numbers.ravel(), nodal[:, :rim].ravel(), count))
        return np.hstack([sums[numbers], nodal[:, rim:]])

    def gathered(self, per_cell: Any) -> Any:
        """An array over this rank's cells, as one over those of the layout. Collective."""
        if self.comm.size == 1:
            return per_cell.copy()
        numbers, values = zip(*self.comm.allgather((self.cells, per_cell)), strict=True)
        return np.concatenate(values)[np.argsort(np.concatenate(numbers))]

    @cached_property
    def part(self) -> Ints:
        """The connected part of each cell, counted from 0."""
        return self.layout.part_of_cell[self.cells]

    def _kernels(self, build: Build, args: Sequence[Any], rank: int) -> dict[type[Chart], Kernel]:
        kernels = {kind: kernel(build, self, kind, args) for kind in self.kinds}
        for found in kernels.values():
            if not found.is_form:
                raise InputError("a form is an expression times `chart.dA`, and this has no `dA`")
            if any(
                [number for number, _ in term] != [*range(rank)] for term in found.program.factors
            ):
                holds = (
                    "no test or trial function",
                    "the test function once",
                    "the trial and the test function once",
                )
                raise InputError(f"each term of this form must hold {holds[rank]}")
        return kernels

    def _check_orientation(self) -> None:
        rule, folded = self.element.accurate_rule, np.zeros(len(self.cells), dtype=bool)
        for cells in in_batches(~self.affine):
            nodes = self.q[cells] - self.q[cells, :1]
            folded[cells] = (
                cross(rule.table((1, 0)) @ nodes, rule.table((0, 1)) @ nodes) <= 0
            ).any(1)
            if self.degree == 1:  # users' forms pass through the straight cell, which needs an area
                a, b = (self.x[cells, i] - self.x[cells, 0] for i in (1, 2))
                folded[cells] |= np.abs(cross(a, b)) <= 1e-12 * norm(a) * norm(b)
        if self.sum(int(folded.sum())):
            numbers = np.flatnonzero(self.gathered(folded))
            near = self.layout.points[self.layout.cells[numbers[0]]].mean(axis=0)
            error = CellsTooLong(
                f"cells of degree {self.degree} are too long to follow the curve near "
                f"{place(near + self.setting.origin)}: use more of them along it"
            )
            error.cells = numbers
            raise error


def _of_rows(terms: dict[Any, Any], rows: slice) -> dict[Any, Any]:
    """The coefficients of some cells of a batch. A plain number holds for all."""
    return {factors: c[rows] if np.ndim(c) else c for factors, c in terms.items()}
