"""How far the constants other than J may be from their true values."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..fem.accuracy import Accuracy, Estimate
from ..fem.discretisation import Discretisation
from ..fem.peak_errors import StressErrors, omega_error, place_error
from ..fem.solution import Solution
from ..fem.torsion import Torsion
from ..materials import poisson_ratio
from ..support import status
from ..support.arrays import pair
from ..support.parallel import collective
from .constants import Constants
from .names import ESTIMATED, GRADED, WEIGHTED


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
            materials = self._solution.setting.materials
            graded = any(callable(material.E) for material in materials)
            names = ESTIMATED + WEIGHTED * bool(materials) + GRADED * graded
            with status.doing("Computing the constants"):
                found = {name: self._estimates_of(name, nu) for name in names}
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
            case "by_material":
                return list(self._material_errors.values())
            case "interfaces":
                return list(self._interface_errors.values())
            case "elastic_shear_centre":
                return [accuracy.elastic_shear_centre(poisson)]
            case "shear_areas" | "GA":
                nu, poisson = (0.0, 0.0) if name == "GA" else (nu, poisson)
                flexibility = np.diag(self._flexure(nu)[0])  # type: ignore[index]
                return [
                    _of_inverse(accuracy.flexibility(axis, poisson, flexibility[axis]), area)
                    for axis, area in enumerate(value)
                ]
        return [self._of_moments(name, value)] if name in GRADED else self._from_omega(name, value)

    def _from_omega(self, name: str, value: Any) -> list[Estimate]:
        accuracy, warps = self._accuracy, self._solution.warping.warps
        if name == "monosymmetry":
            moments = accuracy.estimate(max(accuracy.radius, *np.abs(value[:2])))
            centre = accuracy.shear_centre.times(2)
            shares = moments.shares + centre.shares
            betas = Estimate(moments.error + centre.error, moments.scale, shares)
            return [betas, accuracy.beta_omega(value.beta_omega)] if warps else [betas]
        if name == "shear_centre" and (warps or self._solution.setting.materials):
            return [accuracy.shear_centre]
        if not warps:  # then these do not come from the solve
            return [accuracy.estimate(0.0)]
        if name == "omega_extremes":
            omega, scale = self._solution.omega(self._solution.nodes), np.abs(value).max()
            signed = zip((-1, 1), value, strict=True)
            return [omega_error(accuracy, s * omega, s * top, scale) for s, top in signed]
        weighted = accuracy.EI_omega if name in ("warping_constant", "EI_omega") else accuracy.GI_Ts
        return [weighted.times(value / weighted.scale)]

    def _of_moments(self, name: str, value: Any) -> Estimate:
        accuracy = self._accuracy
        if name == "centroid":
            return accuracy.estimate(accuracy.radius)
        return accuracy.estimate(value if name == "EA" else value[0] + value[1])

    @cached_property
    def _tau_max_error(self) -> Estimate:
        return self._stress_errors.of_peak(self._tau_max.value)

    @cached_property
    def _material_errors(self) -> dict[str, Estimate]:
        """Of the `tau_max` of each material that has one."""
        names = np.array(getattr(self.section, "material_names", ()), dtype=object)
        return {
            name: self._stress_errors.of_peak(own.tau_max, np.flatnonzero(names == name).tolist())
            for name, own in self.by_material.items()
            if own.tau_max is not None
        }

    @cached_property
    def _interface_errors(self) -> dict[int, Estimate]:
        """The same by the number of each interface."""
        return {
            number: self._stress_errors.of_interface(own.tau_max, own.parts)
            for number, own in enumerate(self.interfaces)
            if own.tau_max is not None
        }

    @cached_property
    @collective
    def _peak_errors(self) -> dict[str, Any]:
        """What a `summary` says of the peaks. The place is that of the one that was found."""
        place = None
        if self.tau_max is not None:
            nodal, error = self._stress_errors.nodal, self._tau_max_error.error
            place = pair(place_error(self._space, nodal, self._tau_max, error))
        return {
            "tau_max_at": place,
            "by_material": {name: e.error for name, e in self._material_errors.items()},
            "interfaces": {number: e.error for number, e in self._interface_errors.items()},
        }

    @cached_property
    def _stress_errors(self) -> StressErrors:
        return StressErrors(self._solution, np.sum(self._stress_by_region(), axis=0))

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
        value, (lower, upper) = function(self), self.GJ_bounds
        return 2 * abs(function(self._one_degree_higher) - value) + abs(value) * (1 - lower / upper)

    @cached_property
    def _one_degree_higher(self) -> Self:
        ours = self._solution
        space = Discretisation(ours.setting, ours.layout, self.degree + 1, self.comm)
        return type(self)(self.section, Solution(Torsion(space)), None, None)

    def __getstate__(self) -> dict[str, Any]:
        """Without what belongs to this rank's cells."""
        local = (
            "_accuracy",
            "_stress_errors",
            "_tau_max_error",
            "_material_errors",
            "_interface_errors",
        )
        return {name: value for name, value in super().__getstate__().items() if name not in local}


def _of_inverse(estimate: Estimate, inverse: float) -> Estimate:
    """An inverse errs by more than its tangent says, if the number may be far smaller."""
    return estimate.times(inverse / estimate.scale / max(1 - estimate.error / estimate.scale, 0.5))
