"""Fields of a discretisation at chosen points of its cells, as arrays in (y, z) components."""

from functools import cached_property
from typing import Any

import numpy as np

from ..support.arrays import Floats, Ints, cross, dot, perp
from .discretisation import Discretisation


class Samples:
    """At `reference` points, shared (points, 2) or for each cell, of local `cells` (default: all).

    Arrays have the shape (cells, points), and vectors one more axis. The geometry is the one that
    the forms integrate over: exact in intrinsic charts, and isoparametric elsewhere.
    """

    def __init__(self, on: Discretisation, reference: Floats, cells: Ints | None = None) -> None:
        self.on, self.table = on, on.element.tabulate(reference)
        self.cells = np.arange(len(on.cells)) if cells is None else cells

        # The position, and its derivatives with respect to the two reference coordinates.
        self._mesh_jet = self._jet(on.x[self.cells])
        jet, rows = self._mesh_jet, np.flatnonzero(on.intrinsic[self.cells])
        if len(rows):
            jet, q = jet.copy(), self._q[:, rows]
            at, eta = on.frames(self.cells[rows], q[0, ..., 1]), q[0, ..., 0]
            along = (1 + eta * at.curvature)[..., None] * at.e_zeta  # equation (4)
            jet[0, rows] = at.position(eta)
            jet[1:, rows] = q[1:, ..., :1] * at.e_eta + q[1:, ..., 1:] * along
        self.x: Floats = jet[0]
        self.tangents: Floats = jet[1:]
        self.det: Floats = cross(jet[1], jet[2])

    def value(self, u: Any) -> Floats:
        return self._scalar_jet(u)[0]

    def gradient(self, u: Any) -> Floats:
        return self._gradient(self._scalar_jet(u))

    def warping(self, psi: Any) -> Floats:
        """ψ about the section's pole; see `IntrinsicChart.change_of_pole`."""
        return self.value(psi) + dot(self._slope, self._mesh_jet[0] - self.x)

    def strain(self, psi: Any) -> Floats:
        """γ, as in `forms.strain`."""
        about_own_pole = self._scalar_jet(psi) + dot(self._slope, self._mesh_jet)
        return self._gradient(about_own_pole) + perp(self.x - self.on.own_pole[self.cells, None])

    def along_spine(self, vectors: Floats) -> Floats:
        """`vectors` in (η, ζ) components; cells with no spine keep (y, z)."""
        rows, turned = np.flatnonzero(self.on.on_spine[self.cells]), vectors.copy()
        at = self.on.frames(self.cells[rows], self._q[0, rows, :, 1])
        turned[rows] = np.stack([dot(vectors[rows], at.e_eta), dot(vectors[rows], at.e_zeta)], -1)
        return turned

    @cached_property
    def _q(self) -> Floats:
        return self._jet(self.on.q[self.cells])

    @cached_property
    def _slope(self) -> Floats:
        return perp(self.on.own_pole[self.cells, None] - self.on.pole)

    def _gradient(self, jet: Floats) -> Floats:
        a, b = self.tangents
        return perp(jet[2, ..., None] * a - jet[1, ..., None] * b) / self.det[..., None]

    def _scalar_jet(self, u: Any) -> Floats:
        return self._jet(u.x.array[self.on.V.dofmap.list[self.cells], None])[..., 0]

    def _jet(self, nodal: Floats) -> Floats:
        """Values and derivatives (3, cells, points, n) from `nodal` ones (cells, nodes, n)."""
        # Differences from one node keep the digits of a small or thin cell far from the origin.
        local = nodal - nodal[:, :1]
        if self.table.ndim == 4:
            jet = self.table @ local
        else:  # as a few large products, which also leave each component contiguous
            planes = np.ascontiguousarray(local.transpose(2, 0, 1))
            jet = (planes @ self.table.transpose(0, 2, 1)[:, None]).transpose(0, 2, 3, 1)
        jet[0] += nodal[:, :1]
        return jet


class Quadrature(Samples):
    """Samples at the quadrature points of all cells."""

    def __init__(self, on: Discretisation) -> None:
        super().__init__(on, on.element.points)
        self.dA = self.det * on.element.weights

    def integral(self, f: Floats) -> Any:
        """∫f dA over the section, for f of shape (..., cells, points). Collective."""
        return self.on.sum((f * self.dA).sum(axis=(-2, -1)))

    def by_part(self, f: Floats) -> Floats:
        """∫f dA over each connected part. Collective."""
        return sum_by_part(self.on, (f * self.dA).sum(axis=1))


def part_of_cells(on: Discretisation) -> tuple[Ints, int]:
    """The connected part of each local cell, counted from 0, and the number of parts."""
    roots = np.flatnonzero(on.layout.part == np.arange(on.layout.vertex_count))
    return np.searchsorted(roots, on.layout.part[on.layout.cells[on.cells, 0]]), len(roots)


def sum_by_part(on: Discretisation, per_cell: Floats) -> Floats:
    part, count = part_of_cells(on)
    return on.sum(np.bincount(part, per_cell, count).astype(float))
