"""The reference cell of a given type and degree: its elements, rules and tables, made once."""

import functools
from collections.abc import Callable
from functools import cached_property
from typing import Any

import basix
import basix.ufl
import numpy as np

from ..mesh.layout import SIDES, VERTICES
from ..support.arrays import Floats, Ints
from .program import Derivative, Factors

_LARGE_TABLE = 40_000  # entries; larger tables, from degree 6 on, fall out of the processor's cache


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
        return self.interpolant(nodal)(derivative)

    def interpolant(self, nodal: Floats) -> Callable[[Derivative], Floats]:
        """The same, for several derivatives of one function."""
        # Differences from one node keep the digits of a small or thin cell far from the origin.
        first = nodal[:, :1]
        rest = nodal - first

        def evaluate(derivative: Derivative) -> Floats:
            table = self.table(derivative)
            values = rest @ table.T if table.ndim == 2 else (table @ rest[..., None])[..., 0]
            if not any(derivative):
                values += first
            return values

        return evaluate

    def of_cells(self, rows: Ints) -> "Points":
        """The points of some of the cells."""
        return self if self.coordinates.ndim == 2 else Points(self.element, self.coordinates[rows])


class Rule(Points):
    """A quadrature rule that is exact for polynomials of a `degree`."""

    def __init__(self, element: Any, degree: int) -> None:
        points, self.weights = basix.make_quadrature(element.cell_type, degree)
        super().__init__(element, points)
        self.degree = degree
        self._tabulated: dict[Any, Floats] = {}

    def integrate(self, terms: dict[Factors, Any], size: tuple[int, int]) -> Floats:
        """Each cell's sum of `terms`, of the `size` (cells, nodes ** rank), test function first."""
        varying = {
            f: c for f, c in terms.items() if getattr(c, "shape", ())[1:] == self.weights.shape
        }
        sums: list[Floats] = []
        if uniform := tuple(f for f in terms if f not in varying):
            coefficients = np.empty((size[0], len(uniform)))
            for column, factors in enumerate(uniform):
                coefficients[:, column, None] = terms[factors]
            sums.append(coefficients @ self._integrals(uniform))
        if varying and size[1] > self.element.dim and size[1] * len(self.weights) > _LARGE_TABLE:
            sums.append(self._matrices(varying))
        else:
            sums += [coefficient @ self._products(f) for f, coefficient in varying.items()]
        return functools.reduce(np.add, sums) if sums else np.zeros(size)

    def _matrices(self, terms: dict[Factors, Floats]) -> Floats:
        """The same for a bilinear form, with no table of the products of two basis functions."""
        tests, trials = (sorted({factors[k][1] for factors in terms}) for k in (0, 1))
        cells, (points, nodes) = len(next(iter(terms.values()))), self.table().shape
        weighted = np.zeros((points, len(tests), cells, len(trials)))
        for ((_, test), (_, trial)), coefficient in terms.items():
            weighted[:, tests.index(test), :, trials.index(trial)] = (coefficient * self.weights).T
        test_basis, trial_basis = self._stacked(*tests), self._stacked(*trials)
        fluxes = weighted.reshape(points, -1, len(trials)) @ trial_basis
        by_cell = fluxes.reshape(-1, cells, nodes).transpose(1, 0, 2)
        return (test_basis.reshape(-1, nodes).T @ by_cell).reshape(cells, -1)

    def _stacked(self, *derivatives: Derivative) -> Floats:
        """Their tables, as (points, derivatives, nodes)."""
        if ("stacked", derivatives) not in self._tabulated:
            self._tabulated["stacked", derivatives] = np.stack([*map(self.table, derivatives)], 1)
        return self._tabulated["stacked", derivatives]

    def _products(self, factors: Factors) -> Floats:
        """The weight of each point, times the products of the basis functions there."""
        products = self.weights[:, None]
        if factors not in self._tabulated:
            for _, derivative in factors:
                products = products[..., None] * self.table(derivative)[:, None]
                products = products.reshape(len(self.weights), -1)
            self._tabulated[factors] = products
        return self._tabulated[factors]

    def _integrals(self, terms: tuple[Factors, ...]) -> Floats:
        """The integrals of those products, in a row for each term."""
        if terms not in self._tabulated:
            rows = []
            for factors in terms:
                tables = [self.table(derivative) for _, derivative in factors]
                tables += [np.ones((len(self.weights), 1))] * (2 - len(tables))
                test, trial = tables
                rows.append(((test.T * self.weights) @ trial).ravel())
            self._tabulated[terms] = np.array(rows)
        return self._tabulated[terms]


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

    @cached_property
    def edge_fractions(self) -> Floats:
        """How far along an edge its inner nodes lie."""
        y, z = self.nodes.coordinates.T
        return np.sort(y[(np.abs(z) < 1e-12) & (np.abs(y - 0.5) < 0.5 - 1e-12)])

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
        spare = 4 if self.degree < 8 else 2  # at a high degree, the terms that it misses are tiny
        return Rule(self._basis, 10 if self.degree == 1 else 2 * self.degree + spare)

    @cached_property
    def rougher_rule(self) -> Rule:
        """Its difference from `accurate_rule` overestimates the error of that."""
        return Rule(self._basis, self.accurate_rule.degree - 2)

    @cached_property
    def finer_rule(self) -> Rule:
        """Shows the error of `accurate_rule` for data that is not smooth."""
        return Rule(self._basis, 2 * self.accurate_rule.degree + 3)


reference = functools.cache(Reference)
