"""Saint-Venant's problem on one discretisation: ψ, φ, and the bounds on GJ that they give."""

import math
from functools import cached_property

import numpy as np
from ufl import Form

from .. import forms
from ..charts import Chart, Expr
from ..errors import SolverError
from ..mesh.folded import Folded
from ..mesh.layout import Layout
from ..support.arrays import EPS, Floats
from ..support.parallel import together
from . import linear
from .condensation import Condensed
from .discretisation import Discretisation
from .kernels import TEST, TRIAL, Build, Nodal
from .margin import geometry_margin

# Each of these that a wall's slenderness passes costs a step of iterative refinement. A step gains
# the digits that the matrix has left, about 16 − 3 log₁₀(slenderness), and so ever fewer.
_SLENDER = (100, 5_000, 10_000, 20_000)
_HIGH_DEGREE = 10  # past it any wall gets a step, or round-off would hold τ to seven digits
_KEEP_BOTH = 500_000  # unknowns past which a second solver would hold hundreds of megabytes
# A graded modulus may have a kink or a root, where the error of a rule falls only as its degree
# squared. A rule of twice the degree then shows three quarters of it; the rest is for chance.
_KINKED = 3
_POLYGON = 1e-9  # of GJ; straight cells with a larger margin do not stand for the outline


class Torsion:
    """Collective. `energy`, `gap` and `margin` are the shares of this rank's cells.

    In a section that names no material G is 1, and `GJ` is J. A cell of a `Folded` layout has the
    shares of its images too.
    """

    def __init__(self, space: Discretisation) -> None:
        self.space = space
        self.phi, self.psi = self._solved()

        noise, copies = noise_of(space.layout, space.degree), space.layout.copies
        shares = space.assemble(_energies, self.psi, self.phi)
        self.energy, self.gap = copies * shares.T
        quadrature, geometry = together(
            space.comm,
            lambda: (self._quadrature_margin(shares, noise), geometry_margin(space, self.psi)),
        )
        quadrature, geometry = copies * quadrature, copies * geometry
        self.margin: Floats = quadrature + geometry

        totals = space.sum(np.array([self.energy, self.gap, quadrature, geometry]).sum(axis=1))
        self.GJ, gap, slack, off_outline = totals.tolist()
        if not (np.isfinite(totals).all() and self.GJ > 0):
            raise SolverError(f"the solution is not usable: it gives J = {self.GJ:g}")
        self.on_mesh_domain = space.degree == 1 and off_outline > _POLYGON * self.GJ
        self.round_off = noise * self.GJ
        slack += self.round_off + (0 if self.on_mesh_domain else off_outline)
        self.bounds = max(self.GJ - gap - slack, 0.0), self.GJ + slack

    @property
    def relative_gap(self) -> float:
        lower, upper = self.bounds
        return (upper - lower) / lower if lower else math.inf

    @cached_property
    def prandtl(self) -> linear.Equations:
        """The equations for φ, as `neumann` has those for ψ. Collective."""
        return linear.prandtl(_condensed(self.space, forms.prandtl_stiffness))

    def errors(self) -> Floats:
        """The share of the gap of each cell of the layout, on every rank. Collective."""
        return self.space.gathered(self.gap + 2 * self.margin)

    def _quadrature_margin(self, shares: Floats, noise: float) -> Floats:
        """By how much other rules change each cell's `shares`, beyond their round-off."""
        space, margin = self.space, np.zeros(len(shares))
        checks = [(~space.exact, space.element.rougher_rule, 1)] * (not space.exact.all())
        if any(graded := [material.is_graded for material in space.setting.materials]):
            in_graded = np.array(graded)[space.layout.region[space.cells]]
            checks.append((in_graded, space.element.finer_rule, _KINKED))
        for which, rule, factor in checks:
            others = space.assemble(_energies, self.psi, self.phi, over=space.batches(which, rule))
            change = np.abs(others - shares).sum(axis=1) - noise * shares[:, 0]
            margin += factor * np.maximum(change, 0) * which
        return margin

    def _solved(self) -> tuple[Nodal, Nodal]:
        space = self.space
        stiffness = _condensed(space, forms.stiffness)
        if not space.setting.materials:  # G = 1, so both problems have the same cells' matrices
            self.prandtl = linear.prandtl(stiffness)
        loads = space.assemble(_loads, TEST)
        phi = self.prandtl.solve(loads[:, 0])
        if space.dofs > _KEEP_BOTH * space.layout.copies:
            del self.prandtl

        axes: tuple[int, ...] = ()
        if isinstance(space.layout, Folded):  # ψ is odd in each axis, and φ is even
            axes, self.stiffness = tuple(range(len(space.layout.axes))), stiffness
        self.neumann: linear.Equations = linear.neumann(stiffness, odd=axes)
        psi = self.neumann.solve(loads[:, 1])
        # In a thin wall the matrix's round-off acts on a ψ far larger than its strain. The residual
        # is taken at the points, where the strain keeps its digits.
        steps = sum(space.layout.slenderness > limit for limit in _SLENDER)
        for _ in range(steps or space.degree > _HIGH_DEGREE):
            correction = self.neumann.solve(space.assemble(forms.warping_residual, psi, TEST))
            psi = Nodal(psi.values + correction.values)
        return phi, psi


def noise_of(layout: Layout, degree: int) -> float:
    """The share of GJ by which round-off moves each bound outwards.

    Nodes are placed to a unit of round-off, and a derivative across a wall amplifies that by the
    wall's slenderness and, by Markov's inequality, the square of the degree. The 4 covers the
    arithmetic in a compact section. J grows as the cube of a wall, of which two faces may be
    `misplaced`.
    """
    return EPS * degree**2 * (4 + layout.slenderness) + 6 * layout.misplaced / layout.wall_thickness


def _condensed(space: Discretisation, form: Build) -> Condensed:
    """Collective, since a user's modulus or chart may fail in the cells of one rank alone."""
    pieces = space.assemble_in_pieces(form, TRIAL, TEST)[1]
    return together(space.comm, lambda: Condensed.of(space, pieces))


def _loads(chart: Chart, w: Expr) -> list[Form]:
    return [forms.prandtl_load(chart, w), forms.warping_load(chart, w)]


def _energies(chart: Chart, psi: Expr, phi: Expr) -> list[Form]:
    return [forms.torsion_constant(chart, psi), forms.gap(chart, psi, phi)]
