"""The stresses of non-uniform torsion on a solved section."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, finite
from ..fem.samples import Samples
from ..support.arrays import Floats
from .constants import Constants

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StressValues(NamedTuple):
    """The normal stress, and the two shear stresses in (y, z) components."""

    sigma: Floats
    tau_primary: Floats
    tau_secondary: Floats


class Stresses:
    """σ = M_ω ω/I_ω, τ_p = M_Tp γ/J and τ_s = M_Ts ∇χ/I_ω. Everything here is collective.

    The signs are those of M_ω = −E I_ω θ″ and M_Ts = M_ω′. Both torques turn y towards z.
    """

    def __init__(
        self, result: Constants, primary_torque: float, secondary_torque: float, bimoment: float
    ) -> None:
        self.result = result
        self.primary_torque = finite("the primary torque", primary_torque)
        self.secondary_torque = finite("the secondary torque", secondary_torque)
        self.bimoment = finite("the bimoment", bimoment)
        if (secondary_torque or bimoment) and not result._EI_omega:
            reason = result.notes.get("shear_centre", "it does not warp")
            raise InputError(
                f"{result.section.name} carries no bimoment or secondary torque: {reason}"
            )

    def at(self, points: ArrayLike) -> StressValues:
        """The stresses at a point (y, z), or at an array of them."""
        values = self.result._at_points(points, self._sampled)
        return StressValues(values[..., 0], values[..., 1:3], values[..., 3:])

    @cached_property
    def sigma(self) -> Any:
        """The warping normal stress, as a DOLFINx function. It jumps where E does."""
        result = self.result
        function = (
            result._discontinuous if result._solution.setting.materials else result._continuous
        )
        return function(lambda samples: self._sampled(samples)[..., 0])

    @cached_property
    def tau_primary(self) -> Any:
        """Saint-Venant's shear stress, as a discontinuous DOLFINx function."""
        return self.result._discontinuous(lambda samples: self._sampled(samples)[..., 1:3])

    @cached_property
    def tau_secondary(self) -> Any:
        """The warping shear stress, as a discontinuous DOLFINx function."""
        return self.result._discontinuous(lambda samples: self._sampled(samples)[..., 3:])

    def plot(self) -> "Figure":
        """σ and the magnitudes of the two shear stresses, side by side."""
        from .figures import stress_figure

        return stress_figure(
            self.result, self._sampled, (self.bimoment, self.primary_torque, self.secondary_torque)
        )

    def _sampled(self, samples: Samples) -> Floats:
        """σ, then τ_p and τ_s with two components each."""
        solution, values = self.result._solution, np.zeros((*samples.shape, 5))
        values[..., 1:3] = self.primary_torque * solution.tau(samples)
        if self.bimoment:
            values[..., 0] = self.bimoment * solution.sigma(samples)
        if self.secondary_torque:
            values[..., 3:] = self.secondary_torque * solution.tau_secondary(samples)
        return values
