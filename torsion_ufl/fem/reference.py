"""The reference cell of a given type and degree: its elements, nodes and tables, made once."""

import functools
from typing import Any

import basix
import basix.ufl
import numpy as np
from dolfinx import fem

from ..mesh.layout import SIDES, VERTICES
from ..support.arrays import Floats, Ints


class Reference:
    def __init__(self, cell_type: str, degree: int) -> None:
        self.cell_type, self.degree = cell_type, degree
        self.scalar = self._lagrange()
        self.vector = self._lagrange(shape=(2,))
        self.broken_vector = self._lagrange(shape=(2,), discontinuous=True)
        self.coordinate_map = fem.coordinate_element(self.scalar.basix_element)
        self.nodes: Floats = self.scalar.basix_element.points
        self.side_nodes: Ints = np.array(self.scalar.basix_element.entity_closure_dofs[1])
        self.rim_count = len(self.side_nodes) * degree  # the nodes on the sides come first

        # Straight cells are integrated exactly at degree 2k. The bounds on J hold for any ψ and φ,
        # so only their own integrals, and those of the results, need the accurate rule.
        self.plain_degree = 2 * degree
        self.accurate_degree = 10 if degree == 1 else 2 * degree + 4
        self.rule, self.rougher_rule = (
            basix.make_quadrature(basix.CellType[cell_type], self.accurate_degree - less)
            for less in (0, 2)
        )
        self.points, self.weights = self.rule
        self.spine = basix.ufl.quadrature_element(cell_type, (7,), degree=self.accurate_degree)

        # Gauss points on each side in turn.
        t, weights = np.polynomial.legendre.leggauss(degree + 3)
        self.side_weights: Floats = weights / 2
        self.side_points = self.along_sides((t + 1) / 2).reshape(-1, 2)
        self.side_vectors: Floats = np.diff(self.along_sides(np.array([0.0, 1.0])), axis=1)[:, 0]

        self._tables = {
            id(points): self.scalar.basix_element.tabulate(1, points)[..., 0]
            for points in (self.nodes, self.points, self.rougher_rule[0], self.side_points)
        }

    def along_sides(self, t: Floats) -> Floats:
        """The points (sides, len(t), 2) at fractions `t` of each side."""
        a, b = VERTICES[self.cell_type][SIDES[self.cell_type].T]
        return a[:, None] + t[:, None] * (b - a)[:, None]

    def tabulate(self, points: Floats) -> Floats:
        """The basis and its two derivatives at `points`: (3, *points.shape[:-1], nodes)."""
        if id(points) in self._tables:
            return self._tables[id(points)]
        table = self.scalar.basix_element.tabulate(1, np.ascontiguousarray(points).reshape(-1, 2))
        return table.reshape(3, *points.shape[:-1], len(self.nodes))

    def _lagrange(self, **options: Any) -> Any:
        variant = basix.LagrangeVariant.gll_warped
        return basix.ufl.element("Lagrange", self.cell_type, self.degree, variant, **options)


reference = functools.cache(Reference)
