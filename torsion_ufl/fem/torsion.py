"""Saint-Venant's problem on one discretisation: ψ, φ, and the bounds on J that they give."""

import math

import numpy as np
from dolfinx import fem

from .. import forms
from ..errors import SolverError
from ..support.arrays import EPS, Floats, Ints, Mask, cross, dot, norm, perp
from .discretisation import Discretisation, batches
from .linear import Laplacian
from .samples import Samples

_SLENDER = (100, 5_000, 10_000, 20_000)  # each of these that a wall passes costs a step


class Torsion:
    """Collective. `energy`, `gap` and `margin` are the shares of this rank's cells."""

    def __init__(self, on: Discretisation) -> None:
        self.on = on
        laplacian = Laplacian(on)
        self.phi = laplacian.prandtl().solve(forms.prandtl_load, accurate=False)
        self.neumann = laplacian.neumann()
        self.psi = fem.Function(on.V)
        # From ψ = 0 the first step solves (58). In a thin wall the matrix's round-off acts on a ψ
        # far larger than its strain; more steps, from the strain's own residual, mend that.
        for _ in range(1 + sum(on.layout.slenderness > limit for limit in _SLENDER)):
            correction = self.neumann.solve(forms.warping_residual, self.psi, accurate=False)
            self.psi.x.array[:] += correction.x.array

        # Nodes are placed to a unit of round-off, and a derivative across a wall amplifies that.
        noise = EPS * on.degree**2 * (4 + on.layout.slenderness)
        shares = self._energies(np.ones_like(on.curved), on.element.rule)
        self.energy, self.gap = shares
        # Straight cells are integrated exactly. On the others, a rougher rule shows the error.
        change = np.abs(self._energies(on.curved, on.element.rougher_rule) - shares[:, on.curved])
        quadrature, geometry = np.zeros(len(on.cells)), self._geometry_margin()
        quadrature[on.curved] = np.maximum(change.sum(axis=0) - noise * self.energy[on.curved], 0)

        self.J = float(on.sum(self.energy.sum()))
        self.on_mesh_domain = on.degree == 1 and bool(on.sum(geometry.sum()) > 1e-9 * self.J)
        self.margin = quadrature + geometry
        slack = (quadrature if self.on_mesh_domain else self.margin).sum()
        gap, slack = on.sum(np.array([self.gap.sum(), slack])).tolist()
        if not (np.isfinite(gap + slack) and 0 < self.J < np.inf):
            raise SolverError(f"the solution is not usable: it gives J = {self.J:g}")
        self.round_off = noise * self.J
        slack += self.round_off
        self.bounds = max(self.J - gap - slack, 0.0), self.J + slack

    @property
    def relative_gap(self) -> float:
        lower, upper = self.bounds
        return (upper - lower) / lower if lower else math.inf

    def errors(self) -> Floats:
        """The share of the gap of each cell of the layout, on every rank."""
        errors = np.zeros(len(self.on.layout))
        errors[self.on.cells] = self.gap + 2 * self.margin
        return self.on.sum(errors)

    def _energies(self, which: Mask, rule: tuple[Floats, Floats]) -> Floats:
        """For the chosen cells, ∫|γ|² dA of ψ, and the same of its difference from the strain of φ.

        For any ψ and φ the first sums to more than J, and the first minus the second to less
        (Prager & Synge). A compiled form would lose digits as the square of a wall's slenderness;
        `Samples` loses them in proportion to it.
        """
        (points, weights), energies = rule, []
        for cells in batches(which):
            at = Samples(self.on, points, cells)
            gamma = at.strain(self.psi)
            gap = gamma + perp(at.gradient(self.phi))
            energies.append((np.array([dot(gamma, gamma), dot(gap, gap)]) * at.det) @ weights)
        return np.hstack(energies)

    def _geometry_margin(self) -> Floats:
        """How much J may change because polynomial edges miss their curves.

        Moving a boundary outwards by δ adds ∫|γ|² δ ds to J (Hadamard's formula). Where a patch
        and its neighbour draw their border differently, ψ also jumps by ∇ψ·δ across it. The
        margin is twice the sum of the magnitudes.
        """
        on, element, layout = self.on, self.on.element, self.on.layout
        boundary, patch = layout.edges.on_boundary[on.cells], _patch_borders(on)
        border = patch >= 0
        cells = np.flatnonzero(on.curved & (boundary | border).any(axis=1))
        margin = np.zeros(len(on.cells))
        if len(cells):
            at = Samples(on, element.side_points, cells)
            miss = layout.position(on.cells[cells], element.side_points) - at.x
            miss[norm(miss) < 8 * EPS * np.abs(layout.points).max()] = 0  # counted as round-off
            side = np.repeat(np.arange(boundary.shape[1]), len(element.side_weights))
            du, dv = element.side_vectors[side].T
            ds = at.tangents[0] * du[:, None] + at.tangents[1] * dv[:, None]
            gamma = norm(at.strain(self.psi))
            change = gamma**2 * np.abs(cross(miss, ds)) * boundary[cells][:, side]
            if border.any():
                lever = norm(at.x - on.block_poles[patch[cells][:, side]])
                jump = gamma * (3 * gamma + 2 * lever) * norm(miss) * norm(ds)
                change += jump * border[cells][:, side]
            margin[cells] = 2 * change @ np.tile(element.side_weights, boundary.shape[1])
        return margin


def _patch_borders(on: Discretisation) -> Ints:
    """For each side of each local cell: the block of the patch that ends there, or −1."""
    layout = on.layout
    intrinsic, of_cell = on.intrinsic_blocks[layout.block], layout.edges.of_cell
    patch = np.full(len(layout.edges.vertices), -1)
    if intrinsic.any() and not intrinsic.all():
        patch[of_cell[intrinsic]] = layout.block[intrinsic, None]
        patch[np.bincount(of_cell[~intrinsic].ravel(), minlength=len(patch)) == 0] = -1
    return patch[of_cell[on.cells]]
