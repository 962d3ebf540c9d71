"""Prager and Synge's gap for any problem with a free boundary, as `Torsion` has it for ψ.

A potential χ gives a compatible strain. A stress that balances the same source is found in two
steps. First the source is carried from cell to cell along a tree, which is in equilibrium but far
from the truth. Then a stress function corrects that, with the matrix of Prandtl's problem. The
energy of what still differs bounds the energy of the error of χ, on cells of any shape.
"""

import functools
from functools import cached_property

import basix
import numpy as np
from ufl import Form, inv
from ufl.classes import CellCoordinate

from .. import forms
from ..charts import Chart, Expr
from ..mesh.layout import Layout
from ..support.arrays import Floats, Ints, perp
from .kernels import TEST, Nodal
from .reference import Reference
from .torsion import Torsion

type Contraction = tuple[Floats, Floats, float] | tuple[()]  # what `forms.contraction` takes


class Balance:
    """For a connected section. Everything here is collective."""

    def __init__(self, torsion: Torsion) -> None:
        self.torsion, self.space = torsion, torsion.space

    def gap(self, chi: Nodal, source: Floats, contraction: Contraction) -> Floats:
        """The share of each of this rank's cells, for −div G(∇χ − d) = f.

        Args:
            chi: The approximate solution.
            source: ∫f w dA, as `assemble` gives it. It must sum to zero.
            contraction: What gives d, if there is any.
        """
        space = self.space
        outflow = self._tree.outflow(-space.gathered(source.sum(axis=1)))[space.cells]
        flux = np.hstack([source, outflow]) @ _flux_table(space.element)
        fields = chi, Nodal(flux.reshape(*source.shape, 2)), *contraction
        phi = self.torsion.prandtl.solve(space.assemble(_correction_load, TEST, *fields))
        return np.maximum(space.assemble(_gap, phi, *fields), 0)

    @cached_property
    def _tree(self) -> "_Tree":
        return _Tree(self.space.layout)


def strain_of(chart: Chart, chi: Expr, *contraction: Expr) -> Expr:
    """∇χ − d."""
    return (
        chart.grad(chi) - forms.contraction(chart, *contraction) if contraction else chart.grad(chi)
    )


def _misfit(chart: Chart, chi: Expr, flux: Expr, *contraction: Expr) -> Expr:
    """The strain of χ, less that of a `flux` across the lines of the reference coordinates X."""
    X = CellCoordinate(chart.dx.ufl_domain())
    stress = flux[0] * forms.prandtl_stress(chart, X[1])
    stress -= flux[1] * forms.prandtl_stress(chart, X[0])
    return strain_of(chart, chi, *contraction) - inv(chart.G) * stress


def _correction_load(chart: Chart, w: Expr, *fields: Expr) -> Form:
    return forms.stiffness(chart, _misfit(chart, *fields), forms.prandtl_strain(chart, w))


def _gap(chart: Chart, phi: Expr, *fields: Expr) -> Form:
    difference = _misfit(chart, *fields) - forms.prandtl_strain(chart, phi)
    return forms.stiffness(chart, difference, difference)


@functools.cache
def _flux_table(element: Reference) -> Floats:
    """From a cell's source and the flows out of its sides, to a flux (nodes × 2) that has them.

    The flux is of Raviart and Thomas's kind, whose part without divergence is exactly the stress of
    the cell's stress functions. It balances the source up to one degree below the solution's.
    """
    cell, degree, rule = basix.CellType[element.cell_type], element.degree, element.exact_rule
    fluxes = basix.create_element(
        basix.ElementFamily.RT, cell, degree, basix.LagrangeVariant.legendre
    ).tabulate(0, element.nodes.coordinates)[0]

    def lower(points: Floats) -> Floats:
        return basix.tabulate_polynomials(basix.PolynomialType.legendre, cell, degree - 1, points)

    divergence = rule.table((1, 0)) @ fluxes[..., 0] + rule.table((0, 1)) @ fluxes[..., 1]
    inside = -(lower(rule.coordinates) * rule.weights) @ divergence
    normals = -perp(np.diff(element.along_sides(np.array([0.0, 1.0])), axis=1)[:, 0])
    across = np.einsum("snfi,si->snf", fluxes[element.side_nodes], normals)

    sides, count = element.side_nodes.shape
    wanted = np.zeros((len(inside) + sides * count, element.node_count + sides))
    wanted[: len(inside), :-sides] = lower(element.nodes.coordinates)
    wanted[len(inside) :, -sides:] = np.repeat(np.eye(sides), count, axis=0)
    amounts = np.linalg.lstsq(np.vstack([inside, *across]), wanted, rcond=1e-10)[0]
    return (amounts.T @ fluxes).transpose(1, 0, 2).reshape(len(wanted.T), -1)


class _Tree:
    """A tree through all cells. In its `order`, each is followed by those that hang from it."""

    def __init__(self, layout: Layout) -> None:
        # Sides are numbered through all cells, so that side s belongs to the cell s // sides.
        self.shape = count, sides = layout.edges.of_cell.shape
        edges, numbers = layout.edges.of_cell.ravel(), np.arange(count * sides)
        self.opposite: Ints = np.bincount(edges, numbers).astype(int)[edges] - numbers
        inner = np.where(layout.edges.on_boundary.ravel(), 0, self.opposite)
        ways_on, entered, waiting = inner.reshape(self.shape).tolist(), {}, [0]
        while waiting:
            side = waiting.pop()
            if (cell := side // sides) not in entered:
                entered[cell] = side
                waiting += ways_on[cell]
        self.order, self.inlets = np.array([*entered]), np.array([*entered.values()][1:], dtype=int)

        sizes = [1] * count
        parents = self.opposite[self.inlets] // sides
        for cell, parent in zip(self.order[:0:-1].tolist(), parents[::-1].tolist(), strict=True):
            sizes[parent] += sizes[cell]
        self.last: Ints = (np.arange(count) + np.array(sizes)[self.order] - 1)[1:]

    def outflow(self, net: Floats) -> Floats:
        """Flows (cells, sides) that sum to `net` in each cell, with none through the boundary."""
        running, flow = np.cumsum(net[self.order]), np.zeros(len(self.opposite))
        flow[self.inlets] = running[self.last] - running[:-1]
        flow[self.opposite[self.inlets]] = -flow[self.inlets]
        return flow.reshape(self.shape)
