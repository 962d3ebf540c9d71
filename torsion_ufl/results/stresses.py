"""The stresses of non-uniform torsion on a solved section."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats
from ..errors import InputError, finite
from ..fem.samples import Samples

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .result import Result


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
        self, result: "Result", primary_torque: float, secondary_torque: float, bimoment: float
    ) -> None:
        self.result = result
        self.primary_torque = finite("the primary torque", primary_torque)
        self.secondary_torque = finite("the secondary torque", secondary_torque)
        self.bimoment = finite("the bimoment", bimoment)
        if (secondary_torque or bimoment) and not result.warping_constant:
            reason = result.notes["secondary_torsion_constant"]
            raise InputError(
                f"{result.section.name} carries no bimoment or secondary torque: {reason}"
            )

    def at(self, points: ArrayLike) -> StressValues:
        """The stresses at a point (y, z), or at an array of them."""
        values = self.result._evaluate(points, self._sampled)
        return StressValues(values[..., 0], values[..., 1:3], values[..., 3:])

    @cached_property
    def sigma(self) -> Any:
        """The warping normal stress, as a DOLFINx function."""
        return self.result._scalar_field(lambda at: self._sampled(at)[..., 0])

    @cached_property
    def tau_primary(self) -> Any:
        """Saint-Venant's shear stress, as a discontinuous DOLFINx function."""
        return self.result._vector_field(lambda at: self._sampled(at)[..., 1:3])

    @cached_property
    def tau_secondary(self) -> Any:
        """The warping shear stress, as a discontinuous DOLFINx function."""
        return self.result._vector_field(lambda at: self._sampled(at)[..., 3:])

    def plot(self) -> "Figure":
        """σ and the magnitudes of the two shear stresses, side by side."""
        from .figures import stress_figure

        return stress_figure(self)

    def _sampled(self, at: Samples) -> Floats:
        result, values = self.result, np.zeros((*at.det.shape, 5))
        values[..., 1:3] = self.primary_torque * result._tau(at)
        if self.bimoment:
            values[..., 0] = self.bimoment * result._omega(at) / result._warping.constant
        if self.secondary_torque:
            flow = at.gradient(result._warping.secondary) / result._warping.constant
            values[..., 3:] = self.secondary_torque * flow
        return values
