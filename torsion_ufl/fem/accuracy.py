"""The errors of the constants that are integrals of ψ or of another potential, cell by cell.

The error of ∫fψ dA is ∫∇e·G∇e′ dA, where e is the error of ψ, and e′ that of the potential whose
source is f. In each cell that is at most the product of two energy errors, for which the gaps
between a compatible and a balanced stress stand. No term can cancel another, so no estimate is
small by chance. What the linear solve leaves of the equations is measured, and added.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from ufl import Form, Identity, inv, perp, tr

from .. import forms
from ..charts import Chart, Expr
from ..support.arrays import Floats, norm
from .balance import Balance, Contraction, strain_of
from .kernels import TEST, Nodal
from .solution import Solution

_SAFETY = 2  # for a part of an error that is measured, and not bounded
_OF_GRADING = 10  # for a kink in E, and a second moment's weight on the furthest cells


class Estimate(NamedTuple):
    """Of the error of one number."""

    error: float
    scale: float
    """What the error is relative to: the number's size, or a natural one if it may be zero."""
    shares: Floats
    """The terms of the error that each of this rank's cells causes."""
    at_peak: Floats | float = 0.0
    """For a largest value: by how much each cell may exceed it. The most is a further term."""

    def times(self, factor: float) -> "Estimate":
        error, scale, shares, at_peak = self
        return Estimate(error * factor, scale * factor, shares * factor, at_peak * factor)


class _Potential(NamedTuple):
    field: Nodal
    errors: Floats  # the root of each cell's gap


class Accuracy:
    """Weighted by E and G, like `Warping`. Everything here is collective.

    All but `estimate` needs a connected section, and what comes from ω needs one that warps.
    """

    def __init__(self, solution: Solution) -> None:
        self.torsion, self.space, self.warping = solution.torsion, solution.space, solution.warping
        self._balance = Balance(solution.torsion)
        self._psi = _Potential(self.torsion.psi, np.sqrt(np.maximum(self.torsion.gap, 0)))
        self._flexures: dict[float, list[_Potential]] = {}

    @cached_property
    def radius(self) -> float:
        """Of gyration: the natural scale of a length."""
        return float(np.sqrt(np.trace(self.warping.EI) / self.warping.EA))

    def estimate(self, scale: float, shares: Floats | float = 0.0, defect: float = 0.0) -> Estimate:
        """The solution's `shares` of an error and a measured `defect`, with the margins added.

        Those of geometry, quadrature and round-off are the same part of `scale` as of GJ.
        """
        torsion, shares = self.torsion, shares + scale * self._margin
        rest = _SAFETY * abs(defect) + scale * torsion.round_off / torsion.GJ
        return Estimate(float(self.space.sum(shares.sum()) + rest), scale, shares)

    @cached_property
    def _margin(self) -> Floats:
        """Each cell's, as a part of the whole. GJ does not feel the quadrature of a graded E."""
        space, margin = self.space, self.torsion.margin / self.torsion.GJ
        if not any(callable(material.E) for material in space.setting.materials):
            return margin
        rules = (
            space.accurate_quadrature,
            space.batches(space.exact | True, space.element.finer_rule),
        )
        change = np.subtract(*(space.assemble(_weights, over=rule)[:, 1] for rule in rules))
        return margin + _OF_GRADING * np.abs(change) / self.warping.EA

    @cached_property
    def shear_centre(self) -> Estimate:
        """Of either coordinate of Trefftz's centre."""
        return self._of_point(*zip(*map(self._through_psi, self._flexure(0.0)), strict=True))

    def elastic_shear_centre(self, poisson: float) -> Estimate:
        """The moment of a flexure's stress is measured against what reciprocity with ψ gives."""
        flexures, arms = self._flexure(poisson), self.warping.plane[1:]
        works = [
            self.space.integral(_work_on_psi, self._psi.field, chi.field, *self._force(i, poisson))
            for i, chi in enumerate(flexures)
        ]
        return self._of_point([self._psi.errors * chi.errors for chi in flexures], works - arms)

    def flexibility(self, axis: int, poisson: float, value: float) -> Estimate:
        """Of its `value` for a force along an `axis`."""
        own, plain = self._flexure(poisson)[axis], self._flexure(0.0)[axis]
        source, force = self._flexure_sources[axis], self._force(axis, poisson)
        defect = 2 * self._work(self._residual(own, source, force), plain)
        return self.estimate(value, own.errors * (own.errors + 2 * plain.errors), defect)

    @cached_property
    def EI_omega(self) -> Estimate:
        value, (shares, defect) = self.warping.EI_omega, self._through_psi(self._secondary)
        return self.estimate(value, 2 * value * shares + self._squared, 2 * value * defect)

    @cached_property
    def GI_Ts(self) -> Estimate:
        """Its inverse is the energy of χ, which errs by itself and through its source Eω/EI_ω."""
        value, chi, EI_omega = self.warping.GI_Ts, self._secondary, self.warping.EI_omega
        source = self._beyond_plane(chi.field) / EI_omega - 2 * self._omega_source / value
        shares, defect = self._through_psi(self._solved(source))
        shares = 2 * shares + chi.errors**2 + 2 * self._squared / EI_omega / value
        defect = abs(defect) + abs(self._work(self._residual(chi, self._omega_source), chi))
        return self.estimate(value, value**2 * shares, 2 * value**2 * defect)

    def beta_omega(self, value: float) -> Estimate:
        """Its scale is about the largest `value` that a function as large as ω could have."""
        EI_omega, r2 = self.warping.EI_omega, Nodal(norm(self._x) ** 2)
        source = self._beyond_plane(r2) / EI_omega - 2 * value * self._omega_source
        shares, defect = self._through_psi(self._solved(source))
        scale = max(self.radius**2 * (self.warping.EA / EI_omega) ** 0.5, abs(value))
        return self.estimate(scale, shares + abs(value) * self._squared / EI_omega, defect)

    @cached_property
    def psi_errors(self) -> Floats:
        """About the largest in each cell: the strain's error, over the distance between nodes."""
        layout, (area, _, compliance) = self.space.layout, self._weights
        longest = layout.edge_lengths[layout.edges.of_cell[self.space.cells]].max(axis=1)
        return self._psi.errors * np.sqrt(compliance) / area * longest / self.space.degree

    @cached_property
    def _squared(self) -> Floats:
        """∫Ee² dA in each cell, which counts where a mesh finds hardly any warping."""
        return self._weights[1] * self.psi_errors**2

    @cached_property
    def _weights(self) -> Floats:
        return self.space.assemble(_weights).T

    def _of_point(self, shares: Any, defects: Any) -> Estimate:
        return self.estimate(self.radius, np.hypot(*shares), np.hypot(*defects))

    def _through_psi(self, dual: _Potential) -> tuple[Floats, float]:
        """The shares and the defect of ∫fψ dA, where f is the source of `dual`."""
        return self._psi.errors * dual.errors, self._work(self._psi_residual, dual)

    def _work(self, load: Floats, potential: _Potential) -> float:
        return float(self.space.sum(np.vdot(load, potential.field.values)))

    @cached_property
    def _psi_residual(self) -> Floats:
        return self.space.assemble(forms.warping_residual, self._psi.field, TEST)

    def _residual(self, chi: _Potential, source: Floats, force: Contraction = ()) -> Floats:
        inner = self.space.assemble(_inner_forces, TEST, chi.field, *force)
        return source - inner

    def _solved(self, source: Floats) -> _Potential:
        return self._potential(self.torsion.neumann.solve(source), source)

    def _potential(self, chi: Nodal, source: Floats, force: Contraction = ()) -> _Potential:
        return _Potential(chi, np.sqrt(self._balance.gap(chi, source, force)))

    @cached_property
    def _secondary(self) -> _Potential:
        return self._potential(self.warping.secondary, self._omega_source)

    def _flexure(self, poisson: float) -> list[_Potential]:
        """Under a unit force along y, and one along z."""
        if poisson not in self._flexures:
            chi = self.warping.flexure_potentials(poisson).values
            self._flexures[poisson] = [
                self._potential(Nodal(chi[..., i]), source, self._force(i, poisson))
                for i, source in enumerate(self._flexure_sources)
            ]
        return self._flexures[poisson]

    def _force(self, axis: int, poisson: float) -> Contraction:
        slope = np.linalg.inv(self.warping.EI)[axis]
        return (self.warping.centroid, slope, poisson) if poisson else ()

    def _beyond_plane(self, f: Nodal) -> Floats:
        """The source Ef, less its linear part, on which ω does no work."""
        source = self.space.assemble(_source, f, TEST)
        mean = self.space.sum(source.sum()) / self.warping.EA
        moments = self.space.sum(np.tensordot(source, self._x, 2))
        linear = np.tensordot(moments, self._flexure_sources, 1)
        return source - mean * self._plane_sources[0] - linear

    @cached_property
    def _omega_source(self) -> Floats:
        load = self.space.assemble(forms.secondary_load, self._psi.field, self.warping.plane, TEST)
        return load / self.warping.EI_omega

    @cached_property
    def _flexure_sources(self) -> Floats:
        return np.tensordot(np.linalg.inv(self.warping.EI), self._plane_sources[1:], 1)

    @cached_property
    def _plane_sources(self) -> Floats:
        """E, Ey and Ez, from the centroid."""
        return self.space.assemble(_plane_sources, self.warping.centroid, TEST).transpose(1, 0, 2)

    @cached_property
    def _x(self) -> Floats:
        return self.space.x - self.warping.centroid


def _source(chart: Chart, f: Expr, w: Expr) -> Form:
    return chart.E * f * w * chart.dA


def _plane_sources(chart: Chart, centroid: Expr, w: Expr) -> list[Form]:
    return [_source(chart, f, w) for f in (1, *(chart.x - centroid))]


def _weights(chart: Chart) -> list[Form]:
    return [f * chart.dA for f in (1, chart.E, tr(inv(chart.G) * Identity(2)) / 2)]


def _inner_forces(chart: Chart, w: Expr, chi: Expr, *force: Expr) -> Form:
    return forms.stiffness(chart, strain_of(chart, chi, *force), w)


def _work_on_psi(chart: Chart, psi: Expr, chi: Expr, *force: Expr) -> Form:
    """With the gradient of `chart.warping`, which a curvilinear chart's elements do not hold."""
    gradient = forms.strain(chart, psi) - chart.components(perp(chart.x - chart.pole))
    return _inner_forces(chart, gradient, chi, *force)
