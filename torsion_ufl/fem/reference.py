"""The reference cell of a given type and degree: its elements, rules and tables, made once."""

import functools
from functools import cached_property
from typing import Any

import basix
import basix.ufl
import numpy as np

from ..mesh.layout import SIDES, VERTICES
from ..support.arrays import Floats, Ints
from .program import Derivative, Factors


class Points:
    """Points of the reference cell, shared (points, 2) or for each cell, and a basis at them."""

    def __init__(self, element: Any, coordinates: Floats) -> None:
        self.element, self.coordinates = element, coordinates
        self._tables: dict[Derivative, Floats] = {}

    def table(self, derivative: Derivative = (0, 0)) -> Floats:
        """A `derivative` of the basis, of the shape (…, points, nodes)."""
        if derivative not in self._tables:
            order, flat = max(sum(derivative), 1), self.coordinates.reshape(-1, 2)
            tables = self.element.tabulate(order, np.ascontiguousarray(flat))
            for i in range(order + 1):
                for j in range(order + 1 - i):
                    shape = (*self.coordinates.shape[:-1], self.element.dim)
                    self._tables[i, j] = tables[basix.index(i, j)].reshape(shape)
        return self._tables[derivative]

    def interpolate(self, nodal: Floats, derivative: Derivative = (0, 0)) -> Floats:
        """A `derivative` (cells, points) of the function with the values `nodal` (cells, nodes)."""
        # Differences from one node keep the digits of a small or thin cell far from the origin.
        differences, table = nodal - nodal[:, :1], self.table(derivative)
        values = (
            differences @ table.T if table.ndim == 2 else (table @ differences[..., None])[..., 0]
        )
        if not any(derivative):
            values += nodal[:, :1]
        return values

    def of_cells(self, rows: Ints) -> "Points":
        """The points of some of the cells."""
        return self if self.coordinates.ndim == 2 else Points(self.element, self.coordinates[rows])


class Rule(Points):
    """A quadrature rule that is exact for polynomials of a `degree`."""

    def __init__(self, element: Any, degree: int) -> None:
        points, self.weights = basix.make_quadrature(element.cell_type, degree)
        super().__init__(element, points)
        self.degree = degree
        self._weighted: dict[tuple[Factors, bool], Floats] = {}

    def integrate(self, terms: dict[Factors, Any], size: tuple[int, int]) -> Floats:
        """Each cell's sum of `terms`, of the `size` (cells, nodes ** rank), test function first."""
        total = np.zeros(size)
        for factors, coefficient in terms.items():
            uniform = np.shape(coefficient)[1:] != self.weights.shape
            total += np.atleast_2d(coefficient) @ self._basis_products(factors, uniform)
        return total

    def _basis_products(self, factors: Factors, summed: bool) -> Floats:
        if (factors, summed) not in self._weighted:
            products = self.weights[:, None]
            for _, derivative in factors:
                products = products[..., None] * self.table(derivative)[:, None]
                products = products.reshape(len(self.weights), -1)
            self._weighted[factors, summed] = products.sum(0, keepdims=True) if summed else products
        return self._weighted[factors, summed]


class Reference:
    """Lagrange elements of one cell type and degree."""

    def __init__(self, cell_type: str, degree: int) -> None:
        self.cell_type, self.degree = cell_type, degree
        self.scalar = self.lagrange()
        self._basis = self.scalar.basix_element
        self.nodes = self.points(self._basis.points)
        self.node_count: int = self._basis.dim
        self.side_nodes: Ints = np.array(self._basis.entity_closure_dofs[1])
        self.rim_count = len(self.side_nodes) * degree  # the nodes on the sides come first

    def points(self, coordinates: Floats) -> Points:
        return Points(self._basis, coordinates)

    def along_sides(self, t: Floats) -> Floats:
        """The coordinates (sides, len(t), 2) at fractions `t` of each side."""
        a, b = VERTICES[self.cell_type][SIDES[self.cell_type].T]
        return a[:, None] + t[:, None] * (b - a)[:, None]

    def lagrange(self, **options: Any) -> Any:
        variant = basix.LagrangeVariant.gll_warped
        return basix.ufl.element("Lagrange", self.cell_type, self.degree, variant, **options)

    @cached_property
    def exact_rule(self) -> Rule:
        """For affine cells of a uniform material: the square of ψ, or of a quadratic in x."""
        return Rule(self._basis, max(2 * self.degree, 4))

    @cached_property
    def accurate_rule(self) -> Rule:
        """For all other cells. Linear ones need degree 10 for the seventh digit of τ_max."""
        return Rule(self._basis, 10 if self.degree == 1 else 2 * self.degree + 4)

    @cached_property
    def rougher_rule(self) -> Rule:
        """Its difference from `accurate_rule` overestimates the error of that."""
        return Rule(self._basis, self.accurate_rule.degree - 2)


reference = functools.cache(Reference)
