"""How far the constants other than J may be from their true values."""

from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from ..fem.discretisation import Discretisation
from ..fem.solution import Solution
from ..fem.torsion import Torsion
from ..support.parallel import collective
from .constants import Constants

_ESTIMATED = (
    "tau_max",
    "torsion_modulus",
    "shear_centre",
    "warping_constant",
    "secondary_torsion_constant",
    "omega_extremes",
    "monosymmetry",
)


class Estimates(Constants):
    """The part of a `Result` that says how accurate its constants are."""

    @collective
    def error_estimates(self, nu: float = 0) -> dict[str, float]:
        """Estimates, not bounds, of the absolute errors of the constants other than J. Collective.

        Args:
            nu: Poisson's ratio, for the shear areas and the elastic shear centre.

        Returns:
            One number for each constant that is defined, by its name.
        """
        finer = self._one_degree_higher
        pairs = {name: (getattr(self, name), getattr(finer, name)) for name in _ESTIMATED}
        pairs["shear_areas"] = self.shear_areas(nu), finer.shear_areas(nu)
        pairs["elastic_shear_centre"] = (
            self.elastic_shear_centre(nu),
            finer.elastic_shear_centre(nu),
        )
        return {
            name: 2 * float(np.abs(np.subtract(ours, theirs)).max())
            for name, (ours, theirs) in pairs.items()
            if ours is not None
        }

    def _estimate(self, function: Callable[[Self], float]) -> float:
        """The estimated error of any number that a result gives. Collective."""
        return 2 * abs(function(self._one_degree_higher) - function(self))

    @cached_property
    def _one_degree_higher(self) -> Self:
        ours = self._solution
        space = Discretisation(ours.setting, ours.layout, self.degree + 1, self.comm)
        return type(self)(self.section, Solution(Torsion(space), ours.origin), None, None)
