"""How far the constants other than J may be from their true values."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..fem.accuracy import Accuracy, Estimate
from ..fem.discretisation import Discretisation
from ..fem.peak_errors import omega_error, place_error, stress_error
from ..fem.solution import Solution
from ..fem.torsion import Torsion
from ..materials import poisson_ratio
from ..support import status
from ..support.arrays import Point, pair
from ..support.parallel import collective
from .constants import Constants
from .names import ESTIMATED


class Estimates(Constants):
    """The part of a `Result` that says how accurate its constants are."""

    @collective
    def error_estimates(self, nu: float = 0) -> dict[str, float]:
        """Estimates, not bounds, of the absolute errors of the constants other than J. Collective.

        Args:
            nu: Poisson's ratio, for the shear areas and the elastic shear centre.

        Returns:
            One number for each constant that is defined, by its name. It covers all components.
        """
        if (nu := poisson_ratio(nu)) not in self._errors_by_nu:
            with status.doing("Computing the constants"):
                found = {name: self._estimates_of(name, nu) for name in ESTIMATED}
            self._errors_by_nu[nu] = {
                name: float(max(estimate.error for estimate in components))
                for name, components in found.items()
                if components
            }
        return dict(self._errors_by_nu[nu])

    def _estimates_of(self, name: str, nu: float) -> list[Estimate]:
        """For each component of a constant, or for none if it is undefined. Collective."""
        with status.doing(name):
            value = getattr(self, name)
            value = value(nu) if callable(value) else value
            return [] if value is None else self._from_value(name, value, nu)

    def _from_value(self, name: str, value: Any, nu: float) -> list[Estimate]:
        accuracy = self._accuracy
        poisson = nu if self._solution.setting.materials else nu / (2 + 2 * nu)
        match name:
            case "tau_max":
                return [self._tau_max_error]
            case "torsion_modulus":
                return [_of_inverse(self._tau_max_error, value)]
            case "elastic_shear_centre":
                return [accuracy.elastic_shear_centre(poisson)]
            case "shear_areas":
                flexibility = np.diag(self._flexure(nu)[0])  # type: ignore[index]
                return [
                    _of_inverse(accuracy.flexibility(axis, poisson, flexibility[axis]), area)
                    for axis, area in enumerate(value)
                ]
        return self._from_omega(name, value)

    def _from_omega(self, name: str, value: Any) -> list[Estimate]:
        accuracy, warps = self._accuracy, self._solution.warping.warps
        if name == "monosymmetry":
            moments = accuracy.estimate(max(accuracy.radius, *np.abs(value[:2])))
            centre = accuracy.shear_centre.times(2 * warps)
            shares = moments.shares + centre.shares
            betas = Estimate(moments.error + centre.error, moments.scale, shares)
            return [betas, accuracy.beta_omega(value.beta_omega)] if warps else [betas]
        if not warps:  # then these come from the outline, and not from the solve
            return [accuracy.estimate(0.0)]
        match name:
            case "shear_centre":
                return [accuracy.shear_centre]
            case "omega_extremes":
                omega, scale = self._solution.omega(self._solution.nodes), np.abs(value).max()
                signed = zip((-1, 1), value, strict=True)
                return [omega_error(accuracy, s * omega, s * top, scale) for s, top in signed]
        weighted = accuracy.EI_omega if name == "warping_constant" else accuracy.GI_Ts
        return [weighted.times(value / weighted.scale)]

    @cached_property
    def _tau_max_error(self) -> Estimate:
        nodal = np.sum(self._stress_by_region(), axis=0)
        return stress_error(self._solution, self._accuracy, nodal, self._tau_max.value)

    @cached_property
    @collective
    def _tau_max_at_error(self) -> Point | None:
        """In y and in z, of the peak that was found. A symmetric section has others."""
        if self.tau_max is None:
            return None
        nodal = np.sum(self._stress_by_region(), axis=0)
        return pair(place_error(self._space, nodal, self._tau_max, self._tau_max_error.error))

    @cached_property
    def _accuracy(self) -> Accuracy:
        return Accuracy(self._solution)

    @cached_property
    def _errors_by_nu(self) -> dict[float, dict[str, float]]:
        return {}

    def _estimate(self, function: Callable[[Self], float]) -> float:
        """The estimated error of any number that a result gives, from a larger solve. Collective.

        The change may be small by chance, so no number is taken to be more accurate than J.
        """
        value, (lower, upper) = function(self), self._GJ_bounds
        return 2 * abs(function(self._one_degree_higher) - value) + abs(value) * (1 - lower / upper)

    @cached_property
    def _one_degree_higher(self) -> Self:
        ours = self._solution
        space = Discretisation(ours.setting, ours.layout, self.degree + 1, self.comm)
        return type(self)(self.section, Solution(Torsion(space), ours.origin), None, None)

    def __getstate__(self) -> dict[str, Any]:
        """Without what belongs to this rank's cells."""
        local = "_accuracy", "_tau_max_error"
        return {name: value for name, value in super().__getstate__().items() if name not in local}


def _of_inverse(estimate: Estimate, inverse: float) -> Estimate:
    """An inverse errs by more than its tangent says, if the number may be far smaller."""
    return estimate.times(inverse / estimate.scale / max(1 - estimate.error / estimate.scale, 0.5))
